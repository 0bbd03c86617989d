"""Tables whose columns are known by name, such as marks and sample sheets."""

import csv
from collections.abc import Collection, Iterator
from pathlib import Path

import pandas as pd

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.encodings import encoding_of
from ecgtune.io.names import column_key
from ecgtune.io.text.cells import GLANCE_ROWS, HEADER_LINES, SEPARATORS, split_line, unguarded
from ecgtune.io.text.numbers import is_missing
from ecgtune.io.text.workbooks import is_workbook, sheets_of

_MOST_LISTED = 14


def read_named_table(path: Path, known: Collection[str]) -> pd.DataFrame:
    """Return the cells of a text file or a workbook as text, indexed by line number.

    Its header is the first line that names the most of the `known` columns, which take their
    usual spelling; other columns keep their own.
    """
    (matches, _, row, k), lines = _best_table(path, known)
    if not matches:
        usual = ", ".join([*known][:_MOST_LISTED])
        raise EcgtuneError(f"no header names any of {usual}; add a header line")
    header = split_line(lines[row], SEPARATORS[k])
    names = [column_key(name) if column_key(name) in known else name for name in header]
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise EcgtuneError(f"two columns are named {repeated[0]}; rename one")
    rows = {}
    reader = csv.reader(lines[row + 1 :], delimiter=SEPARATORS[k] or " ", skipinitialspace=True)
    for cells in reader:
        cells = [cell.strip().strip("\x1a") for cell in cells]
        number = row + 1 + reader.line_num
        if all(map(is_missing, cells)) or cells == header or _is_comment(cells):
            continue
        if any(cells[len(names) :]):
            raise EcgtuneError(
                f"line {number} has more cells than the header; quote or remove them"
            )
        rows[number] = [*map(unguarded, cells), *[""] * len(names)][: len(names)]
    table = pd.DataFrame(list(rows.values()), list(rows), names, dtype="str")
    return table.loc[:, [bool(name) for name in names]]


def header_in(path: Path, known: Collection[str]) -> set[str]:
    """Return the `known` columns of the table that `read_named_table` would read."""
    (matches, _, row, k), lines = _best_table(path, known)
    header = split_line(lines[row], SEPARATORS[k]) if matches else []
    return {column_key(name) for name in header} & set(known)


def _best_table(path: Path, known: Collection[str]) -> tuple[tuple[int, int, int, int], list[str]]:
    candidates = [(_header_of(lines, known), lines) for lines in _tables_in(path)]
    return min(candidates, key=lambda candidate: candidate[0][0])


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("# ") and not any(cells[1:])


def _tables_in(path: Path) -> Iterator[list[str]]:
    """Yield the lines of a text file, or of each sheet of a workbook."""
    if is_workbook(path):
        for sheet in sheets_of(path):
            with sheet:
                yield sheet.readlines()
        return
    with path.open(encoding=(encoding := encoding_of(path)), errors="replace", newline="") as file:
        yield file.readlines()
    if encoding == "cp1252":
        warn(f"{path}: read as Windows-1252; if its letters come out wrong, save it as UTF-8")


def _header_of(lines: list[str], known: Collection[str]) -> tuple[int, int, int, int]:
    """Return the best line's matches (negated), its misfit, its row and its separator's number."""
    candidates = [
        (
            -len({column_key(cell) for cell in cells} & set(known)),
            _misfit(lines, row, separator),
            row,
            k,
        )
        for row, line in enumerate(lines[:HEADER_LINES])
        for k, separator in enumerate(SEPARATORS[:-1])
        if (cells := split_line(line, separator))
    ]
    return min(candidates, default=(0, 0, 0, 0))


def _misfit(lines: list[str], row: int, separator: str | None) -> int:
    """Count the following lines that have more cells than this one."""
    width = len(split_line(lines[row], separator))
    return sum(
        any(split_line(line, separator)[width:]) for line in lines[row + 1 : row + GLANCE_ROWS]
    )
