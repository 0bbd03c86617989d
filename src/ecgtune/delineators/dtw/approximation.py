"""The paper's three filters, and its adaptive piecewise constant approximation (APCA)."""

import numpy as np
from scipy.signal import butter, sosfiltfilt

from ecgtune.compiled import kernel
from ecgtune.dsp.filters import moving_average
from ecgtune.marks import FS

BEFORE, AFTER = 100, 200
_BAND = np.vstack(
    [butter(1, 1, "highpass", fs=FS, output="sos"), butter(4, 30, fs=FS, output="sos")]
)
_WIDEST = 32
_SLOPE_COMPANDING = 100
_HEIGHT_COMPANDING = 10


def filtered(signal: np.ndarray) -> np.ndarray:
    """Average over 5 samples, high-pass at 1 Hz and low-pass at 30 Hz, all without delay."""
    return sosfiltfilt(
        _BAND, moving_average(signal, 5), padtype="constant", padlen=min(FS, len(signal) - 1)
    )


def beat_windows(
    signal: np.ndarray, beats: np.ndarray, heights: np.ndarray, time_scales: np.ndarray
) -> np.ndarray:
    """Return 100 samples before and 200 after each beat, `time_scales` apart, over the QRS `heights`."""
    times = beats[:, None] + time_scales[:, None] * np.arange(-BEFORE, AFTER)
    return np.interp(times, np.arange(len(signal)), signal) / heights[:, None]


@kernel
def apca(series: np.ndarray, segments: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the edges and the exact means of about `segments` constant pieces.

    The pieces are those of the largest normalised Haar coefficients. Each splits a dyadic
    interval, so taking them in order until there are enough pieces needs no merging afterwards.
    They are ranked on a compressed signal, or the QRS would take nearly all of them.
    """
    size = len(series)
    padded = size + -size % _WIDEST
    summed = np.zeros(padded + 1)
    level = np.median(series)
    for i in range(padded):
        summed[i + 1] = summed[i] + np.arcsinh(
            _HEIGHT_COMPANDING * (series[min(i, size - 1)] - level)
        )
    sizes = np.zeros(padded)
    for middle in range(1, size):
        half = middle & -middle
        if half < _WIDEST:
            difference = 2 * summed[middle] - summed[middle - half] - summed[middle + half]
            sizes[middle] = abs(difference) / np.sqrt(half)
    is_edge = np.zeros(padded + 1, np.bool_)
    is_edge[::_WIDEST] = is_edge[size:] = True
    count = is_edge[:size].sum()
    if segments >= size:
        is_edge[:] = True
        count = segments
    for middle in np.argsort(-sizes):
        if count >= segments:
            break
        half = middle & -middle
        if 0 < middle < size and half < _WIDEST:
            for edge in (middle - half, middle, middle + half):
                count += not is_edge[edge]
                is_edge[edge] = True
    edges = np.flatnonzero(is_edge[: size + 1])
    summed[1 : size + 1] = np.cumsum(series)
    return edges, (summed[edges[1:]] - summed[edges[:-1]]) / (edges[1:] - edges[:-1])


@kernel
def derivatives(series: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return the mean of the paper's equation 2 over each piece.

    Applied to the pieces' values, it would depend on their lengths. Slopes are compressed: a squared
    distance would otherwise see nothing but the QRS.
    """
    slopes = np.zeros(len(edges) - 1)
    for k in range(len(slopes)):
        for i in range(max(edges[k], 1), min(edges[k + 1], len(series) - 1)):
            slopes[k] += (series[i] - series[i - 1] + (series[i + 1] - series[i - 1]) / 2) / 2
        slopes[k] = np.arcsinh(_SLOPE_COMPANDING * slopes[k] / (edges[k + 1] - edges[k]))
    return slopes
