"""Small zero-phase filters."""

import functools
import math

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.marks import FS

_MAINS_HZ = (50, 60)
_HOP = FS // 2
# A day's hum would take as much memory as its lead.
_HOPS_AT_ONCE = 1 << 13


@kernel
def moving_average(signal: np.ndarray, width: int) -> np.ndarray:
    """Return the centred mean over an odd `width`, holding the signal's first and last values."""
    half = width // 2
    last = len(signal) - 1
    out = np.empty(len(signal), np.float32)
    total = 0.0
    for i in range(-half, half + 1):
        total += signal[min(max(i, 0), last)]
    for i in range(len(signal)):
        out[i] = total * (1 / width)
        total += np.float64(signal[min(i + half + 1, last)]) - signal[max(i - half, 0)]
    return out


def remove_hum(signal: np.ndarray) -> np.ndarray:
    """Subtract 50 and 60 Hz in place, fitted second by second. Unlike a notch, this hardly rings."""
    hops = len(signal) // _HOP
    if hops < 2:
        return signal
    fades = _faded_sinusoids()
    fade_out, fade_in = fades.reshape(2, -1, _HOP)
    blocks = signal[: hops * _HOP].reshape(hops, _HOP)
    # The runs are of equal length, since a short product of matrices is rounded differently.
    step = math.ceil((hops + 1) / math.ceil((hops + 1) / _HOPS_AT_ONCE))
    runs = (blocks[k : k + step + 1] for k in range(0, hops - 1, step))
    sums = np.concatenate([run[:-1] @ fade_in.T + run[1:] @ fade_out.T for run in runs])
    amplitudes = sums * np.float32(2 / _HOP)
    amplitudes = amplitudes.take(np.arange(-1, hops + 1), axis=0, mode="clip")
    for first in range(0, hops + 1, step):
        near = amplitudes[first : first + step + 1]
        hum = np.concatenate([near[:-1], near[1:]], axis=1) @ fades
        part = signal[first * _HOP :][: hum.size]
        part -= hum.ravel()[: len(part)]
    return signal


@functools.cache
def _faded_sinusoids() -> np.ndarray:
    """Return the sinusoids fading out, then fading in.

    Half a second holds whole cycles of both frequencies, so one table serves every hop.
    """
    phases = 2 * np.pi * np.outer(_MAINS_HZ, np.arange(_HOP)) / FS
    waves = np.vstack([np.cos(phases), np.sin(phases)])
    rising = np.sin(np.pi / 2 * np.arange(_HOP) / _HOP) ** 2
    return np.vstack([waves * (1 - rising), waves * rising]).astype(np.float32)
