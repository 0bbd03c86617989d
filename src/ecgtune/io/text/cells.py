"""Text files as devices and spreadsheets save them: separators and cells."""

import csv
from tempfile import SpooledTemporaryFile
from typing import IO

# None stands for runs of spaces. Of separators that fit equally well, the first wins.
SEPARATORS = ("\t", ";", "|", ",", None)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Where a header may be, and how many rows below it show whether it fits.
HEADER_LINES = 100
GLANCE_ROWS = 20
_SCRATCH_BYTES = 64 << 20


def scratch_text() -> IO[str]:
    """Return a text file that stays in memory while it is small."""
    return SpooledTemporaryFile(_SCRATCH_BYTES, "w+", encoding="utf-8", newline="")


def split_line(line: str, separator: str | None) -> list[str]:
    rows = csv.reader([line.strip("\r\n\x1a\0")], delimiter=separator or " ", skipinitialspace=True)
    return [cell.strip() for cell in next(rows, []) if separator or cell]


def unpadded(line: str) -> str:
    """Return a line of metadata without the empty cells and the quotes that a spreadsheet adds."""
    line = line.strip(" \t\r\n,;\x1a\ufeff")
    is_quoted = (
        len(line) > 1 and line[0] == line[-1] == '"' and '"' not in line[1:-1].replace('""', "")
    )
    return line[1:-1].replace('""', '"').strip() if is_quoted else line


def cells_of(line: str) -> list[str]:
    """Return the filled cells of a line, whichever of the usual separators it has."""
    separator = next((s for s in ("\t", ";") if s in line), ",")
    return [cell for cell in split_line(line, separator) if cell]


def guarded(text: str) -> str:
    """Return text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text
