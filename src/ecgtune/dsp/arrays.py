"""Substitutes for NumPy's functions, where those are slow to call or for Numba to compile.

A ten-second lead has a dozen beats, and NumPy spends longer on checking them than on the work.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from ecgtune.compiled import inlined


def median(values: np.ndarray) -> np.floating:
    """Return the median of at least one value, none of them NaN."""
    ordered = np.sort(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def spacings(positions: np.ndarray, start: float, end: float) -> np.ndarray:
    """Return the distances from `start` to the first position, from each to the next, and to `end`."""
    edges = np.concatenate(([start], positions, [end]))
    return edges[1:] - edges[:-1]


def spacings_within(positions: np.ndarray, rows: Sequence[slice], beyond: float) -> np.ndarray:
    """Return the distances between positions of joined leads, and `beyond` at each lead's two ends."""
    distances = spacings(positions, 0.0, 0.0)
    distances[[0, *(own.stop for own in rows)]] = beyond
    return distances


def clipped(values: np.ndarray, low: float, high: float | np.ndarray) -> np.ndarray:
    return np.minimum(np.maximum(values, low), high)


def numbered(sizes: Sequence[int]) -> np.ndarray:
    """Return, for each row of several joined arrays, the number of the array that it came from."""
    return np.arange(len(sizes)).repeat(sizes)


def runs_of(numbers: np.ndarray) -> list[slice]:
    """Return the runs of equal numbers."""
    starts = (numbers[1:] != numbers[:-1]).nonzero()[0] + 1
    edges = [0, *starts.tolist(), len(numbers)] if len(numbers) else []
    return [slice(start, stop) for start, stop in pairwise(edges)]


def slices_of(sizes: Sequence[int]) -> list[slice]:
    """Return where each of several arrays lies, once they are joined."""
    return [slice(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0))]


@inlined
def index_of_largest(values: np.ndarray) -> int:
    """Return the first such index."""
    largest = 0
    for i in range(1, len(values)):
        if values[i] > values[largest]:
            largest = i
    return largest


@inlined
def fill(values: np.ndarray, value: float) -> None:
    for i in range(len(values)):
        values[i] = value
