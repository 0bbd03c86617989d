"""A recording's heart rate and intervals."""

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.marks import VENTRICULAR, bazett, fridericia
from ecgtune.measures.selection import FEWEST_BEATS, Selection, median

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms", "qtc_fridericia_ms", "qtc_bazett_ms")
# At least this share of the measured beats must have a PR this close to their median.
_LIKE_PR_SHARE, _LIKE_PR_MS = 1 / 3, 30


def intervals_of(beats: FusedBeats, selection: Selection) -> dict[str, float]:
    """Return `heart_rate_bpm` and the `INTERVALS`."""
    rr_ms = _mean_rr_ms(beats, selection.clean)
    qt_ms = usual_interval(beats.ms["qt"], selection)
    return {
        "heart_rate_bpm": 60_000 / rr_ms,
        "pr_ms": usual_pr(beats, selection),
        "qrs_ms": usual_interval(beats.ms["qrs"], selection),
        "qt_ms": qt_ms,
        "qtc_fridericia_ms": float(fridericia(qt_ms, rr_ms)),
        "qtc_bazett_ms": float(bazett(qt_ms, rr_ms)),
    }


def shares_of(beats: FusedBeats, selection: Selection) -> dict[str, float]:
    """Return the percentages of the clean beats that are ventricular, premature and paced."""
    flags = {
        "ventricular_pct": beats.types == VENTRICULAR,
        "premature_pct": beats.premature,
        "paced_pct": beats.paced,
    }
    clean = selection.clean
    return {name: 100 * own[clean].mean() if clean.any() else np.nan for name, own in flags.items()}


def usual_interval(ms: np.ndarray, selection: Selection) -> float:
    """Take the measured beats' median. A wave that most lack is more likely invented in the few."""
    values = ms[selection.measured]
    fewest = 1 if selection.is_reviewed else max(FEWEST_BEATS, len(values) / 2)
    return median(values) if np.isfinite(values).sum() >= fewest else np.nan


def usual_pr(beats: FusedBeats, selection: Selection) -> float:
    pr_ms = usual_interval(beats.ms["pr"], selection)
    return pr_ms if selection.is_reviewed or is_shared_pr(pr_ms, beats, selection) else np.nan


def is_shared_pr(pr_ms: float, beats: FusedBeats, selection: Selection) -> bool:
    """Waves that keep no distance from the QRS are noise, or are not conducted."""
    is_like = abs(beats.ms["pr"][selection.measured] - pr_ms) <= _LIKE_PR_MS
    return bool(is_like.sum() >= _LIKE_PR_SHARE * len(is_like))


def _mean_rr_ms(beats: FusedBeats, clean: np.ndarray) -> float:
    """The mean, as the median of an irregular rhythm is not its rate; between clean beats only."""
    rr_ms = beats.ms["rr"][1:][clean[1:] & clean[:-1]]
    return float(np.nanmean(rr_ms)) if np.isfinite(rr_ms).any() else np.nan
