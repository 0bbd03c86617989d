"""Text files as devices and spreadsheets save them: encodings, separators and headers."""

import codecs
import csv
import re
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from ecgtune.errors import EcgtuneError

# None stands for runs of spaces. Of separators that fit equally well, the first wins.
SEPARATORS = ("\t", ";", "|", ",", None)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Where a header may be, and how many rows below it show whether it fits.
HEADER_LINES = 100
GLANCE_ROWS = 20
_HEAD_BYTES = 1 << 20
_SCRATCH_BYTES = 64 << 20
# How often the high and the low bytes of Latin text in UTF-16 are zero.
_MOSTLY = 0.7
_SELDOM = 0.1
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(path: Path) -> str:
    with path.open("rb") as file:
        encoding = encoding_shown(file.read(_HEAD_BYTES))
    if encoding is None:
        raise EcgtuneError("it holds binary data, not text; check the format and the extension")
    return encoding


def encoding_shown(head: bytes) -> str | None:
    """Return the encoding of a file's start, or None if it is binary.

    What is not Unicode is read as Windows-1252.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for high, low, order in ((head[1::2], head[::2], "le"), (head[::2], head[1::2], "be")):
        if high.count(0) > _MOSTLY * len(high) and low.count(0) < _SELDOM * len(low):
            return f"utf-16-{order}"
    if b"\0" in head.rstrip(b"\0"):
        return None
    # A stray byte does not undo UTF-8 that holds more good accented letters than bad.
    beyond_ascii = re.sub(
        r"[\0-\x7f]+", "", codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    )
    return "cp1252" if 2 * beyond_ascii.count("\ufffd") > len(beyond_ascii) else "utf-8-sig"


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
