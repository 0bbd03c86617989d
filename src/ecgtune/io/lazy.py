"""Long signals, which stay in their file and are read a part at a time."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.io.limits import check_size

# A signal of more values than this is long. It is also read in pieces of about this many.
LONG = 1 << 21
# Scattered rows that lie this far apart are read separately.
_FAR_ROWS = 1 << 16
_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class LazyArray:
    """Some `rows` and `columns` of what `load` reads. One number as `columns` makes it a vector.

    Indexing reads only what is asked for, and returns a real array. `width` is how many values
    `load` goes through for each row.
    """

    load: Callable[[list[int], slice], np.ndarray]
    rows: range
    columns: list[int] | int
    width: int = 1

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *np.shape(self.columns))

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return len(self) * len(self._columns)

    @cached_property
    def dtype(self) -> np.dtype:
        return self.load(self._columns, slice(0, 1)).dtype

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        check_size(max(len(self), 1), len(self._columns))
        step = max(LONG // self.width, 1)
        if 0 < len(self) <= step:
            return np.asarray(self._read(self.rows), dtype)
        whole = np.empty(self.shape, dtype or self.dtype, order="F")
        for start in range(0, len(self), step):
            whole[start : start + step] = self._read(self.rows[start : start + step])
        return whole

    def __getitem__(self, key: Any) -> np.ndarray:
        rows, *columns = key if isinstance(key, tuple) else (key,)
        if isinstance(rows, slice) and rows.step in (None, 1):
            return np.asarray(view(self, rows, *columns))
        numbers = self._numbers(rows)
        distinct, places = np.unique(numbers, return_inverse=True)
        return self._scattered(distinct)[(places.reshape(numbers.shape), *columns)]

    @property
    def _columns(self) -> list[int]:
        return self.columns if isinstance(self.columns, list) else [self.columns]

    def _read(self, rows: range) -> np.ndarray:
        values = self.load(self._columns, slice(rows.start, rows.stop))
        return values if isinstance(self.columns, list) else values[:, 0]

    def _numbers(self, rows: Any) -> np.ndarray:
        """Return the rows that an index names, counted from zero."""
        if isinstance(rows, slice):
            return np.arange(*rows.indices(len(self)))
        numbers = np.asarray(rows)
        if numbers.dtype == bool:
            return np.flatnonzero(numbers)
        if ((numbers < -len(self)) | (numbers >= len(self))).any():
            raise IndexError(f"an index is out of bounds for {len(self)} samples")
        return numbers % len(self)

    def _scattered(self, numbers: np.ndarray) -> np.ndarray:
        if not len(numbers):
            return self[:0]
        apart = (np.diff(numbers) > _FAR_ROWS) | (np.diff(numbers * self.width // LONG) > 0)
        groups = np.split(numbers, np.flatnonzero(apart) + 1)
        return np.concatenate([self[near[0] : near[-1] + 1][near - near[0]] for near in groups])


def view(signal: Any, rows: slice = _ALL, columns: Any = _ALL) -> Any:
    """Return a run of rows, and some columns, of an array or a `LazyArray`. Nothing is read."""
    if not isinstance(signal, LazyArray):
        return signal[rows, columns] if signal.ndim > 1 else signal[rows]
    chosen = np.array(signal.columns)[columns].tolist() if signal.ndim > 1 else signal.columns
    return replace(signal, rows=signal.rows[rows], columns=chosen)


def stored_array(
    opened: Callable[[], AbstractContextManager[Any]], shape: tuple[int, ...], axis: int
) -> LazyArray:
    """Return a vector or a matrix in a file as samples × columns. Time runs along `axis`.

    It is `opened` for each read: all that was read of a mapped file would count as memory in use.
    """
    width = int(np.prod(shape)) // shape[axis]

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        first = min(chosen)
        key = [slice(first, max(chosen) + 1) if size > 1 else _ALL for size in shape]
        key[axis] = rows
        with opened() as array:
            block = np.moveaxis(array[tuple(key)], axis, 0).reshape(rows.stop - rows.start, -1)
            return np.array([block[:, k - first] for k in chosen]).T

    return LazyArray(load, range(shape[axis]), list(range(width)), width)


def mapped_array(path: Path, mapped: np.memmap, axis: int) -> LazyArray:
    """Return what `stored_array` does for an array that is `mapped` from a file."""
    order = "C" if mapped.flags.c_contiguous else "F"
    layout: Any = (path.absolute(), mapped.dtype, "r", mapped.offset, mapped.shape, order)
    return stored_array(lambda: nullcontext(np.memmap(*layout)), mapped.shape, axis)
