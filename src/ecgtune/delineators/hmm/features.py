"""Haar wavelet coefficients, and the stretch of signal that makes one complex."""

import functools
from collections.abc import Sequence

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.marks import FS

_BEFORE, _AFTER = round(0.42 * FS), round(0.7 * FS)
_SHARE_BEFORE = 0.4
_COMPANDING = 30
# The two features of each product among the moments. Training asks for them in its inner loop.
pairs = functools.cache(np.triu_indices)


def complexes(beats: np.ndarray, size: int) -> np.ndarray:
    """Return each complex's first sample and the one after its last. Neighbours do not overlap."""
    rr = np.diff(beats, prepend=beats[0] - 2 * FS, append=beats[-1] + 2 * FS)
    rr[[0, -1]] = rr[[1, -2]] if len(beats) > 1 else rr[[0, -1]]
    before = np.minimum(_SHARE_BEFORE * rr, _BEFORE).astype(int)
    after = np.minimum(rr - before, _AFTER)
    return np.column_stack([beats - before[:-1], beats + after[1:]]).clip(0, size)


def haar_features(
    signal: np.ndarray, start: int, stop: int, height: float, scales: Sequence[int]
) -> np.ndarray:
    """Return sample × scale: the continuous Haar transform, relative to the QRS `height`.

    The coefficients are compressed, since their sizes differ more between patients than one
    Gaussian can hold. Scales are even numbers of samples.
    """
    coefficients = _haar(signal, start, stop, np.asarray(scales) // 2)
    return np.arcsinh(coefficients * (_COMPANDING / height)).astype(np.float32)


@kernel
def _haar(signal: np.ndarray, start: int, stop: int, halves: np.ndarray) -> np.ndarray:
    reach = halves.max()
    summed = np.empty(stop - start + 2 * reach + 1)
    total = 0.0
    for i in range(len(summed)):
        total += signal[min(max(start - reach - 1 + i, 0), len(signal) - 1)]
        summed[i] = total
    coefficients = np.empty((stop - start, len(halves)))
    for t in range(stop - start):
        i = t + reach
        for k, half in enumerate(halves):
            coefficients[t, k] = (2 * summed[i] - summed[i - half] - summed[i + half]) / half
    return coefficients


@kernel
def moments(features: np.ndarray) -> np.ndarray:
    """Return 1, each feature, and each product of two, in the order of `pairs`.

    A Gaussian's log-density is linear in these, and their weighted sums are all that training needs.
    """
    count = features.shape[1]
    rows = np.empty((len(features), (count + 1) * (count + 2) // 2), features.dtype)
    for t in range(len(features)):
        rows[t, 0] = 1
        column = 1 + count
        for first in range(count):
            rows[t, 1 + first] = features[t, first]
            for second in range(first, count):
                rows[t, column] = features[t, first] * features[t, second]
                column += 1
    return rows


def feature_count(moments: np.ndarray) -> int:
    """Return n, for rows of (n + 1)(n + 2) / 2 moments."""
    return (int(np.sqrt(8 * moments.shape[1] + 1)) - 3) // 2
