"""The sampling rate, from a line of metadata or a column of times."""

import re
from dataclasses import dataclass

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import HIGHEST_FS, LOWEST_FS, check_size

_VALUE = r"(?P<value>\d{1,2} \d{3}(?!\d)|\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_LINK = r"(?P<link>[\W_]*(?:in\b|of\b)?[\W_]*(?:k?hz|sps|[mµu]?s)?[\W_]*?)"
_RATE_NAME = r"sampl\w*[ _-]?(?:rate|freq[a-z]*)|abtast(?:rate|frequenz)|fs|sfreq|srate|sampled at"
_RATE = re.compile(
    rf"(?<![a-z])(?:{_RATE_NAME}|^\W*rate|^\W*frequency){_LINK}{_VALUE}\W*(?P<unit>k?hz)?"
)
_PERIOD = re.compile(
    rf"(?:sampl\w*[ _-]?(?:interval|period)|^\W*interval){_LINK}{_VALUE}\W*(?P<unit>[a-zµ]*)"
)
_BARE_RATE = re.compile(rf"(?<![\d.,]){_VALUE}\s*(?P<unit>k?hz|hertz|sps|samples/s)")
_OTHER_FREQUENCY = re.compile(
    r"filter|notch|pass|band|mains|line|cut|[hl]pf?\b|hum|power|\d\s*(-|to)\s*[\d.]+\s*hz"
)
_SECONDS = (
    (r"ms|msecs?|millis(?:ec(?:ond)?s?)?", 1e-3),
    (r"[uµμ]s|[uµμ]secs?|micros(?:ec(?:ond)?s?)?", 1e-6),
    (r"ns|nanos(?:ec(?:ond)?s?)?", 1e-9),
    (r"s|secs?|seconds?", 1.0),
    (r"mins?|minutes?", 60.0),
)


@dataclass(frozen=True)
class Clock:
    """A rate, how far off it may be as a share, and each row's sample number if rows are missing."""

    fs: float
    tolerance: float
    samples: np.ndarray | None = None


def stated_rate(lines: list[str]) -> float | None:
    """Return the rate that the lines above a table state. A filter's frequency is not one."""
    lines = [line.strip().lower() for line in lines]
    for line in lines:
        if found := _RATE.search(line):
            return _hertz(found["value"], found["link"] + (found["unit"] or ""))
        if found := _PERIOD.search(line):
            period = float(found["value"].replace(",", ".").replace(" ", "")) * (
                seconds_per_unit(f"{found['link']} {found['unit']}") or 0
            )
            if period:
                return round(1 / period, 6)
    for line in lines:
        if (found := _BARE_RATE.search(line)) and not _OTHER_FREQUENCY.search(line):
            rate = _hertz(found["value"], found["unit"])
            if rate >= 100:
                return rate
    return None


def seconds_per_unit(label: str) -> float | None:
    """Return the length of the unit of time that a label names."""
    words = re.findall(r"[a-zµμ]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).lower())
    return next((s for unit, s in _SECONDS for word in words if re.fullmatch(unit, word)), None)


def clock_of(times: np.ndarray, unit_s: float | None) -> Clock | None:
    """Return the rate that a column of times shows, or None if it only counts the rows."""
    rows = np.flatnonzero(~np.isnan(times))
    steps = np.diff(times[rows])
    if (steps < 0).any():
        raise EcgtuneError(
            f"the time goes backwards at row {rows[1:][steps < 0][0] + 1} of the data; "
            "sort the rows or split the file"
        )
    # Coarse clocks repeat a time, so only the rows where it changes tell anything.
    rows = rows[1:][steps > 0] if (steps == 0).any() else rows
    if len(rows) < 2:
        return None
    steps, counts = np.diff(times[rows]), np.diff(rows)
    paces = steps / counts
    regular = paces <= 1.5 * np.quantile(paces, 0.99, method="lower")
    period = steps[regular].sum() / counts[regular].sum()
    if unit_s is None:
        if np.all(paces[regular] == 1):
            return None
        # The allowed rates span less than a factor of 1000, so at most one unit fits.
        fitting = (
            u for u in (1, 1e-3, 1e-6, 1e-9) if 0.99 * LOWEST_FS <= 1 / (period * u) <= HIGHEST_FS
        )
        unit_s = next(fitting, 1)
    rounding = np.ptp(steps[regular] - period * counts[regular]) * (1 + np.count_nonzero(~regular))
    tolerance = rounding / steps[regular].sum() + 1e-6
    fs = 1 / (period * unit_s)
    fs = next((r for r in (round(fs), round(fs, 2)) if abs(r - fs) <= tolerance * fs), fs)
    if regular.all():
        return Clock(float(fs), tolerance)
    dropped = np.zeros(len(times))
    dropped[rows[1:][~regular]] = np.rint(steps / period - counts)[~regular]
    check_size(int(len(times) + dropped.sum()), 1)
    return Clock(float(fs), tolerance, np.arange(len(times)) + np.cumsum(dropped).astype(int))


def parse_rate(text: str) -> float:
    """Read 499,5 as a decimal and 1,024 as a thousand: no rate is as low as 20 Hz."""
    grouped = re.fullmatch(r"([1-9]|1\d|20)[,.\s](\d{3}(?:[,.]\d+)?)", text)
    return float(("".join(grouped.groups()) if grouped else text).replace(",", "."))


def _hertz(value: str, unit: str) -> float:
    return 1000 * float(value.replace(",", ".")) if "khz" in unit else parse_rate(value)
