"""One row for a recording, and the measures behind it. Each is worked out when first needed."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.fused import RATING_DECIMALS
from ecgtune.io.corrections import ALL_BEATS
from ecgtune.marks import QRS_ON, WAVES, intervals_ms, no_marks
from ecgtune.measures.doubts import with_doubts
from ecgtune.measures.intervals import (
    INTERVALS,
    intervals_of,
    is_shared_pr,
    shares_of,
    usual_pr,
)
from ecgtune.measures.limits import broken_limit
from ecgtune.measures.marked_beat import MarkedBeat
from ecgtune.measures.median_beat import MedianBeat, marks_on, median_beat
from ecgtune.measures.resting import RESTING, BeatOrReason, reasons_as_text, resting_figures
from ecgtune.measures.review import Review
from ecgtune.measures.rhythm import RHYTHM_COLUMNS, Rhythm
from ecgtune.measures.selection import median, select_beats
from ecgtune.measures.verdict import Verdict, features_of, judge
from ecgtune.version import version

MEASURES = ("heart_rate_bpm", *INTERVALS, "quality", "confidence")
PROVENANCE = {"fs": float, "duration_s": float, "ecgtune_version": str}
COLUMNS = (
    "recording", "beats", *MEASURES, "ventricular_pct", "verdict", "reason", "reviewed",
    "premature_pct", "paced_pct", "bad_leads",
    "decision", "measured_beats", "reviewed_beats",
    *RHYTHM_COLUMNS,
    *RESTING, "not_measured", *PROVENANCE,
)  # fmt: skip
# Starts the names of the columns that follow those, where a file holds its machine's figures.
MACHINE = "machine_"
# With more leads, fusing them has already cancelled the noise.
_FEW_LEADS = 2


class Summary:
    """`thresholds` are the values of the model `verdict`. `corrected` applies any corrections."""

    def __init__(
        self, delineation: Delineation, thresholds: Mapping[str, float], corrected: bool = True
    ) -> None:
        self.delineation = delineation
        self.thresholds = thresholds
        self.beats = delineation.fused if corrected else delineation.automatic
        self.review = None
        if corrected and (corrections := delineation.corrections) is not None:
            self.review = Review(self.beats, corrections.decision, self.automatic.verdict)
        self.selection = self.review.selection if self.review else select_beats(self.beats)
        self.rhythm = Rhythm(delineation, self.beats, self.selection.clean)

    @property
    def automatic(self) -> "Summary":
        """The summary as it is without corrections."""
        return self if self.beats is self.delineation.automatic else self._uncorrected

    @cached_property
    def _uncorrected(self) -> "Summary":
        return Summary(self.delineation, self.thresholds, corrected=False)

    @cached_property
    def row(self) -> dict[str, Any]:
        figures = self.figures
        if self.verdict.verdict == "unusable":
            figures = dict.fromkeys(figures, np.nan)
        confidence = self.beats.confidence[self.selection.measured]
        recording = self.delineation.recording
        resting = resting_figures(self.marked_beat)
        row = {
            "recording": recording.name,
            "beats": len(self.beats),
            **figures,
            "quality": round(median(self.beats.quality), RATING_DECIMALS),
            "confidence": round(median(confidence), RATING_DECIMALS),
            **self.verdict._asdict(),
            "reviewed": self.delineation.is_reviewed,
            "bad_leads": ", ".join(self.delineation.bad_leads),
            "decision": self.review.decision if self.review else ALL_BEATS,
            "measured_beats": int(self.selection.measured.sum()),
            "reviewed_beats": int(self.beats.reviewed.sum()),
            **resting.figures,
            "not_measured": reasons_as_text(resting.reasons | self._rhythm_reasons(figures)),
            "fs": float(recording.fs),
            "duration_s": round(len(recording.signal) / recording.fs, 3),
            "ecgtune_version": version(),
        }
        if self.rhythm.is_pause.any():
            row["reason"] += f"; {self.rhythm.pause_notice}"
        machine = {MACHINE + name: value for name, value in (recording.machine or {}).items()}
        asked = recording.identifiers._asdict() if recording.identifiers else {}
        return {name: row[name] for name in COLUMNS} | machine | asked

    def _rhythm_reasons(self, figures: Mapping[str, float]) -> dict[str, str]:
        empty = [name for name in RHYTHM_COLUMNS if np.isnan(figures[name])]
        if self.verdict.verdict == "unusable":
            return dict.fromkeys(empty, self.verdict.reason)
        return {name: self.rhythm.why_empty(name) for name in empty}

    @cached_property
    def figures(self) -> dict[str, float]:
        """The measures that an unusable recording leaves empty, to a tenth."""
        figures = intervals_of(self.beats, self.selection)
        figures |= shares_of(self.beats, self.selection)
        figures |= self.rhythm.figures
        if self.is_pr_from_median_beat:
            figures["pr_ms"] = self._median_beats_pr_ms
        return {name: round(float(value), 1) for name, value in figures.items()}

    @cached_property
    def features(self) -> dict[str, float]:
        return features_of(self.beats, self.selection)

    @cached_property
    def verdict(self) -> Verdict:
        verdict = self._verdict_without_limits()
        is_judged = verdict.verdict != "unusable" and self.delineation.speed == 1
        if is_judged and (reason := broken_limit(self.figures)):
            return Verdict("check", reason)
        return verdict

    def _verdict_without_limits(self) -> Verdict:
        if self.review and not self.delineation.corrections_fit:
            return Verdict("check", "the corrections may be another recording's")
        if self.review:
            return self.review.verdict(self.figures)
        speed = self.delineation.speed
        verdict = judge(
            self.beats, self.selection, self.figures, self.features, self.thresholds, speed
        )
        return with_doubts(verdict, self.delineation, self.selection, self.figures["pr_ms"])

    @cached_property
    def median_beat(self) -> MedianBeat | None:
        signal = self.delineation.recording.signal
        return median_beat(signal, self.beats.marks, self.selection.typical)

    @cached_property
    def median_beats_own_marks(self) -> np.ndarray:
        """They cost as much as a ten-second recording's, and are seldom needed."""
        if self.review:
            return self.automatic.median_beats_own_marks
        if (usual := self.median_beat) is None:
            return no_marks(1)[0]
        return self.delineation.mark_cycle(usual.cycle, usual.centre)

    @cached_property
    def marks_on_median_beat(self) -> np.ndarray:
        """Marks that span the row's intervals, as samples of the median beat."""
        if self.median_beat is None:
            return no_marks(1)[0]
        usual = marks_on(self.median_beat, self.beats.marks[self.selection.measured])
        if np.isnan(self.figures["pr_ms"]):
            usual[list(WAVES["p"])] = np.nan
        elif self.is_pr_from_median_beat:
            own = self.median_beats_own_marks
            usual[list(WAVES["p"])] = own[list(WAVES["p"])] + usual[QRS_ON] - own[QRS_ON]
        if np.isnan(self.figures["qt_ms"]):
            usual[list(WAVES["t"])] = np.nan
        return usual

    @cached_property
    def marked_beat(self) -> BeatOrReason:
        if self.verdict.verdict == "unusable":
            return self.verdict.reason
        if self.median_beat is None:
            return "too few beats are alike to make a median beat"
        if not self.figures["qrs_ms"] > 0:
            return "most beats have no clear QRS"
        arrays = self.delineation
        cycle, marks = self.median_beat.cycle, self.marks_on_median_beat
        return MarkedBeat.of(arrays.recording, cycle, marks, arrays.human_fs, arrays.bad_leads)

    @cached_property
    def is_pr_from_median_beat(self) -> bool:
        """Copies of a beat make flutter waves look like P waves, so some single beats must agree."""
        selection = self.selection
        has_many_leads = len(self.delineation.leads) > _FEW_LEADS
        if selection.is_reviewed or not selection.is_regular or has_many_leads:
            return False
        # A reader who removes P waves does not want them back.
        if self.review and not self.automatic.is_pr_from_median_beat:
            return False
        of_few = median(self.beats.ms["pr"][selection.measured])
        if np.isnan(of_few) or not np.isnan(usual_pr(self.beats, selection)):
            return False
        return is_shared_pr(self._median_beats_pr_ms, self.beats, selection)

    @property
    def _median_beats_pr_ms(self) -> float:
        return float(intervals_ms(self.median_beats_own_marks[None], self.beats.fs)["pr"][0])
