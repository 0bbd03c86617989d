"""Lines just above a table's samples that hold neither its names nor its units."""

import re
from itertools import pairwise

from ecgtune.io.limits import MOST_LEADS
from ecgtune.io.names import Kind, is_lead_name, kind_of
from ecgtune.io.text.cells import split_line
from ecgtune.io.text.header import is_setting, is_unit, names_time_or_ecg
from ecgtune.io.text.numbers import is_missing, is_number

_DASHES = re.compile(r":?[-–—=]+:?")


def is_dashes(cells: list[str]) -> bool:
    return any(cells) and all(_DASHES.fullmatch(cell) for cell in cells if cell)


def is_labelled(cells: list[str]) -> bool:
    """Tell a word and then numbers: a setting, or samples with a word in their first cell."""
    label, *values = cells or [""]
    is_word = not is_missing(label) and not re.match(r"[-+−.,]*\d", label)
    return is_word and any(values) and all(is_number(cell) for cell in values if cell)


def is_header(cells: list[str], width: int) -> bool:
    return len(cells) == width and all(cells[1:]) and not any(map(is_number, cells))


def stray_lines(above: list[str], separator: str | None, kinds: str) -> list[int]:
    """Return the places of the stray ones among the lines above the samples."""
    width = len(kinds.rstrip("e"))
    rows = [split_line(line, separator)[:width] for line in above]
    if not rows or above[-1].lstrip().startswith(("#", "%")):
        return []
    if len(rows) > 1 and is_dashes(rows[-1]) and len(rows[-1]) == width:
        return [len(rows) - 1]
    if width == 1:
        return [len(rows) - 1] if len(rows) > 1 and _is_stray_word(*above[-2:]) else []
    first = len(rows)
    while first and len(rows[first - 1]) == width and _is_mostly_numbers(rows[first - 1]):
        first -= 1
    titles = rows[first - 1] if first else []
    if first == 0 and len(rows) == 1:
        is_samples = is_labelled(rows[0]) and not _numbers_channels(rows[0])
        return (
            [0] if is_samples and not _is_known(rows[0]) and not names_time_or_ecg(rows[0]) else []
        )
    if not is_header(titles, width):
        return []
    may_be_names = not names_time_or_ecg(titles)
    return [
        k
        for k in range(first, len(rows))
        if not _is_known(rows[k]) and not (may_be_names and _numbers_channels(rows[k]))
    ]


def _is_mostly_numbers(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) == len(cells) - 1 or is_setting(cells)


def _is_known(cells: list[str]) -> bool:
    return is_setting(cells) or cells[0].endswith((":", "="))


def _numbers_channels(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    ascend = all(a < b for a, b in pairwise([*numbers, MOST_LEADS + 1]))
    return 1 < len(numbers) == len(cells) - 1 and ascend


def _is_stray_word(title: str, line: str) -> bool:
    """A single column's name is the last line, unless the one above it names a lead."""
    word = line.strip('"\r\n\t ,;')
    is_plain = bool(re.fullmatch(r"[^\s:=,;]+", word)) and not is_unit(word)
    names_lead = is_lead_name(re.sub(r"[(\[].*", "", title))
    return is_plain and names_lead and kind_of(word) is not Kind.ECG
