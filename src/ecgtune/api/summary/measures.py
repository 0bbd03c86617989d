"""A recording's figures, from the beats that are fit to give them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgtune.api.summary.median_beat import FEWEST_BEATS, MedianBeat
from ecgtune.api.table import bazett, fridericia
from ecgtune.dsp.neighbours import running_median
from ecgtune.io.corrections import REVIEWED, STATUS
from ecgtune.marks import BEAT_TYPES, UNUSABLE_QUALITY, intervals_ms

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms", "qtc_fridericia_ms", "qtc_bazett_ms")
MEASURES = ("heart_rate_bpm", *INTERVALS, "quality", "confidence")
# A rhythm is regular if an RR usually differs from the last by less than this share.
_REGULAR = 0.06
_PREMATURE = 0.8
# Other beats must outnumber the supraventricular ones by this much, which bigeminy does not.
_OUTNUMBERING = 2
# With more leads, fusing them has already cancelled the noise.
_FEW_LEADS = 2
# Two PRs agree if they differ by at most this share.
_AGREEING = 0.2


@dataclass(frozen=True)
class Selection:
    """Flags for each beat. `measured` are the `typical` ones, or those of them that were reviewed."""

    kind: str
    is_regular: bool
    clean: np.ndarray
    typical: np.ndarray
    measured: np.ndarray
    is_reviewed: bool


def select_beats(beats: pd.DataFrame) -> Selection:
    """Find the beats of the dominant kind that are neither noisy nor premature."""
    reviewed = np.isin(beats[STATUS].to_numpy(str), REVIEWED)
    clean = (beats["quality"].to_numpy() > UNUSABLE_QUALITY) | reviewed
    types = beats["beat_type"].to_numpy(str)
    votes = {kind: (types[clean] == kind).sum() for kind in BEAT_TYPES}
    votes["N"] *= _OUTNUMBERING
    kind = max(votes, key=lambda name: votes[name])
    dominant = clean & (types == kind)
    rr = beats["rr_ms"].to_numpy(float, copy=True)
    is_regular = median(abs(np.diff(np.log(rr.clip(1))))) < _REGULAR
    typical = dominant & ~(rr < _PREMATURE * running_median(rr)) if is_regular else dominant
    is_reviewed = bool((reviewed & dominant).any())
    measured = typical
    if is_reviewed:
        measured = reviewed & (typical if (reviewed & typical).any() else dominant)
    return Selection(kind, is_regular, clean, typical, measured, is_reviewed)


def measures_of(
    beats: pd.DataFrame, selection: Selection, usual: MedianBeat | None
) -> dict[str, float]:
    """Return `MEASURES` and `ventricular_pct`."""
    rr_ms = _mean_rr_ms(beats, selection.clean)
    qt_ms = usual_interval(beats["qt_ms"], selection)
    pr_ms = usual_interval(beats["pr_ms"], selection)
    if np.isnan(pr_ms) and usual is not None and not selection.is_reviewed:
        pr_ms = _pr_of_median_beat(beats, selection, usual)
    is_ventricular = beats["beat_type"].to_numpy(str)[selection.clean] == "V"
    tenths = {
        "heart_rate_bpm": 60_000 / rr_ms,
        "pr_ms": pr_ms,
        "qrs_ms": usual_interval(beats["qrs_ms"], selection),
        "qt_ms": qt_ms,
        "qtc_fridericia_ms": fridericia(np.array(qt_ms), np.array(rr_ms)),
        "qtc_bazett_ms": bazett(np.array(qt_ms), np.array(rr_ms)),
        "ventricular_pct": 100 * is_ventricular.mean() if len(is_ventricular) else np.nan,
    }
    return {name: round(float(value), 1) for name, value in tenths.items()} | {
        "quality": round(median(beats["quality"]), 3),
        "confidence": round(median(beats["confidence"].to_numpy()[selection.measured]), 3),
    }


def median(values: pd.Series | np.ndarray) -> float:
    """Return the median of the known values, or NaN."""
    known = np.asarray(values, float)
    known = known[~np.isnan(known)]
    return float(np.median(known)) if len(known) else np.nan


def usual_interval(column: pd.Series, selection: Selection) -> float:
    """Take the measured beats' median. A wave that most lack is more likely invented in the few."""
    values = column.to_numpy(float)[selection.measured]
    fewest = 1 if selection.is_reviewed else max(FEWEST_BEATS, len(values) / 2)
    return median(values) if np.isfinite(values).sum() >= fewest else np.nan


def _pr_of_median_beat(beats: pd.DataFrame, selection: Selection, usual: MedianBeat) -> float:
    """Copies of a beat make flutter waves look like P waves, so some single beats must agree."""
    of_beats = median(beats["pr_ms"].to_numpy(float)[selection.measured])
    if np.isnan(of_beats) or not selection.is_regular or len(usual.cycle.leads) > _FEW_LEADS:
        return np.nan
    own = intervals_ms(usual.marks[None], usual.cycle.fs)["pr"][0]
    return own if abs(own - of_beats) <= _AGREEING * own else np.nan


def _mean_rr_ms(beats: pd.DataFrame, clean: np.ndarray) -> float:
    """The mean, as the median of an irregular rhythm is not its rate; between clean beats only."""
    rr_ms = beats["rr_ms"].to_numpy(float)[1:][clean[1:] & clean[:-1]]
    return float(np.nanmean(rr_ms)) if np.isfinite(rr_ms).any() else np.nan
