"""Baseline removal (Shusterman et al. 2000) and the isoelectric level (Smrdel and Jager 2004)."""

import numpy as np

from ecgtune.compiled import kernel, summing_kernel
from ecgtune.dsp.arrays import median
from ecgtune.marks import FS

_BLOCK = FS // 10
_CUT_OFF_HZ = 0.5
_FILTER_BLOCKS = 30
_OFFSETS = np.arange(-_FILTER_BLOCKS, _FILTER_BLOCKS + 1)
_LOW_PASS = np.sinc(2 * _CUT_OFF_HZ * _OFFSETS * _BLOCK / FS) * np.hamming(len(_OFFSETS))
_LOW_PASS /= _LOW_PASS.sum()
# Wander is filtered where the baseline moves by more than this share of a QRS in a second.
_WANDER = 0.1
_FLAT_SAMPLES = 5
# The level lies at least this share of the QRS's height from its peak.
_CLEAR_OF_R = 0.3
_BEFORE_QRS = round(0.08 * FS)
_SEARCH_FROM, _SEARCH_TO = round(0.120 * FS), round(0.028 * FS)


def remove_baseline(signal: np.ndarray, beats: np.ndarray, in_place: bool = False) -> np.ndarray:
    """Return the signal with its isoelectric level at zero before each beat."""
    level = signal if in_place else signal.copy()
    if len(beats):
        _filter_wander(level, float(median(abs(qrs_deflections(signal, beats)))))
        _subtract_polyline(level, *isoelectric_points(level, beats))
    return level


def qrs_deflections(signal: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return the signed height of each beat over the signal just before it."""
    return signal[beats] - signal[np.maximum(beats - _BEFORE_QRS, 0)]


def _filter_wander(signal: np.ndarray, qrs_height: float) -> None:
    """Apply a zero-phase high-pass in place, only where there is wander: it also bends ST and T."""
    blocks = len(signal) // _BLOCK
    if blocks <= _FILTER_BLOCKS or qrs_height == 0:
        return
    slow, rise, speed = _wander(signal, blocks)
    # Weighting the increments, and gradually, leaves no step where the filter sets in.
    rise *= (2 * speed / (_WANDER * qrs_height) - 1).clip(0, 1)
    centres = np.arange(blocks) * _BLOCK + _BLOCK // 2
    _subtract_polyline(signal, centres, slow[0] + rise.cumsum(out=rise))


@summing_kernel
def _wander(signal: np.ndarray, blocks: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each block's low-passed level, its rise, and the mean speed around it, per second."""
    means = np.empty(blocks + 2 * _FILTER_BLOCKS)
    for k in range(len(means)):
        mirrored = blocks - 1 - abs(blocks - 1 - abs(k - _FILTER_BLOCKS))
        block = signal[mirrored * _BLOCK :]
        total = 0.0
        for i in range(_BLOCK):
            total += block[i]
        means[k] = total / _BLOCK
    slow = np.empty(blocks)
    rise = np.empty(blocks)
    speed = np.empty(blocks)
    for k in range(blocks):
        near = means[k:]
        total = 0.0
        for i in range(len(_LOW_PASS)):
            total += _LOW_PASS[i] * near[i]
        slow[k] = total
        rise[k] = total - slow[max(k - 1, 0)]
    for k in range(blocks):
        near = rise[max(k - _FILTER_BLOCKS // 2, 0) : k + _FILTER_BLOCKS // 2]
        total = 0.0
        for i in range(len(near)):
            total += abs(near[i])
        speed[k] = total * (FS / _BLOCK / _FILTER_BLOCKS)
    return slow, rise, speed


@kernel
def isoelectric_points(signal: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the middle and the mean of the flattest 20 ms shortly before each beat."""
    positions = np.empty(len(beats), np.int64)
    levels = np.empty(len(beats))
    for b, beat in enumerate(beats):
        first = max(beat - _SEARCH_FROM, 0)
        flattest = np.inf
        positions[b] = first
        levels[b] = signal[first]
        # The top of a clipped R wave is flatter still.
        clear = _CLEAR_OF_R * abs(signal[beat] - signal[first])
        for start in range(first, beat - _SEARCH_TO - _FLAT_SAMPLES + 1):
            mean = deviation = 0.0
            for i in range(_FLAT_SAMPLES):
                mean += signal[start + i]
            mean /= _FLAT_SAMPLES
            for i in range(_FLAT_SAMPLES):
                deviation += abs(signal[start + i] - mean)
            if deviation <= flattest and abs(mean - signal[beat]) >= clear:
                flattest = deviation
                positions[b] = start + _FLAT_SAMPLES // 2
                levels[b] = mean
    return positions, levels


@kernel
def _subtract_polyline(signal: np.ndarray, positions: np.ndarray, levels: np.ndarray) -> None:
    for i in range(positions[0]):
        signal[i] -= np.float32(levels[0])
    done = positions[0]
    for k in range(1, len(positions)):
        if positions[k] > done:
            piece = signal[done : positions[k]]
            slope = (levels[k] - levels[k - 1]) / len(piece)
            for i in range(len(piece)):
                piece[i] -= levels[k - 1] + slope * i
            done = positions[k]
    for i in range(done, len(signal)):
        signal[i] -= np.float32(levels[-1])
