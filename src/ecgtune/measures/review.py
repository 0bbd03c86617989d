"""What a person's review does to the choice of beats and to the verdict.

The editor's script follows the same rules, which docs/reviewing.md lists.
"""

from collections.abc import Mapping

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.io.corrections import ACCEPTED, ALL_BEATS, REJECTED, REVIEWED_BEATS
from ecgtune.measures.selection import FEWEST_BEATS, select_beats, select_reviewed_beats
from ecgtune.measures.verdict import Verdict, counted

_TOO_FEW = Verdict("unusable", "too few beats are clean enough to measure")


class Review:
    """`decision` is the one that holds, and `automatic` the verdict before any correction."""

    def __init__(self, beats: FusedBeats, decision: str, automatic: Verdict) -> None:
        self.beats = beats
        self.automatic = automatic
        alone = select_reviewed_beats(beats) if decision == REVIEWED_BEATS else None
        self.decision = ALL_BEATS if decision == REVIEWED_BEATS and not alone else decision
        self.selection = alone or select_beats(beats, self._vouched())

    def verdict(self, figures: Mapping[str, float]) -> Verdict:
        measured = self.selection.measured
        count = counted(self.selection)
        if self.decision == REJECTED:
            return Verdict("unusable", "the reader rejected it")
        if self.decision == ACCEPTED and measured.any():
            return Verdict("good", f"the reader accepted it; measured on {count}")
        if self.decision == REVIEWED_BEATS:
            return _lifted(figures, f"measured on the {count} that were reviewed")
        if _is_most(self.beats.reviewed) and _is_most(self.beats.reviewed[measured]):
            return _lifted(figures, f"measured on {count}, most of them reviewed")
        if self.automatic.verdict == "unusable":
            return self.automatic
        if measured.sum() < FEWEST_BEATS:
            return _TOO_FEW
        if self.automatic.verdict == "check":
            return self.automatic
        if np.isnan(figures["qt_ms"] + figures["qrs_ms"]):
            return Verdict("check", "most beats have no clear QRS or T wave")
        return Verdict("good", f"measured on {count}")

    def _vouched(self) -> np.ndarray | bool:
        """Noisy beats join only where there was no figure that they could move."""
        if self.automatic.verdict != "unusable":
            return False
        if self.decision == ACCEPTED:
            return True
        return self.beats.reviewed & _is_most(self.beats.reviewed)


def _is_most(flags: np.ndarray) -> bool:
    return bool(flags.sum() >= FEWEST_BEATS and 2 * flags.sum() > len(flags))


def _lifted(figures: Mapping[str, float], reason: str) -> Verdict:
    if np.isnan(figures["qt_ms"]):
        return Verdict("check", "no reviewed beat has a QT")
    return Verdict("good", reason)
