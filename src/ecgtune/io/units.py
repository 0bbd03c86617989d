"""Units of voltage, in one spelling."""

import functools
import re

MILLIVOLTS = {"V": 1e3, "mV": 1.0, "uV": 1e-3, "nV": 1e-6}
_PREFIXES = {"": "", "m": "m", "milli": "m", "u": "u", "μ": "u", "micro": "u", "mikro": "u"}
_PREFIXES |= {"n": "n", "nano": "n", "м": "m", "мк": "u"}
# µ or μ in UTF-8, GBK or Shift JIS, read as Latin-1 or Windows-1252.
_MISREAD_MICRO = re.compile("Âµ|Î¼|¦Ì|[\x83ƒ]Ê")
_VOLTAGE = re.compile(rf"({'|'.join(_PREFIXES)})[ _-]?(?:v|volts?|в)")
# A bare V is a lead, unless it stands in brackets.
_ENDING = re.compile(r"[\W_]([^\W_]{2,})\W*$|[(\[](V)[)\]]$")


def voltage_unit(text: str) -> str:
    """Return "V", "mV", "uV" or "nV" for any usual spelling, and "" for counts or anything else."""
    found = _VOLTAGE.fullmatch(_MISREAD_MICRO.sub("u", text).strip("()[]' \0").casefold())
    return f"{_PREFIXES[found[1]]}V" if found else ""


@functools.lru_cache(maxsize=1024)
def unit_of(name: str, stated: str) -> str:
    """Return a channel's unit: the `stated` one, or else the end of a name like "ecg_uv"."""
    if stated:
        return voltage_unit(stated)
    ending = _ENDING.search(name)
    return voltage_unit(ending[1] or ending[2]) if ending else ""


def without_unit(name: str) -> str:
    """Return "II" for "II_mV" and "II (µV)"."""
    return _ENDING.sub("", name).strip() if unit_of(name, "") else name
