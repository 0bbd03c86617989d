"""Wave amplitudes, and the quality of the signal at each beat."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecgtune.compiled import kernel
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.dsp.gaps import overlaps
from ecgtune.marks import FS, P_PEAK, Q_PEAK, R_PEAK, S_PEAK, T_PEAK, UNUSABLE_QUALITY

PEAKS = {"p": P_PEAK, "q": Q_PEAK, "r": R_PEAK, "s": S_PEAK, "t": T_PEAK}
_QRS = round(0.08 * FS)
_BEFORE, _AFTER = round(0.3 * FS), round(0.5 * FS)
_LAG = 3
# A beat that looks right amid poor ones may be chance, so it is no better than this many together.
_NEAREST_BEATS = 9


def heights(signal: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Return the signal at fractional positions, on the parabola through the nearest three samples."""
    return _on_parabolas(signal, at.ravel()).reshape(at.shape)


@kernel
def _on_parabolas(signal: np.ndarray, positions: np.ndarray) -> np.ndarray:
    values = np.empty(len(positions))
    last = len(signal) - 1
    for k, at in enumerate(positions):
        values[k] = np.nan
        if not np.isnan(at):
            i = min(max(int(np.rint(at)), 0), last)
            before = signal[max(i - 1, 0)]
            here = signal[i]
            after = signal[min(i + 1, last)]
            slope = after - before
            bend = after - 2 * here + before
            values[k] = here + (at - i) * slope / 2 + (at - i) ** 2 * bend / 2
    return values


def signal_quality(lead: PreparedLead) -> np.ndarray:
    """Return 1 for a clean beat, less for a noisy or unlikely one; NaN if no network rated the beats."""
    if lead.found is None:
        return np.full(len(lead.beats), np.nan)
    sqi = lead.found.sqi
    quality = np.minimum(sqi, uniform_filter1d(sqi, _NEAREST_BEATS, mode="mirror").clip(0))
    if not len(lead.clean.gaps):
        return quality
    edges = np.concatenate([[0], lead.clean.to_input(lead.beats), [lead.clean.size]])
    broken = overlaps(lead.clean.long_gaps, edges[:-1], edges[1:])
    return np.where(broken[:-1] | broken[1:], quality.clip(max=UNUSABLE_QUALITY), quality)


@kernel
def noise_and_height(signal: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the signal's roughness over each beat's P and T waves, and the range of its QRS."""
    noise = np.empty(len(beats))
    height = np.empty(len(beats))
    for b, at in enumerate(beats):
        earliest = max(at - _BEFORE, beats[b - 1] + _QRS if b else 0, _LAG)
        latest = min(
            at + _AFTER,
            beats[b + 1] - _QRS if b + 1 < len(beats) else at + _AFTER,
            len(signal) - _LAG,
        )
        total = 0.0
        count = 0
        for start, stop in ((earliest, at - _QRS), (at + _QRS + _LAG, latest)):
            for i in range(start, stop, 2):
                total += abs(signal[i] - np.float32(0.5) * (signal[i - _LAG] + signal[i + _LAG]))
                count += 1
        low = high = signal[at]
        for value in signal[max(at - _QRS, 0) : at + _QRS]:
            low, high = min(low, value), max(high, value)
        noise[b] = total / max(count, 1) + 1e-6
        height[b] = high - low + 1e-6
    return noise, height
