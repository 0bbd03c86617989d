"""Which encoding a text file is in."""

import codecs
import re
from pathlib import Path

from ecgtune.errors import EcgtuneError

_HEAD_BYTES = 1 << 20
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
