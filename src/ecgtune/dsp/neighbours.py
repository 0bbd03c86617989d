"""How each beat compares with those around it."""

import numpy as np

from ecgtune.compiled import kernel, summing_kernel
from ecgtune.dsp.arrays import column_medians, fill
from ecgtune.marks import FS

_PR_STRETCH = np.arange(-round(0.27 * FS), -round(0.07 * FS), 2)
_NEIGHBOURS = 3
_MEDIAN_REACH = 4


@summing_kernel
def pr_repeats(signal: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Return how well the stretch before each QRS correlates with the neighbouring beats', from 0 to 1.

    A P wave comes back before every beat, and the waves of atrial fibrillation do not.
    """
    templates = np.empty((len(positions), len(_PR_STRETCH)))
    for b, at in enumerate(positions):
        energy = 1e-20
        for i, offset in enumerate(_PR_STRETCH):
            templates[b, i] = signal[max(at + offset + 4, 0)] - signal[max(at + offset - 4, 0)]
            energy += templates[b, i] ** 2
        for i in range(len(_PR_STRETCH)):
            templates[b, i] /= np.sqrt(energy)
    repeats = np.empty(len(positions))
    fill(repeats, 1.0)
    others = np.empty(len(_PR_STRETCH))
    for b in range(len(positions) if len(positions) > 2 else 0):
        fill(others, 0.0)
        for other in range(max(b - _NEIGHBOURS, 0), min(b + _NEIGHBOURS + 1, len(positions))):
            for i in range(len(others) if other != b else 0):
                others[i] += templates[other, i]
        shared = 0.0
        energy = 1e-20
        for i in range(len(others)):
            shared = shared + others[i] * templates[b, i]
            energy = energy + others[i] * others[i]
        repeats[b] = max(shared / np.sqrt(energy), 0)
    return repeats


@kernel
def running_median(values: np.ndarray) -> np.ndarray:
    """Return the median of each value and four on each side, skipping NaN and +inf."""
    windows = np.empty((2 * _MEDIAN_REACH + 1, len(values)))
    for place in range(len(windows)):
        for k in range(len(values)):
            other = k + place - _MEDIAN_REACH
            windows[place, k] = values[other] if 0 <= other < len(values) else np.nan
    return column_medians(windows)


def running_median_within(values: np.ndarray, lead: np.ndarray) -> np.ndarray:
    """Like `running_median`, for the values of several leads in a row. `lead` numbers each one's."""
    places = np.arange(len(values)) + _MEDIAN_REACH * lead
    spaced = np.full(places.max(initial=-1) + 1, np.nan)
    spaced[places] = values
    return running_median(spaced)[places]


def irregularity(beats: np.ndarray) -> np.ndarray:
    """Return the usual change from one RR to the next around each beat, as a log ratio."""
    if len(beats) < 3:
        return np.zeros(len(beats))
    log_rr = np.log(np.maximum(beats[1:] - beats[:-1], 1))
    changes = abs(log_rr[1:] - log_rr[:-1])
    return running_median(np.concatenate([changes[:1], changes, changes[-1:]]))
