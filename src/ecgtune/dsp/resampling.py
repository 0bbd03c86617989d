"""From a recording's own rate to the working rate."""

import math

import numpy as np
import soxr

from ecgtune.marks import FS

_PAD_S = 0.4


def resample(signal: np.ndarray, fs: float, target: float = FS) -> np.ndarray:
    """Return the signal at `target` Hz as float32, its first sample at the same instant."""
    signal = np.ascontiguousarray(signal, np.float32)
    if fs == target:
        return signal
    size = math.floor((len(signal) - 1) * target / fs) + 1
    # The resampler takes the outside for zero. Start from zero and hold the end, or both would ring.
    start = signal[0]
    padded = np.empty(len(signal) + math.ceil(_PAD_S * fs), np.float32)
    np.subtract(signal, start, out=padded[: len(signal)])
    padded[len(signal) :] = signal[-1] - start
    resampled = soxr.resample(padded, fs, target, quality="MQ")[:size]
    resampled += start
    return resampled
