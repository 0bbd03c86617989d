"""Where a text file's samples start, how its cells are separated, and what its columns are called."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ecgtune.errors import EcgtuneError
from ecgtune.io.text.cells import GLANCE_ROWS, HEADER_LINES, SEPARATORS, split_line
from ecgtune.io.text.header import is_setting, is_unit, names_time_or_ecg, read_header
from ecgtune.io.text.numbers import is_missing, is_number
from ecgtune.io.text.stray_lines import is_dashes, is_header, is_labelled, stray_lines

CLOCK_TIME = re.compile(
    r"['\[]?(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ]+|\d+ days? )?"
    r"(?:(?P<h>\d+):)?(?P<m>\d+):(?P<s>\d\d(?:[.,:]\d+)?)"
    r" ?(?P<half>[AaPp][Mm])?(?:Z| UTC|[-+]\d\d:?\d\d)?['\]]?"
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")
# Fewer empty rows than this in a run are layout; more are samples that were lost.
SHORTEST_GAP = 5
_LONGEST_PREAMBLE = 1000
_SAMPLE_ROWS = 400
# Data starts where most of this many lines are data.
_RUN = 5
_NEARLY_ALL = 0.98
# A lead's usual step is less than this share of its height.
_SMOOTH = 0.1
_FILLER = ' \t\r\n,;|"\x1a'
_FEW_UNITS = 5
_MOST_BREAKS = 3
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
    # Its columns are known by their place, so empty ones count.
    is_bare: bool = False
    # The numbers of lines above the samples that were left out, and might have been samples.
    doubtful_lines: tuple[int, ...] = ()


def layout_of_rows(lines: list[str]) -> Layout:
    """Work out the layout of lines that are all samples."""
    sample = [line for line in lines if line.strip(_FILLER)][:_SAMPLE_ROWS]
    separator = max(SEPARATORS, key=lambda separator: _fit(sample, separator))
    if separator == "," and _is_one_column(sample, ["samples", *sample]):
        separator = ";"
    kinds = _column_kinds(sample, separator)
    if "n" not in kinds:
        raise EcgtuneError("it has no column of numbers; export it again")
    blank = [""] * len(kinds)
    return Layout(separator, 0, kinds, blank, blank, [], is_bare=True)


def find_layout(lines: list[str]) -> Layout:
    """Work out the layout from a file's first lines."""
    lines = _with_whole_cells(lines)
    filled = [k for k, line in enumerate(lines) if line.strip(_FILLER)]
    sample = [lines[k] for k in filled[len(filled) // 2 :][:_SAMPLE_ROWS]]
    separator = max(SEPARATORS, key=lambda separator: _fit(sample, separator))
    if separator == "," and _is_one_column(sample, [lines[k] for k in filled]):
        separator = ";"
    kinds = _column_kinds(sample, separator)
    if "n" not in kinds:
        raise EcgtuneError("it has no column of numbers; give a table with a row for each sample")
    first = filled[_first_data_line([lines[k] for k in filled], separator, kinds)]
    if first != filled[0] and _is_units_of_dashes(
        [lines[k] for k in filled if k >= first], separator
    ):
        first = filled[filled.index(first) + 1]
    above = [lines[k] for k in filled if k < first]
    rows = [split_line(lines[k], separator) for k in filled if k >= first]
    if not above and _numbers_the_columns(rows):
        first += 1
    if above:
        # Some columns may be filled on a few rows only, and the first samples may be missing.
        titles = len(split_line(above[-1], separator))
        kinds = kinds.ljust(min(max(map(len, rows)), titles), "e")
        if len(kinds) > len(rows[0]):
            kinds = kinds.ljust(titles, "e")
        start = filled[len(above) - 1] + 1
        if sum(bool(line.strip()) for line in lines[start:first]) >= SHORTEST_GAP:
            first = start
    strays = stray_lines(above, separator, kinds)
    header = [line for k, line in enumerate(above) if k not in strays]
    # No missing sample is written as a rule of three dashes.
    doubtful = tuple(filled[k] + 1 for k in strays if not re.search("[-=]{3}", above[k]))
    names, units = read_header(header, separator, kinds)
    return Layout(separator, first, kinds, names, units, above, doubtful_lines=doubtful)


def _is_units_of_dashes(lines: list[str], separator: str | None) -> bool:
    """A dash also stands for a missing sample, but those seldom come alone at the very start."""
    return [is_dashes(split_line(line, separator)) for line in lines[:2]] == [True, False]


def _with_whole_cells(lines: list[str]) -> list[str]:
    """Join the lines of a quoted cell that has a line break in it. Blank lines keep the count."""
    lines = lines.copy()
    odd = [k for k, line in enumerate(lines) if line.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        if last - first <= _MOST_BREAKS:
            joined = " ".join(line.strip("\r\n") for line in lines[first : last + 1])
            lines[first : last + 1] = [joined, *[""] * (last - first)]
    return lines


def _numbers_the_columns(rows: list[list[str]]) -> bool:
    """pandas and others name columns 0, 1, 2 when they have no names."""
    cells = [cell for cell in rows[0] if cell]
    from_zero, from_one = (cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))
    has_decimals = all("." in row[-1] for row in rows[1:GLANCE_ROWS])
    return (from_zero and len(cells) > 1) or ((from_zero or from_one) and has_decimals)


def _kind(cell: str) -> str:
    if is_missing(cell):
        return "e"
    if _DATE.fullmatch(cell):
        return "t"
    return "n" if is_number(cell) else "c" if CLOCK_TIME.fullmatch(cell) else "t"


def _fit(sample: list[str], separator: str | None) -> tuple[bool, float]:
    """Rate a separator: whether it splits most lines and yields numbers, then how cleanly."""
    rows = [split_line(line, separator) for line in sample]
    splits = sum(len(row) > 1 and any(map(is_number, row)) for row in rows) > len(rows) / 2
    cells = [cell for row in rows for cell in row]
    clean = sum(_kind(cell) != "t" and not re.search(r"\d \d", cell) for cell in cells)
    # No number holds one of these, so a split by them is no accident.
    if splits and separator in ("\t", ";", "|"):
        return splits, math.inf
    return splits, round(clean / max(len(cells), 1), ndigits=1)


def _is_one_column(sample: list[str], lines: list[str]) -> bool:
    """Tell one column with decimal commas, such as 0,125, from two columns of whole numbers."""
    rows = [line.strip() for line in sample if re.search(r"\d", line)]
    if sum(bool(_ONE_DECIMAL.fullmatch(row)) for row in rows) < _NEARLY_ALL * len(rows):
        return False
    only_decimals_do = re.compile(r",0\d|^[-−]0,|[eE]")
    if any("," not in row or only_decimals_do.search(row) for row in rows):
        return True
    firsts = [int(row.split(",")[0].replace("−", "-")) for row in rows]
    if firsts == sorted(set(firsts)):
        return False
    titles = [line for line in lines[:HEADER_LINES] if not _ONE_DECIMAL.fullmatch(line.strip())]
    # Digits after a decimal comma jump about, while a second lead moves smoothly.
    seconds = [int(row.split(",")[1]) for row in rows]
    usual_step = sorted(abs(a - b) for a, b in pairwise(seconds))[len(rows) // 2 - 1]
    are_leads = usual_step < _SMOOTH * max(seconds) and len(set(firsts)) > _FEW_UNITS
    has_two_titles = bool(titles) and len(split_line(titles[-1], ",")) > 1
    if are_leads or has_two_titles:
        return False
    if titles:
        return True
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
    runs = (is_data[k : k + _RUN] for k in range(len(is_data)))
    first = next((k for k, run in enumerate(runs) if run[0] and 2 * sum(run) > len(run)), None)
    if first is None:
        raise EcgtuneError(
            "found no run of rows with numbers; give a table with a row for each sample"
        )
    # One row of numbers between two of names is metadata.
    is_alone = not is_data[min(first + 1, len(is_data) - 1)]
    if is_alone and is_header(split_line(lines[first + 1], separator), len(kinds)):
        return first + 2
    if first < 2 or not is_header(split_line(lines[first - 2], separator), len(kinds)):
        return first
    titles, cells = (split_line(line, separator) for line in lines[first - 2 : first])
    return first - _is_damaged_row(cells, titles)


def _is_damaged_row(cells: list[str], titles: list[str]) -> bool:
    """Tell samples with a bad cell from a second line of names or metadata."""
    numbers = [cell for cell in cells if is_number(cell)]
    if len(cells) != len(titles) or not numbers or is_setting(cells):
        return False
    # A word and whole numbers may be a setting of any name.
    values = [cell for cell in cells[1:] if not is_unit(cell)]
    if is_labelled([cells[0], *values]) and all(number.isdecimal() for number in numbers):
        return False
    is_titled = names_time_or_ecg(titles)
    odd = [cell for cell in cells if not is_number(cell)]
    labels = cells[:1] if is_titled else odd
    has_word = any(re.fullmatch(r"\D{3,}", cell) for cell in labels)
    if has_word and (len(cells) < 3 or odd[0].endswith(("=", ":"))):
        return False
    # Under other titles, whole numbers may be the channels' names.
    return is_titled or not all(number.isdecimal() for number in numbers)


def _is_data(line: str, separator: str | None, kinds: str) -> bool:
    found = [_kind(cell) for cell in split_line(line, separator)]
    pairs = [(got, kind) for got, kind in zip(found, kinds, strict=False) if kind in "nc"]
    whole = len(pairs) == kinds.count("n") + kinds.count("c")
    return whole and all(got in (kind, "e") for got, kind in pairs)
