"""Signals in CSV, TSV and other text files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.encodings import encoding_of
from ecgtune.io.limits import DAY_S, LARGEST_TEXT_BYTES
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import label_codes, source_of
from ecgtune.io.tables.ramps import rises
from ecgtune.io.text.header import described
from ecgtune.io.text.layout import CLOCK_TIME, SHORTEST_GAP, Layout, find_layout, layout_of_rows
from ecgtune.io.text.numbers import (
    MISSING,
    decimal_mark,
    is_missing,
    is_number,
    parse_numbers,
    quoted,
)
from ecgtune.io.text.rows import is_row_of_samples, read_rows

_HEAD_LINES = 2000
_LONGEST_LINE = 1 << 16
_FEWEST_COUNTED = 100
_CHUNK_ROWS = 500_000
_LONGEST_FOOTER = 20
_FOOTER_LABEL = re.compile(r"total|sum|count|samples|duration|mean|average|[a-z] ?[:=]$", re.I)
_HOUR_S = 3600
# A clock that goes back by this share of its range has started again.
_NEARLY_A_TURN = 0.9


def open_file(path: Path) -> Source:
    with opened_text(path) as file:
        return source_of_text(file, path.name)


def opened_text(path: Path) -> IO[str]:
    if path.stat().st_size > LARGEST_TEXT_BYTES:
        raise EcgtuneError(f"text over {LARGEST_TEXT_BYTES >> 30} GiB is too large; split the file")
    return path.open(encoding=encoding_of(path), errors="replace")


def first_lines(file: IO[str]) -> list[str]:
    """Return the next lines, cut up if they are very long, and leave the file where it was."""
    start = file.tell()
    lines = list(islice(iter(lambda: file.readline(_LONGEST_LINE), ""), _HEAD_LINES))
    file.seek(start)
    return lines


def source_of_text(file: IO[str], name: str) -> Source:
    head = first_lines(file)
    if not any(line.strip() for line in head):
        raise EcgtuneError("it is empty; give a file that holds samples")
    if any(map(is_row_of_samples, head)):
        columns, preamble = read_rows(file)
    else:
        if max(map(len, head)) == _LONGEST_LINE or sum(bool(line.strip()) for line in head) == 1:
            raise EcgtuneError("it has no table of samples; save the leads as columns")
        layout = find_layout(head)
        for line in layout.doubtful_lines:
            warn(f"{name}: left out line {line}, which holds neither names nor only numbers")
        columns = _without_counts(_columns(file, layout, name, lines_before=0))
        preamble = layout.preamble
    return source_of(described(columns, preamble), stated_rate(preamble))


def columns_below(file: IO[str], header_lines: int, name: str, first_line: int = 0) -> list[Column]:
    """Return the columns of the samples that follow a header which the caller has understood.

    `first_line` counts the lines that came before `file`, if it is a part of another.
    """
    file.seek(0)
    for _ in range(header_lines):
        file.readline()
    head = first_lines(file)
    if not any(line.strip() for line in head):
        raise EcgtuneError("it has a header but no samples; export it again")
    return _columns(file, layout_of_rows(head), name, first_line + header_lines)


def _columns(file: IO[str], layout: Layout, name: str, lines_before: int) -> list[Column]:
    labels: list[dict[str, int]] = [{} for _ in layout.kinds]
    chunks = _read_cells(file, layout, name, lines_before)
    parts, blanks = zip(*_read_values(chunks, layout, labels), strict=True)
    values = np.concatenate(parts)
    blank = np.concatenate(blanks)
    numeric = [kind != "t" for kind in layout.kinds]
    timed = "c" in layout.kinds or any(map(rises, values[~blank][:_HEAD_LINES, numeric].T))
    values = values[~blank | (False if timed else _is_gap(blank))]
    columns = []
    for k, (kind, title, unit) in enumerate(
        zip(layout.kinds, layout.names, layout.units, strict=True)
    ):
        if kind == "c":
            columns.append(Column("time", _elapsed(values[:, k]), "s"))
        elif kind == "t":
            columns.append(Column(title or str(k + 1), values[:, k], labels=tuple(labels[k])))
        elif (
            title
            or (layout.is_bare and "n" in layout.kinds[k:])
            or not np.isnan(values[:, k]).all()
        ):
            columns.append(Column(title, values[:, k], unit))
    return columns


def _without_counts(columns: list[Column]) -> list[Column]:
    """Drop a first row that counts the samples below it, as BIOPAC writes one."""
    for column in columns:
        first = column.values[:1]
        rest = column.values[1:]
        counts_them = len(rest) >= _FEWEST_COUNTED and first[0] == len(rest)
        if counts_them and first[0] > 2 * np.nanmax(abs(rest), initial=0):
            return [replace(column, values=column.values[1:]) for column in columns]
    return columns


def _read_values(
    chunks: Iterator[pd.DataFrame], layout: Layout, labels: list[dict[str, int]]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the numbers of some rows at a time, and which of those rows are blank."""
    width = len(layout.kinds)
    marks: dict[int, str | None] = {}
    for cells in chunks:
        if len(extra := cells.index[cells[width] != ""]):
            raise EcgtuneError(f"line {extra[0]} has more than {width} cells; correct that line")
        values = np.full((len(cells), width), np.nan)
        for k, kind in enumerate(layout.kinds):
            if kind == "c":
                values[:, k] = _seconds_of_day(cells[k])
            elif kind == "t":
                values[:, k] = label_codes(cells[k], labels[k])
            elif kind == "n" or (
                kind == "e" and cells[k].str.fullmatch(r"[-+\d.,eE]*|(?i:nan)").all()
            ):
                marks[k] = marks.get(k) or decimal_mark(cells[k])
                values[:, k] = parse_numbers(cells[k], layout.names[k] or str(k + 1), marks[k])
        yield values, (cells == "").all(axis=1).to_numpy()


