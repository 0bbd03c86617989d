"""Columns that are too long to judge whole. They stay in their file if they are all signals."""

from dataclasses import replace

import numpy as np

from ecgtune.io.limits import check_size
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import is_plain_signal, source_of
from ecgtune.io.tables.measurements import split_by_label

# They are judged by this many stretches, spread evenly, of this many rows.
_STRETCHES = 32
_ROWS = 512


def source_of_long(columns: list[Column], stated_fs: float | None) -> Source:
    """Like `source_of`. A column of times may skip anywhere, so with one all is loaded."""
    size = len(columns[0].values)
    starts = np.linspace(0, max(size - _ROWS, 0), _STRETCHES).astype(int)
    excerpts = [
        replace(column, values=np.concatenate([column.values[k : k + _ROWS] for k in starts]))
        for column in columns
    ]
    if split_by_label(excerpts) or not all(map(is_plain_signal, excerpts)):
        check_size(size, len(columns))
        return source_of([replace(c, values=np.asarray(c.values)) for c in columns], stated_fs)

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        return np.array([columns[k].values[rows] for k in chosen], float).T

    channels = [replace(c, size=size) for c in source_of(excerpts, stated_fs).channels]
    return Source(channels, load, on_demand=True)
