"""Figures that no person's heart gives, as a table that the editor's script can read too.

A wrong sampling rate scales every interval alike, which no age or disease does. A newborn's narrow
QRS comes with a normal QTc, and the short QT syndrome with a normal QRS and rate.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Limit(NamedTuple):
    """It is broken if all the figures in `below` and `above` lie beyond their values."""

    below: dict[str, float]
    above: dict[str, float]
    reason: str


_TOO_SHORT = (
    "the intervals are too short for a person: the sampling rate may be given too high, "
    "or it is an animal's ECG"
)
_TOO_LONG = "the intervals are too long for a person: the sampling rate may be given too low"
LIMITS = (
    Limit({"qrs_ms": 60, "qtc_bazett_ms": 350}, {}, _TOO_SHORT),
    # A bundle branch block, at twice its speed, has a QRS of normal width.
    Limit({"qtc_bazett_ms": 340}, {"heart_rate_bpm": 105}, _TOO_SHORT),
    Limit({"qrs_ms": 35}, {}, _TOO_SHORT),
    Limit({"qtc_bazett_ms": 220}, {}, _TOO_SHORT),
    Limit({"heart_rate_bpm": 60}, {"qrs_ms": 150, "qt_ms": 650}, _TOO_LONG),
    Limit({}, {"qrs_ms": 280}, _TOO_LONG),
    Limit({}, {"qt_ms": 1000}, _TOO_LONG),
)


def broken_limit(figures: Mapping[str, float]) -> str:
    """Return the first broken limit's reason, if there is one. A missing figure breaks none."""
    for below, above, reason in LIMITS:
        is_below = all(figures[name] < value for name, value in below.items())
        if is_below and all(figures[name] > value for name, value in above.items()):
            return reason
    return ""
