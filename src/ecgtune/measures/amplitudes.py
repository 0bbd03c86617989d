"""Each lead's waves by their clinical names, and the voltages that add them up."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ecgtune.measures.marked_beat import MarkedBeat, UnmeasurableError

AMPLITUDES = ("p_mv", "q_mv", "r_mv", "s_mv", "r2_mv", "st_j_mv", "st_60_mv", "t_mv")
DURATIONS = ("q_ms", "r_ms")
NO_UNIT = "the unit is unknown; give it with --units (units in Python)"
# The least area of a wave in GE's 12SL program, 160 µV ms.
_LEAST_AREA_MV_MS = 0.16
# A fifth of a millimetre on paper, below which nobody reads a wave.
_LEAST_MV = 0.02
# In a noisy lead, a wave must also reach this many SDs of the median beat's noise.
_LEAST_SDS = 4
_RIPPLE_MV = 0.05
_ST_MS = 60


class Deflection(NamedTuple):
    """A part of the QRS on one side of the isoelectric level. It starts and ends between samples."""

    mv: float
    start: float
    end: float


_ABSENT = Deflection(0, 0, 0)


def lead_measures(beat: MarkedBeat) -> dict[str, np.ndarray]:
    """Return the `AMPLITUDES` and `DURATIONS` of every lead."""
    j_point = beat.bounds("qrs")[1]
    waves = [_named(_deflections(beat, lead)) for lead in range(len(beat.names))]
    measures = {f"{name}_mv": np.array([own[name].mv for own in waves], float) for name in waves[0]}
    for name in ("q", "r"):
        measures[f"{name}_ms"] = np.array([beat.ms(w[name].end - w[name].start) for w in waves])
    measures["st_j_mv"] = beat.at(j_point)
    measures["st_60_mv"] = beat.at(j_point + beat.samples(_ST_MS))
    for wave in ("p", "t"):
        measures[f"{wave}_mv"] = np.full(len(waves), np.nan)
        with suppress(UnmeasurableError):
            measures[f"{wave}_mv"] = _largest(beat.between(*beat.bounds(wave)))
    known = beat.usable & beat.has_unit
    return {name: np.where(known, measures[name], np.nan) for name in (*AMPLITUDES, *DURATIONS)}


def sokolow_lyon_mv(beat: MarkedBeat) -> float:
    v1, v5, v6 = _heights(beat, "V1", "V5", "V6")
    return max(*v5, *v6) - min(v1)


def cornell_mv(beat: MarkedBeat) -> float:
    avl, v3 = _heights(beat, "aVL", "V3")
    return max(avl) - min(v3)


def _heights(beat: MarkedBeat, *names: str) -> list[list[float]]:
    """Return zero and the heights of the QRS's waves, for each of these leads."""
    if absent := [name for name in names if name not in beat.names]:
        raise UnmeasurableError(f"no lead is named {' or '.join(absent)}")
    leads = [beat.names.index(name) for name in names]
    if not beat.has_unit[leads].all():
        raise UnmeasurableError(NO_UNIT)
    if bad := [beat.names[k] for k in leads if not beat.usable[k]]:
        raise UnmeasurableError(f"{' and '.join(bad)} cannot be used")
    return [[0, *(wave.mv for wave in _deflections(beat, lead))] for lead in leads]


def _largest(wave: np.ndarray) -> np.ndarray:
    return wave[abs(wave).argmax(axis=0), np.arange(wave.shape[1])]


def _deflections(beat: MarkedBeat, lead: int) -> list[Deflection]:
    """Cut one lead's QRS where it crosses the isoelectric level. The waves alternate in sign."""
    qrs = beat.between(*beat.bounds("qrs"))[:, lead]
    last_before = np.flatnonzero(np.diff(qrs > 0))
    crossings = last_before + qrs[last_before] / (qrs[last_before] - qrs[last_before + 1])
    edges = [0, *crossings, len(qrs) - 1]
    least_area = beat.samples(_LEAST_AREA_MV_MS)
    least_mv = max(_LEAST_MV, _LEAST_SDS * beat.noise[lead])
    waves: list[Deflection] = []
    for part, start, end in zip(np.split(qrs, last_before + 1), edges, edges[1:], strict=False):
        mv = part[abs(part).argmax()]
        if abs(mv) < least_mv or abs(part.sum()) < least_area:
            continue
        # The global onset is the earliest lead's, and another lead may lie flat long after it.
        start = max(start, np.ceil(start) + (abs(part) >= _LEAST_MV / 2).argmax() - 1)
        if waves and waves[-1].mv * mv > 0:
            notched = waves.pop()
            mv, start = max(notched.mv, mv, key=abs), notched.start
        waves.append(Deflection(mv, start, end))
    # A ripple at the start must not turn the main R wave into an R′.
    if len(waves) > 2 and 0 < waves[0].mv < _RIPPLE_MV and waves[2].mv > -waves[1].mv:
        waves.pop(0)
    # An S wave that rises straight into an elevated ST segment is followed by no R wave.
    if len(waves) > 1 and 0 < waves[-1].mv < min(qrs[-1] + least_mv, -waves[-2].mv):
        waves.pop()
    return waves


def _named(waves: list[Deflection]) -> dict[str, Deflection]:
    """A QS complex is both the Q and the S wave. Of several S or R′ waves, the largest counts."""
    q = waves[0] if waves and waves[0].mv < 0 else _ABSENT
    upward = [wave for wave in waves if wave.mv > 0]
    if not upward:
        return {"q": q, "r": _ABSENT, "s": q, "r2": _ABSENT}
    s = min([_ABSENT, *waves[waves.index(upward[0]) :]])
    return {"q": q, "r": upward[0], "s": s, "r2": max([_ABSENT, *upward[1:]])}
