"""The sampling rate, as the lines above a table state it."""

import re
from itertools import pairwise

_VALUE = r"(?P<value>\d{1,2} \d{3}(?!\d)|\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_LINK = r"(?P<link>[\W_]*(?:in\b|of\b)?[\W_]*(?:k?hz|sps|[mµu]?s)?[\W_]*?)"
_RATE_NAME = r"sampl\w*[ _-]?(?:rate|freq[a-z]*)|abtast(?:rate|frequenz)|fs|sfreq|srate|sampled at"
_HERTZ = r"k?hz|hertz|k?sps|k?s/s|samples/s"
_RATE = re.compile(rf"(?<![a-z])(?:{_RATE_NAME}){_LINK}{_VALUE}\W*(?P<unit>{_HERTZ})?")
_PERIODS = (
    re.compile(
        rf"(?:sampl\w*[ _-]?(?:interval|period)|^\W*interval){_LINK}{_VALUE}\W*(?P<unit>[a-zµ]*)"
    ),
    re.compile(rf"(?P<link>){_VALUE} ?(?P<unit>[a-zµ]+)/sample"),
)
# Without the word "sampling", a frequency counts only under these names, or standing alone in a title.
_LOOSE_RATE = re.compile(
    rf"(?:^\W*(?:rate|frequency)\W*|^|(?:\bat|\becg|[,;(@]) *){_VALUE}\s*(?P<unit>{_HERTZ})"
)
_OTHER_FREQUENCY = re.compile(r"filter|notch|pass|band|mains|line|cut|\b(?:[hl]pf?|bw)\b|hum|power")
_LOWEST_LOOSE_HZ = 100
_PERIOD_ROUNDING = 1e-4
_RATE_DECIMALS = 6
_SECONDS = (
    (r"ms|msecs?|millis(?:ec(?:ond)?s?)?", 1e-3),
    (r"[uµμ]s|[uµμ]secs?|micros(?:ec(?:ond)?s?)?", 1e-6),
    (r"ns|nanos(?:ec(?:ond)?s?)?", 1e-9),
    (r"s|secs?|seconds?", 1.0),
    (r"mins?|minutes?", 60.0),
    (r"h|hours?", 3600.0),
)


def stated_rate(lines: list[str]) -> float | None:
    """Return the rate that the lines above a table state. A filter's frequency is not one."""
    lines = [line.strip().lower() for line in lines]
    # A row of names may have its values in the next.
    for names, values in pairwise([re.split(r"[,;\t]", line) for line in lines]):
        lines += [
            f"{name}: {value}"
            for name, value in zip(names, values, strict=False)
            if len(names) == len(values)
        ]
    for found in filter(None, map(_RATE.search, lines)):
        return _hertz(found["value"], found["link"] + (found["unit"] or ""))
    for found in filter(None, (pattern.search(line) for line in lines for pattern in _PERIODS)):
        unit_s = seconds_per_unit(f"{found['link']} {found['unit']}") or 0
        if period := float(found["value"].replace(",", ".").replace(" ", "")) * unit_s:
            return rate_of_period(period)
    loose = (_LOOSE_RATE.search(line) for line in lines if not _OTHER_FREQUENCY.search(line))
    rates = (_hertz(found["value"], found["unit"]) for found in loose if found)
    return next((rate for rate in rates if rate >= _LOWEST_LOOSE_HZ), None)


def seconds_per_unit(label: str) -> float | None:
    """Return the length of the unit of time that a label names, such as ms or 0.002 sec."""
    times = re.match(r"\d*\.\d+(?= ?m?s)", label)
    words = re.findall(r"[a-zµμ]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label).lower())
    unit_s = next((s for unit, s in _SECONDS for word in words if re.fullmatch(unit, word)), None)
    return unit_s * float(times[0]) if unit_s and times else unit_s


def parse_rate(text: str) -> float:
    """Read 499,5 as a decimal and 1,024 as a thousand: no rate is as low as 20 Hz."""
    grouped = re.fullmatch(r"([1-9]|1\d|20)[,.\s](\d{3}(?:[,.]\d+)?)", text)
    return float(("".join(grouped.groups()) if grouped else text).replace(",", "."))


def rate_of_period(period_s: float) -> float:
    """A period is printed to a few digits: 2.778 ms means 360 Hz."""
    fs = 1 / period_s
    is_whole = abs(round(fs) - fs) < _PERIOD_ROUNDING * fs
    return float(round(fs)) if is_whole else round(fs, _RATE_DECIMALS)


def _hertz(value: str, unit: str) -> float:
    return 1000 * float(value.replace(",", ".")) if "k" in unit else parse_rate(value)
