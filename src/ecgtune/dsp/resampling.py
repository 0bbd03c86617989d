"""From a recording's own rate to the working rate.

SciPy's resampler needs a ratio of whole numbers, and soxr's takes half as long as all of beat
detection. A short windowed sinc serves an ECG, and rings less around a pacing spike.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.dsp.chunks import chunks_of
from ecgtune.marks import FS

_PHASES = 256
# The sinc's lobes, in all. Raising the rate needs a steeper filter, or images of the QRS remain.
_LOBES_DOWN = 8
_LOBES_UP = 16
_KAISER_BETA = 5


def resample(signal: np.ndarray, fs: float, target: float = FS) -> np.ndarray:
    """Return the signal at `target` Hz as float32, its first sample at the same instant."""
    signal = np.require(signal, np.float32, ["C", "W"])
    if fs == target:
        return signal
    return resample_in_chunks(signal.__getitem__, len(signal), fs, target)


def resample_in_chunks(
    read: Callable[[slice], np.ndarray], size: int, fs: float, target: float = FS
) -> np.ndarray:
    """Like `resample`, for a signal of which `read` returns any rows as float32."""
    step = fs / target
    taps = _taps(step)
    width = taps.shape[1]
    out = np.empty(max(math.floor((size - 1) * target / fs) + 1, 0), np.float32)
    for rows in chunks_of(len(out), step):
        if fs == target:
            out[rows] = read(rows)
            continue
        start = max(int(rows.start * step) - width, 0)
        stop = min(int(rows.stop * step) + width, size)
        _interpolate(read(slice(start, stop)), start, taps, step, out[rows], rows.start)
    return out


@functools.lru_cache(maxsize=4)
def _taps(step: float) -> np.ndarray:
    """Return the filter for each fraction of a sample; its length divides by 4."""
    half = 2 * math.ceil((_LOBES_DOWN * step if step > 1 else _LOBES_UP) / 4)
    offsets = np.arange(1 - half, half + 1) - np.linspace(0, 1, _PHASES + 1)[:, None]
    window = np.i0(_KAISER_BETA * np.sqrt(1 - (offsets / half) ** 2))
    taps = np.sinc(offsets / max(step, 1)) * window
    return (taps / taps.sum(axis=1, keepdims=True)).astype(np.float32)


@kernel
def _interpolate(
    signal: np.ndarray, start: int, taps: np.ndarray, step: float, out: np.ndarray, done: int
) -> None:
    """`signal` follows `start` samples of the whole, and `out` follows `done` of the result."""
    width = taps.shape[1]
    for place in range(len(out)):
        k = done + place
        whole = int(k * step)
        phase = np.uint64((k * step - whole) * _PHASES + 0.5)
        first = whole - start + 1 - width // 2
        a = b = c = d = np.float32(0)
        if 0 <= first <= len(signal) - width:
            # Unsigned indices and four sums keep this loop free of checks and of waiting.
            for j in range(0, width, 4):
                a += taps[phase, np.uint64(j)] * signal[np.uint64(first + j)]
                b += taps[phase, np.uint64(j + 1)] * signal[np.uint64(first + j + 1)]
                c += taps[phase, np.uint64(j + 2)] * signal[np.uint64(first + j + 2)]
                d += taps[phase, np.uint64(j + 3)] * signal[np.uint64(first + j + 3)]
        else:
            for j in range(width):
                a += taps[phase, j] * signal[min(max(first + j, 0), len(signal) - 1)]
        out[place] = a + b + c + d