def _is_gap(blank: np.ndarray) -> np.ndarray:
    """Return which rows lie in a long run of blank rows inside the data."""
    gap = np.zeros(len(blank), bool)
    for start, stop in np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2):
        gap[start:stop] = stop - start >= SHORTEST_GAP and stop < len(blank)
    return gap


def _read_cells(
    file: IO[str], layout: Layout, name: str, lines_before: int
) -> Iterator[pd.DataFrame]:
    """Yield the data's cells by line number, without comments, repeated headers or a footer."""
    numeric = [k for k, kind in enumerate(layout.kinds) if kind == "n"]
    for _ in range(layout.first_row):
        file.readline()
    chunks = pd.read_csv(
        file, sep=layout.separator or r"\s+", names=range(len(layout.kinds) + _LONGEST_FOOTER),
        index_col=False, dtype=object, na_filter=False, skip_blank_lines=False,
        skipinitialspace=True, chunksize=_CHUNK_ROWS // len(layout.kinds),
    )  # fmt: skip
    held = None
    for chunk in chunks:
        chunk = chunk.iloc[:, : len(layout.kinds) + 1].astype("str")
        chunk = chunk.apply(lambda column: column.str.strip(" \t\u00a0\x1a"))
        chunk.index += lines_before + layout.first_row + 1
        repeated = (chunk[numeric] == [layout.names[k] or None for k in numeric]).all(axis=1)
        comment = chunk[0].str.startswith("#") & ~chunk[0].str.lower().isin(MISSING)
        chunk = pd.concat([held, chunk[~(repeated | comment)]])
        if len(chunk) > _LONGEST_FOOTER:
            yield chunk.iloc[:-_LONGEST_FOOTER]
        held = chunk.iloc[-_LONGEST_FOOTER:]
    if held is not None:
        yield _without_footer(held, layout, name)


def _without_footer(tail: pd.DataFrame, layout: Layout, name: str) -> pd.DataFrame:
    """Drop closing lines of text, such as a total or "End of record"."""
    keep = len(tail)
    for row in reversed(range(len(tail))):
        cells = [c for c, kind in zip(tail.iloc[row], layout.kinds, strict=False) if kind in "nc"]
        if any(not (is_missing(c) or is_number(c) or CLOCK_TIME.fullmatch(c)) for c in cells):
            keep = row
        elif any(cells) and not _is_value_under_a_label(tail, row):
            break
    if any(cell.strip(',;"') for cell in tail.iloc[keep:].to_numpy().flat):
        warn(f"{name}: left out the text from line {tail.index[keep]} on")
    return tail.iloc[:keep]


def _is_value_under_a_label(tail: pd.DataFrame, row: int) -> bool:
    return row > 0 and bool(_FOOTER_LABEL.search(tail.iloc[row - 1, 0]))


def _seconds_of_day(cells: pd.Series) -> np.ndarray:
    parts = cells.str.extract(f"^{CLOCK_TIME.pattern}$")
    if len(bad := cells[parts["s"].isna() & (cells != "")]):
        raise EcgtuneError(f"line {bad.index[0]}: {quoted(bad.iloc[0])} is not a time; correct it")
    hours = parts["h"].astype(float).fillna(0)
    half = parts["half"].fillna("").str.lower()
    hours = hours.where(half == "", hours % 12 + 12 * (half == "pm"))
    seconds = parts["s"].str.replace("[,:]", ".", regex=True).astype(float)
    return (_HOUR_S * hours + 60 * parts["m"].astype(float) + seconds).to_numpy(float)


def _elapsed(seconds: np.ndarray) -> np.ndarray:
    """Carry clock times over midnight, or over the hour if they show only minutes and seconds."""
    known = ~np.isnan(seconds)
    turn = DAY_S if np.nanmax(seconds) >= _HOUR_S else _HOUR_S
    seconds[known] += turn * np.cumsum(np.diff(seconds[known], prepend=0) < -_NEARLY_A_TURN * turn)
    return seconds
