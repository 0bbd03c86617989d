"""Where a text file's samples start, how its cells are separated, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ecgtune.errors import EcgtuneError
from ecgtune.io.numbers import is_missing, is_number
from ecgtune.io.text import SEPARATORS, split_line

CLOCK_TIME = re.compile(
    r"['\[]?(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ]+)?"
    r"(?:(?P<h>\d+):)?(?P<m>\d+):(?P<s>\d\d(?:[.,:]\d+)?)"
    r" ?(?P<half>[AaPp][Mm])?(?:Z| UTC|[-+]\d\d:?\d\d)?['\]]?"
)
_UNIT = re.compile(
    r"['(\[]?([mµμunk]?v|[mµμun]?s|sec\w*|milli\w+|micro\w+|volts?|"
    r"[hms:.]+|adu|adc|au|a\.u\.|counts?|raw|mmhg|%|bpm|hz|units?|-|#|[\d.]+ ?m?s(ec)?)?[')\]]?",
    re.I,
)
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]")
_LONGEST_PREAMBLE = 1000
_ONE_DECIMAL = re.compile(r"[-+−]?\d+(,\d+([eE][-+]?\d+)?)?")


@dataclass(frozen=True)
class Layout:
    """`kinds` has a letter for each column: number, clock time, text or empty."""

    separator: str | None
    first_row: int
    kinds: str
    names: list[str]
    units: list[str]
    preamble: list[str]


def find_layout(lines: list[str]) -> Layout:
    """Work out the layout from a file's first lines."""
    filled = [k for k, line in enumerate(lines) if line.strip(' \t\r\n,;|"\x1a')]
    sample = [lines[k] for k in filled[len(filled) // 2 :][:400]]
    separator = max(SEPARATORS, key=lambda separator: _fit(sample, separator))
    if separator == "," and _is_one_column(sample, [lines[k] for k in filled]):
        separator = ";"
    kinds = _column_kinds(sample, separator)
    if "n" not in kinds:
        raise EcgtuneError("it has no column of numbers; give a table with a row for each sample")
    first = filled[_first_data_line([lines[k] for k in filled], separator, kinds)]
    above = [lines[k] for k in filled if k < first]
    # pandas names columns 0, 1, 2 when they have no names.
    counted = [cell for cell in split_line(lines[first], separator) if cell]
    if not above and len(counted) > 1 and counted == [*map(str, range(len(counted)))]:
        first += 1
    names, units = _header(above, separator, kinds)
    return Layout(separator, first, kinds, names, units, above)


def _kind(cell: str) -> str:
    if is_missing(cell):
        return "e"
    return "n" if is_number(cell) else "c" if CLOCK_TIME.fullmatch(cell) else "t"


def _fit(sample: list[str], separator: str | None) -> tuple[bool, float]:
    """Rate a separator: whether it splits most lines and yields numbers, then how cleanly."""
    rows = [split_line(line, separator) for line in sample]
    splits = sum(len(row) > 1 and any(map(is_number, row)) for row in rows) > len(rows) / 2
    cells = [cell for row in rows for cell in row]
    clean = sum(_kind(cell) != "t" and not re.search(r"\d \d", cell) for cell in cells)
    return splits, 2 if splits and separator in ("\t", ";", "|") else round(
        clean / max(len(cells), 1), 1
    )


def _is_one_column(sample: list[str], lines: list[str]) -> bool:
    """Tell one column with decimal commas, such as 0,125, from two columns of whole numbers."""
    rows = [line.strip() for line in sample if re.search(r"\d", line)]
    if sum(bool(_ONE_DECIMAL.fullmatch(row)) for row in rows) < 0.98 * len(rows):
        return False
    if any(re.search(r",0\d|^[-−]0,|[eE]", row) for row in rows) or not all(
        "," in row for row in rows
    ):
        return True
    firsts = [int(row.split(",")[0].replace("−", "-")) for row in rows]
    if firsts == sorted(set(firsts)):
        return False
    headers = [line for line in lines[:100] if not _ONE_DECIMAL.fullmatch(line.strip())]
    if headers:
        return len(split_line(headers[-1], ",")) == 1
    # Digits after a decimal comma jump about, while a second lead moves smoothly.
    seconds = [int(row.split(",")[1]) for row in rows]
    if sorted(abs(a - b) for a, b in pairwise(seconds))[len(rows) // 2] < 0.1 * min(seconds):
        return False
    raise EcgtuneError(
        f"{rows[0]!r} may be one number with a decimal comma or two columns; add a header line"
    )


def _column_kinds(sample: list[str], separator: str | None) -> str:
    rows = [split_line(line, separator) for line in sample]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    kinds = ""
    for k in range(width):
        seen = Counter(kind for row in rows if len(row) > k and (kind := _kind(row[k])) != "e")
        kinds += seen.most_common(1)[0][0] if seen else "e"
    return kinds


def _first_data_line(lines: list[str], separator: str | None, kinds: str) -> int:
    """Find where most lines become data. A damaged first row is data too, so that it is reported."""
    is_data = [_is_data(line, separator, kinds) for line in lines[:_LONGEST_PREAMBLE]]
    first = next(
        (
            k
            for k, ok in enumerate(is_data)
            if ok and 2 * sum(is_data[k : k + 5]) > len(is_data[k : k + 5])
        ),
        None,
    )
    if first is None:
        raise EcgtuneError(
            "found no run of rows with numbers; give a table with a row for each sample"
        )
    cells = split_line(lines[first - 1], separator)
    numbers = sum(is_number(cell) and not cell.isdecimal() for cell in cells)
    damaged = (
        first > 1
        and len(cells) == len(kinds)
        and numbers > 0
        and _is_header(lines[first - 2], separator, len(kinds))
    )
    return first - damaged


def _is_header(line: str, separator: str | None, width: int) -> bool:
    cells = split_line(line, separator)
    return len(cells) == width and all(cells[1:]) and not any(map(is_number, cells))


def _is_data(line: str, separator: str | None, kinds: str) -> bool:
    found = [_kind(cell) for cell in split_line(line, separator)]
    pairs = [(got, kind) for got, kind in zip(found, kinds, strict=False) if kind in "nc"]
    whole = len(pairs) == kinds.count("n") + kinds.count("c")
    return whole and all(got in (kind, "e") for got, kind in pairs)


def _header(above: list[str], separator: str | None, kinds: str) -> tuple[list[str], list[str]]:
    """Return the names and units in the last lines above the data, if those fit its columns."""
    width, needed = len(kinds), len(kinds.rstrip("e"))
    rows = []
    for line in above:
        cells = [cell.strip("'") for cell in split_line(line.lstrip("#% "), separator)]
        if separator is None and len(cells) != width:
            cells = re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?", line.lstrip("#% "))
        if len(cells) == needed - 1 > 0 and all(cells) and not line.startswith(("#", "%")):
            cells = ["", *cells] if _may_lack_first_name(cells) else cells
        is_note = width == 1 and bool(re.search(r"[:=,]|\d ?hz", line, re.I))
        if (
            len(cells) >= needed
            and not any(cells[width + 1 :])
            and not is_note
            and not set(line) <= set("-= \t\r\n")
        ):
            rows.append([*cells, *[""] * width][:width])
    names = units = [""] * width
    if rows and all(_UNIT.fullmatch(cell) for cell in rows[-1]) and len(rows) > 1:
        units = [cell.strip("()[]") for cell in rows.pop()]
    if rows:
        names = rows[-1]
    found = [_WITH_UNIT.fullmatch(name) for name in names]
    split = [f if f and _UNIT.fullmatch(f[2]) else None for f in found]
    return (
        [f[1] if f else name for f, name in zip(split, names, strict=True)],
        [f[2] if f else unit for f, unit in zip(split, units, strict=True)],
    )


def _may_lack_first_name(cells: list[str]) -> bool:
    """R writes no name over its row numbers. A title or a line of metadata is not such a header."""
    return (
        not any(re.search(r"[:=]| .* ", cell) or is_number(cell) for cell in cells)
        and len(cells) > 1
    )
