"""What an electrocardiograph wrote beside its samples: its own figures, the time and the patient.

A value that makes no sense is left out, and never keeps the signal from being read.
"""

import math
import re
from collections.abc import Mapping
from datetime import datetime

from ecgtune.io.rates import seconds_per_unit
from ecgtune.io.recording import Identifiers

# In the order in which the machines print them.
FIGURES = (
    "heart_rate_bpm", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms", "p_axis_deg", "qrs_axis_deg", "t_axis_deg",
)  # fmt: skip
# The formats write 0, 999, 29999 or the like for a figure that they lack.
_TOO_LARGE = 999
_TIME_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?")


def machine_figures(stated: Mapping[str, object]) -> dict[str, float]:
    """Return all the `FIGURES`, or nothing if none is stated. `rr_ms` may stand in for the rate."""
    numbers = {name: number_or_nan(stated.get(name)) for name in (*FIGURES, "rr_ms")}
    if not 0 < numbers["heart_rate_bpm"] < _TOO_LARGE and 0 < numbers["rr_ms"] < 9999:
        numbers["heart_rate_bpm"] = 60_000 / numbers["rr_ms"]
    figures = {name: round(_checked(name, numbers[name]), 1) for name in FIGURES}
    return {} if all(map(math.isnan, figures.values())) else figures


def number_or_nan(value: object, unit: str = "") -> float:
    """A number with a unit of time comes back in ms."""
    try:
        return float(str(value).replace(",", ".")) * 1000 * (seconds_per_unit(unit) or 0.001)
    except ValueError:
        return math.nan


def identifiers_of(patient_id: object, *moment: object) -> Identifiers:
    """`moment` is the year, the month and the day, and perhaps the hour, the minute and the second."""
    try:
        year, month, day, *clock = (int(str(part)) for part in moment if part not in (None, ""))
        time = datetime(year, month, day, *clock[:3])  # type: ignore[arg-type]
        recorded_at = time.isoformat() if clock else time.date().isoformat()
    except (ValueError, OverflowError):
        recorded_at = ""
    return Identifiers(str(patient_id or "").strip(), recorded_at)


def parts_of_stamp(stamp: object) -> tuple[str, ...]:
    """Split a time such as 20240131120000.250, as HL7 and DICOM write it."""
    found = _TIME_STAMP.match(str(stamp).strip())
    return found.groups("") if found else ()


def terminated_text(stored: bytes) -> str:
    return stored.partition(b"\0")[0].decode("latin-1")


def _checked(name: str, value: float) -> float:
    if name.endswith("_deg"):
        return 180 - (180 - value) % 360 if abs(value) <= 360 else math.nan
    return value if 0 < value < _TOO_LARGE else math.nan
