"""Substitutes for NumPy's functions, where those are slow to call or for Numba to compile.

A ten-second lead has a dozen beats, and NumPy spends longer on checking them than on the work.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from ecgtune.compiled import inlined, kernel

# Up to this many rows are sorted by exchanges, and this many columns at once fit the cache.
_FEW_ROWS, _COLUMNS = 32, 256


def median(values: np.ndarray) -> np.floating:
    """Return the median of at least one value, none of them NaN."""
    ordered = np.sort(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def median_of_rows(values: np.ndarray) -> np.ndarray:
    """Return the median along the first axis, skipping NaN and +inf."""
    table = values.reshape(len(values), math.prod(values.shape[1:]))
    if len(table) <= _FEW_ROWS:
        return column_medians(np.require(table, float, ["C", "W"])).reshape(values.shape[1:])
    ordered = np.sort(table, axis=0)
    counts = (ordered < np.inf).sum(axis=0)
    columns = np.arange(len(counts))
    middle = (ordered[(counts - 1) // 2, columns] + ordered[counts // 2, columns]) / 2
    return np.where(counts, middle, np.nan).reshape(values.shape[1:])


@kernel
def column_medians(table: np.ndarray) -> np.ndarray:
    """Sorting many columns at once, by exchanges of neighbours, needs no branch."""
    medians = np.empty(table.shape[1])
    ordered = np.empty((len(table), _COLUMNS))
    for first in range(0, len(medians), _COLUMNS):
        width = min(len(medians) - first, _COLUMNS)
        for row in range(len(table)):
            given, new = table[row, first:], ordered[row]
            for k in range(width):
                new[k] = given[k] if given[k] < np.inf else np.inf
            for lower in range(row - 1, -1, -1):
                low, high = ordered[lower], ordered[lower + 1]
                for k in range(width):
                    a, b = low[k], high[k]
                    low[k] = a if a < b else b
                    high[k] = b if a < b else a
        for k in range(width):
            count = len(table)
            while count and ordered[count - 1, k] == np.inf:
                count -= 1
            medians[first + k] = np.nan
            if count:
                medians[first + k] = (ordered[count // 2, k] + ordered[(count - 1) // 2, k]) / 2
    return medians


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


def finite_rows(signal: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """Return these rows as floats, with NaN for infinity. The signal's ends are held."""
    rows = signal[clipped(samples, 0, len(signal) - 1)].astype(float, copy=False)
    rows[np.isinf(rows)] = np.nan
    return rows


def or_zero(values: np.ndarray) -> np.ndarray:
    """Put zero for NaN."""
    return np.where(np.isnan(values), 0.0, values)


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
