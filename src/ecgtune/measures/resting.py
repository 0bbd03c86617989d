"""What a hospital's machine prints of a resting ECG, with the reason for whatever is missing."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ecgtune.measures.amplitudes import (
    AMPLITUDES,
    DURATIONS,
    NO_UNIT,
    cornell_mv,
    lead_measures,
    sokolow_lyon_mv,
)
from ecgtune.measures.axes import axis_deg
from ecgtune.measures.marked_beat import MarkedBeat, UnmeasurableError
from ecgtune.measures.repolarisation import Repolarisation, repolarisation

# In place of a beat, the reason why there is none.
BeatOrReason = MarkedBeat | str


def _p_ms(beat: MarkedBeat) -> float:
    onset, end = beat.bounds("p")
    return beat.ms(end - onset)


_MEASURES: dict[tuple[str, ...], Callable] = {
    ("p_ms",): _p_ms,
    ("p_axis_deg",): partial(axis_deg, wave="p"),
    ("qrs_axis_deg",): partial(axis_deg, wave="qrs"),
    ("t_axis_deg",): partial(axis_deg, wave="t"),
    Repolarisation._fields: repolarisation,
    ("sokolow_lyon_mv",): sokolow_lyon_mv,
    ("cornell_mv",): cornell_mv,
}
RESTING = tuple(name for names in _MEASURES for name in names)


class Resting(NamedTuple):
    """The `RESTING` figures, and the reason for each that is NaN."""

    figures: dict[str, float]
    reasons: dict[str, str]


def resting_figures(beat: BeatOrReason) -> Resting:
    figures = dict.fromkeys(RESTING, np.nan)
    if isinstance(beat, str):
        return Resting(figures, dict.fromkeys(RESTING, beat))
    reasons: dict[str, str] = {}
    for names, measure in _MEASURES.items():
        try:
            values = np.atleast_1d(measure(beat))
        except UnmeasurableError as error:
            reasons |= dict.fromkeys(names, str(error))
            continue
        for name, value in zip(names, values, strict=True):
            figures[name] = round(float(value), _decimals(name))
    return Resting(figures, reasons)


def lead_columns(leads: tuple[str, ...], beat: BeatOrReason) -> dict[str, np.ndarray]:
    """Return the table of the leads."""
    if isinstance(beat, str):
        usable = np.zeros(len(leads), bool)
        measures = {name: np.full(len(leads), np.nan) for name in (*AMPLITUDES, *DURATIONS)}
        reasons = [beat] * len(leads)
    else:
        usable = beat.usable
        measures = lead_measures(beat)
        reasons = [_why_empty(beat, lead) for lead in range(len(leads))]
    return {
        "lead": np.array(leads, object),
        "usable": usable,
        # Adding zero turns -0.0 into 0.0.
        **{name: values.round(_decimals(name)) + 0 for name, values in measures.items()},
        "not_measured": np.array(reasons, object),
    }


def reasons_as_text(reasons: dict[str, str]) -> str:
    """Return "a, b: why. c: why", which gives each reason once."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        names.setdefault(reason, []).append(name)
    return ". ".join(f"{', '.join(own)}: {reason}" for reason, own in names.items())


def _why_empty(beat: MarkedBeat, lead: int) -> str:
    if not beat.usable[lead]:
        return "the lead cannot be used"
    if not beat.has_unit[lead]:
        return NO_UNIT
    reasons = {}
    for wave in ("p", "t"):
        try:
            beat.bounds(wave)
        except UnmeasurableError as error:
            reasons[f"{wave}_mv"] = str(error)
    return reasons_as_text(reasons)


def _decimals(name: str) -> int:
    return 3 if name.endswith("_mv") else 1
