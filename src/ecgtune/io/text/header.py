"""The names and units of a text file's columns, among the lines above its data."""

import re
from dataclasses import replace

from ecgtune.io.names import Kind, kind_of, standard_name
from ecgtune.io.recording import Column
from ecgtune.io.tables.columns import is_time_name
from ecgtune.io.text.cells import cells_of, split_line, unpadded
from ecgtune.io.text.numbers import is_number
from ecgtune.io.units import voltage_unit

_UNIT = re.compile(
    r"['(\[]?([mµμunk]?v|[mµμun]?s|sec\w*|milli\w+|micro\w+|volts?|"
    r"[hms:.]+|adu|adc|au|a\.u\.|counts?|raw|lsb|m?g|mmhg|%|bpm|hz|"
    r"(no_)?units?|-|#|[\d.]+ ?m?s(ec)?)?[')\]]?",
    re.I,
)
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]")
_PERSON = re.compile(
    r"\W*((patient|subject|participant|first|last|full|sur|vor|nach)[ _']*s?[ _]*)?"
    r"(name|nom|nome|nombre|naam|id|patient|subject|participant|mrn|dob|.*birth.*|geb\w+)\b",
    re.I,
)
_SETTING = re.compile(
    r"\b(fs|sr|hz|samples)\b|rate|freq|interval|gain|scal(e|ing)|sensitivity|resolution|bits|"
    r"offset|baseline|range|filter|length",
    re.I,
)
_STATED_UNIT = re.compile(r"\W*(?:amplitude |signal )?(?:units?|einheit|unité)\W+(\w+)\W*", re.I)
_STATED_LEAD = re.compile(
    r"\W*(?:lead|ableitung|dérivation)(?: name)?\"?[,;:=\t]\W*(?:lead |ableitung |dérivation )?"
    r"(i{1,3}|av[rlf]|v\d)\W*",
    re.I,
)


def read_header(above: list[str], separator: str | None, kinds: str) -> tuple[list[str], list[str]]:
    """Return the names and units in the last lines above the data, if those fit its columns."""
    width = len(kinds)
    needed = len(kinds.rstrip("e"))
    if needed == 1:
        above = _below_stated_lead(above)
    rows: list[list[str]] = []
    for line in above:
        cells = [cell.strip("'") for cell in split_line(line.lstrip("#% "), separator)]
        if separator is None and len(cells) != width:
            cells = re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?", line.lstrip("#% "))
        if len(cells) == needed - 1 > 0 and all(cells) and not line.startswith(("#", "%")):
            cells = ["", *cells] if _may_lack_first_name(cells) else cells
        if cells and cells[0].lower() == "channeltitle=":
            cells[0] = ""
        is_note = _is_note(line, cells, width) or _is_personal(cells, kinds)
        if (
            len(cells) >= needed
            and not any(cells[width + 1 :])
            and not is_note
            and not (rows and is_setting(cells))
            and not set(line) <= set("-= \t\r\n")
        ):
            rows.append([*cells, *[""] * width][:width])
    names = units = [""] * width
    if len(rows) > 1 and _holds_units(rows[-1], rows[-2]):
        units = [cell.strip("()[]") for cell in rows.pop()]
    if rows:
        names = rows[-1]
    found = [_WITH_UNIT.fullmatch(name) for name in names]
    split = [f if f and _UNIT.fullmatch(f[2]) else None for f in found]
    return (
        [f[1] if f else name for f, name in zip(split, names, strict=True)],
        [f[2] if f else unit for f, unit in zip(split, units, strict=True)],
    )


def described(columns: list[Column], above: list[str]) -> list[Column]:
    """Give the signals the unit that "Unit: mV" states, and a lone one the name in "Lead: II"."""
    if len(columns) == 1 and not columns[0].name:
        columns = [replace(columns[0], name=_stated_lead(above))]
    stated = (voltage_unit(found[1]) for line in above if (found := _STATED_UNIT.fullmatch(line)))
    unit = next(filter(None, stated), "")
    return [c if c.unit or is_time_name(c.name) else replace(c, unit=unit) for c in columns]


def names_time_or_ecg(cells: list[str]) -> bool:
    return any(kind_of(cell) is Kind.ECG or is_time_name(cell) for cell in cells)


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell))


def is_setting(cells: list[str]) -> bool:
    """Tell a line such as "Gain,1000,1000", which holds neither names nor samples."""
    key, *values = cells or [""]
    return bool(_SETTING.search(key)) and any(map(is_number, values))


def _stated_lead(above: list[str]) -> str:
    stated = filter(None, (_STATED_LEAD.fullmatch(unpadded(line)) for line in above))
    return next((standard_name(found[1]) for found in stated), "")


def _below_stated_lead(above: list[str]) -> list[str]:
    """Among pairs such as "Lead,II", only a lone cell further down can be the one column's name."""
    places = [k for k, line in enumerate(above) if _stated_lead([line])]
    return [line for line in above[places[0] :] if len(cells_of(line)) == 1] if places else above


def _is_personal(cells: list[str], kinds: str) -> bool:
    """Tell a line such as "Name,Jane Doe", which must not become the leads' names."""
    if not cells or not _PERSON.match(cells[0]):
        return False
    is_header = names_time_or_ecg(cells[1:])
    return not is_header and kinds[0] == "n" and sum(map(bool, cells)) <= 3


def _may_lack_first_name(cells: list[str]) -> bool:
    """R writes no name over its row numbers. A title or a line of metadata is not such a header."""
    return (
        not any(re.search(r"[:=]| .* ", cell) or is_number(cell) for cell in cells)
        and len(cells) > 1
    )


def _is_note(line: str, cells: list[str], width: int) -> bool:
    """Tell a line of metadata that happens to have as many cells as the data."""
    if width == 1:
        return bool(re.search(r"[:=,]|\d ?hz", line, re.I)) or is_number(line.strip())
    key, *values = cells or [""]
    is_pair = width == 2 and bool(key) and any(map(is_number, values)) and not is_time_name(key)
    return is_pair or key.endswith(("=", ":"))


def _holds_units(cells: list[str], names: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(map(is_unit, filled))
    return known == len(filled) or (2 * known >= len(filled) and all(names[1:]))
