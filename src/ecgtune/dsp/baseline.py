"""Baseline removal (Shusterman et al. 2000) and the isoelectric level (Smrdel and Jager 2004)."""

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.marks import FS

_BLOCK = FS // 10
_CUT_OFF_HZ = 0.5
_FILTER_BLOCKS = 30
# Wander is filtered where the baseline moves by more than this share of a QRS in a second.
_WANDER = 0.1
_FLAT_SAMPLES = 5
_SEARCH_FROM, _SEARCH_TO = round(0.120 * FS), round(0.028 * FS)


def remove_baseline(signal: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return the signal with its isoelectric level at zero before each beat."""
    level = signal.copy()
    if len(beats):
        _filter_wander(level, float(np.median(np.abs(qrs_deflections(signal, beats)))))
        _subtract_polyline(level, *isoelectric_points(level, beats))
    return level


def qrs_deflections(signal: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return the signed height of each beat over the signal just before it."""
    return signal[beats] - signal[np.maximum(beats - round(0.08 * FS), 0)]


def _filter_wander(signal: np.ndarray, qrs_height: float) -> None:
    """Apply a zero-phase high-pass in place, only where there is wander: it also bends ST and T."""
    blocks = len(signal) // _BLOCK
    if blocks <= _FILTER_BLOCKS or qrs_height == 0:
        return
    means = signal[: blocks * _BLOCK].reshape(blocks, _BLOCK).mean(axis=1, dtype=np.float64)
    offsets = np.arange(-_FILTER_BLOCKS, _FILTER_BLOCKS + 1)
    taps = np.sinc(2 * _CUT_OFF_HZ * offsets * _BLOCK / FS) * np.hamming(len(offsets))
    slow = np.convolve(np.pad(means, _FILTER_BLOCKS, "reflect"), taps / taps.sum(), "valid")
    rise = np.diff(slow, prepend=slow[0])
    speed = (
        np.convolve(np.abs(rise), np.ones(_FILTER_BLOCKS) / _FILTER_BLOCKS, "same") * FS / _BLOCK
    )
    # Weighting the increments, and gradually, leaves no step where the filter sets in.
    weight = np.clip(2 * speed / (_WANDER * qrs_height) - 1, 0, 1)
    centres = np.arange(blocks) * _BLOCK + _BLOCK // 2
    _subtract_polyline(signal, centres, slow[0] + np.cumsum(rise * weight))


@kernel
def isoelectric_points(signal: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the middle and the mean of the flattest 20 ms shortly before each beat."""
    positions = np.maximum(beats - _SEARCH_FROM, 0)
    levels = signal[positions].astype(np.float64)
    for b, beat in enumerate(beats):
        flattest = np.inf
        # The top of a clipped R wave is flatter still.
        clear = 0.3 * abs(signal[beat] - signal[max(beat - _SEARCH_FROM, 0)])
        for start in range(max(beat - _SEARCH_FROM, 0), beat - _SEARCH_TO - _FLAT_SAMPLES + 1):
            mean = deviation = 0.0
            for i in range(_FLAT_SAMPLES):
                mean += signal[start + i]
            mean /= _FLAT_SAMPLES
            for i in range(_FLAT_SAMPLES):
                deviation += abs(signal[start + i] - mean)
            if deviation <= flattest and abs(mean - signal[beat]) >= clear:
                flattest, positions[b], levels[b] = deviation, start + _FLAT_SAMPLES // 2, mean
    return positions, levels


@kernel
def _subtract_polyline(signal: np.ndarray, positions: np.ndarray, levels: np.ndarray) -> None:
    signal[: positions[0]] -= np.float32(levels[0])
    done = positions[0]
    for k in range(1, len(positions)):
        if positions[k] > done:
            piece = signal[done : positions[k]]
            slope = (levels[k] - levels[k - 1]) / len(piece)
            for i in range(len(piece)):
                piece[i] -= levels[k - 1] + slope * i
            done = positions[k]
    signal[done:] -= np.float32(levels[-1])
