"""How each beat compares with those around it."""

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.marks import FS

_PR_STRETCH = np.arange(-round(0.27 * FS), -round(0.07 * FS), 2)
_NEIGHBOURS = 3
_MEDIAN_REACH = 4


@kernel
def pr_repeats(signal: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Return how well the stretch before each QRS correlates with the neighbouring beats', from 0 to 1.

    A P wave comes back before every beat, and the waves of atrial fibrillation do not.
    """
    shapes = np.empty((len(positions), len(_PR_STRETCH)))
    for b, at in enumerate(positions):
        energy = 1e-20
        for i, offset in enumerate(_PR_STRETCH):
            shapes[b, i] = signal[max(at + offset + 4, 0)] - signal[max(at + offset - 4, 0)]
            energy += shapes[b, i] ** 2
        shapes[b] /= np.sqrt(energy)
    repeats = np.ones(len(positions))
    for b in range(len(positions) if len(positions) > 2 else 0):
        shared, energy = 0.0, 1e-20
        for i in range(len(_PR_STRETCH)):
            others = -shapes[b, i]
            for other in range(max(b - _NEIGHBOURS, 0), min(b + _NEIGHBOURS + 1, len(positions))):
                others += shapes[other, i]
            shared, energy = shared + others * shapes[b, i], energy + others * others
        repeats[b] = max(shared / np.sqrt(energy), 0)
    return repeats


@kernel
def running_median(values: np.ndarray) -> np.ndarray:
    """Return the median of each value and four on each side, skipping NaN."""
    medians, ordered = np.full(len(values), np.nan), np.empty(2 * _MEDIAN_REACH + 1)
    for k in range(len(values)):
        count = 0
        for j in range(max(k - _MEDIAN_REACH, 0), min(k + _MEDIAN_REACH + 1, len(values))):
            if not np.isnan(values[j]):
                i, count = count, count + 1
                while i and ordered[i - 1] > values[j]:
                    ordered[i], i = ordered[i - 1], i - 1
                ordered[i] = values[j]
        if count:
            medians[k] = (ordered[count // 2] + ordered[(count - 1) // 2]) / 2
    return medians


def irregularity(beats: np.ndarray) -> np.ndarray:
    """Return the usual change from one RR to the next around each beat, as a log ratio."""
    if len(beats) < 3:
        return np.zeros(len(beats))
    return running_median(np.pad(abs(np.diff(np.log(np.diff(beats).clip(1)))), 1, "edge"))
