"""Whether a recording's figures can be trusted. Nothing here is about the patient's health."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ecgtune.analysis.fused import RATING_DECIMALS, FusedBeats
from ecgtune.analysis.plausibility import PLAUSIBLE_BPM
from ecgtune.marks import SUPRAVENTRICULAR
from ecgtune.measures.intervals import usual_interval
from ecgtune.measures.selection import FEWEST_BEATS, Selection, median

VERDICTS = ("unusable", "check", "good")
# Each feature runs from 0 to 1. Below its threshold, in the model `verdict`, it gives this reason.
FEATURE_REASONS = {
    "clean_share": "many beats are too noisy to measure",
    "quality": "the signal is noisy",
    "confidence": "the end of the T wave is uncertain",
}
_USABLE_SHARE = 0.25
_SAME_PR_MS = 20
# The share of the measured beats that must have the row's PR.
_STEADY_SHARE = 2 / 3


class Verdict(NamedTuple):
    verdict: str
    reason: str


def features_of(beats: FusedBeats, selection: Selection) -> dict[str, float]:
    """Return the features in `FEATURE_REASONS`; one that is unknown is 0."""
    # The first and the last beat are often cut off, which is no fault of the signal.
    inner = selection.clean[1:-1]
    features = {
        "clean_share": inner.sum() / max(len(inner), 1),
        "quality": median(beats.quality),
        "confidence": median(beats.confidence[selection.measured]),
    }
    return {name: round(float(np.fmax(own, 0)), RATING_DECIMALS) for name, own in features.items()}


def judge(
    beats: FusedBeats, selection: Selection, figures: Mapping[str, float],
    features: Mapping[str, float], thresholds: Mapping[str, float], speed: float,
) -> Verdict:  # fmt: skip
    """The heart works `speed` times faster than a person's."""
    if reason := _why_unusable(selection):
        return Verdict("unusable", reason)
    reasons = (
        reason for name, reason in FEATURE_REASONS.items() if features[name] < thresholds[name]
    )
    if reason := _why_incomplete(selection, figures, speed) or next(reasons, ""):
        return Verdict("check", reason)
    if _has_unsteady_pr(beats, selection, figures["pr_ms"], speed):
        return Verdict("check", "the PR varies, or many beats show no P wave")
    if speed != 1:
        return Verdict("check", "the wave marks of animals are not validated")
    return Verdict("good", f"measured on {counted(selection)}")


def counted(selection: Selection) -> str:
    return f"{selection.measured.sum()} of {len(selection.measured)} beats"


def _has_unsteady_pr(beats: FusedBeats, selection: Selection, pr_ms: float, speed: float) -> bool:
    """Waves of flutter or fibrillation that were taken for P waves seldom keep their distance."""
    if np.isnan(pr_ms):
        return not np.isnan(usual_interval(beats.ms["pr"], selection))
    distances_ms = abs(beats.ms["pr"][selection.measured] - pr_ms)
    return (distances_ms <= _SAME_PR_MS / speed).mean() < _STEADY_SHARE


def _why_unusable(selection: Selection) -> str:
    if not len(selection.clean):
        return "no beats were found"
    if len(selection.clean) < FEWEST_BEATS:
        return "too few beats were found"
    if selection.measured.sum() < FEWEST_BEATS or selection.clean.mean() < _USABLE_SHARE:
        return "too few beats are clean enough to measure"
    return ""


def _why_incomplete(selection: Selection, figures: Mapping[str, float], speed: float) -> str:
    if selection.dominant_type != SUPRAVENTRICULAR:
        return "the intervals come from ventricular, paced or unknown beats"
    if np.isnan(figures["qt_ms"] + figures["qrs_ms"]):
        return "most beats have no clear QRS or T wave"
    if np.isnan(figures["heart_rate_bpm"]):
        return "no two clean beats follow each other"
    if not PLAUSIBLE_BPM[0] <= figures["heart_rate_bpm"] / speed <= PLAUSIBLE_BPM[1]:
        return "the heart rate is so extreme that the sampling rate or the species may be wrong"
    return ""
