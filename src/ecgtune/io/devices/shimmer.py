"""Shimmer's CSV, from Consensys: perhaps a line that gives the separator, then names and units."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import is_time_name, source_of
from ecgtune.io.text.cells import cells_of, split_line
from ecgtune.io.text.numbers import is_number
from ecgtune.io.text.signals import columns_below, first_lines, opened_text

_TICKS_HZ = 32768
_LONGEST_HEADER = 20
_CALIBRATION = re.compile(r"(.*_)?(CAL|UNCAL|RAW)")


def open_file(path: Path) -> Source | None:
    with opened_text(path) as file:
        lines = first_lines(file)[:_LONGEST_HEADER]
        size = next((k for k, line in enumerate(lines) if any(map(is_number, cells_of(line)))), 0)
        separator = max("\t;,", key="".join(lines[:size]).count)
        header = [split_line(line, separator) for line in lines[:size] if len(cells_of(line)) > 1]
        places = [k for k, cell in enumerate(header[-2]) if cell] if len(header) > 1 else []
        # A user may have added a column of notes.
        if 2 * sum(bool(_CALIBRATION.fullmatch(header[-2][k])) for k in places) <= len(places):
            return None
        columns = columns_below(file, size, path.name)
    # Older software writes the device, the signal and its calibration on rows of their own.
    *parts, units = [
        cells + [""] * places[-1] for cells in header if 2 * sum(map(bool, cells)) > len(places)
    ]
    unnamed = [column for k, column in enumerate(columns) if k not in places]
    if not parts or any(np.isfinite(column.values).any() for column in unnamed):
        return None
    return source_of(
        [
            _described(columns[k], "_".join(cells[k] for cells in parts), units[k])
            for k in places
            if k < len(columns)
        ]
    )


def _described(column: Column, name: str, unit: str) -> Column:
    # A time of day has been turned into seconds already.
    if column.unit:
        return column
    if is_time_name(name) and unit.lower().replace(" ", "_") in ("ticks", "no_units"):
        return Column("time", _seconds_of_ticks(column.values), "s")
    # Version 0.1.0 named a lead after a unit that it did not know.
    return replace(column, name="time" if is_time_name(name) else name, unit=unit, alias=unit)


def _seconds_of_ticks(ticks: np.ndarray) -> np.ndarray:
    """The clock has 16 or 24 bits, and starts again when they are full."""
    turn = 2**16 if np.nanmax(ticks) < 2**16 else 2**24
    return (ticks + turn * np.cumsum(np.diff(ticks, prepend=0) < -turn / 2)) / _TICKS_HZ
