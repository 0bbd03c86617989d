"""What `tune` learns from, a recording's marks or its intervals, beside a model's own."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ecgtune.api.analysis import analyze
from ecgtune.api.scores import Comparison, Scores, cost_of_leads, score_leads, without_beats
from ecgtune.delineators.measuring import finished_marks
from ecgtune.delineators.prepared import examples_of
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.read_intervals import Measured
from ecgtune.io.recording import Annotated
from ecgtune.marks import no_marks
from ecgtune.scoring.intervals import interval_errors
from ecgtune.scoring.tally import CAP_MS
from ecgtune.training.offsets import Lags, lags_of_intervals, lags_of_marks


@dataclass(frozen=True)
class MarksCompared:
    leads: list[Comparison]

    @cached_property
    def cost_ms(self) -> float:
        return cost_of_leads(self.leads)

    def lags(self) -> Lags:
        return lags_of_marks(self.leads)

    def has_findings(self) -> bool:
        return any(len(marks) for _, marks, _ in self.leads)


@dataclass(frozen=True)
class IntervalsCompared:
    """`pairs` has the columns of `Scores.pairs`."""

    pairs: pd.DataFrame

    @cached_property
    def cost_ms(self) -> float:
        """As for marks: the absolute error is capped, and a miss costs the cap."""
        return float(np.fmin(abs(self._longer_ms()), CAP_MS).mean())

    def lags(self) -> Lags:
        return lags_of_intervals(dict(zip(self.pairs["interval"], self._longer_ms(), strict=True)))

    def has_findings(self) -> bool:
        return bool(self.pairs["found_ms"].notna().any())

    def _longer_ms(self) -> np.ndarray:
        return (self.pairs["reference_ms"] - self.pairs["found_ms"]).to_numpy()


Compared = MarksCompared | IntervalsCompared


class Reference:
    """One recording. Marks are compared lead by lead, and intervals with those of its summary."""

    def __init__(self, record: Annotated | Measured) -> None:
        self.record = record
        self.examples = examples_of(record) if isinstance(record, Annotated) else []

    def compared_with(self, model: Model) -> Compared:
        if isinstance(self.record, Measured):
            return IntervalsCompared(_interval_pairs(self.record, model))
        leads = (
            (e.lead.clean.to_input(e.marks), finished_marks(e.lead, model), e.lead.clean.fs)
            for e in self.examples
        )
        return MarksCompared([without_beats(lead, self.record.unreviewed) for lead in leads])


def scores_of(recordings: Sequence[Compared]) -> Scores:
    """Pool the statistics. In the cost, every recording counts alike."""
    leads = [lead for own in recordings if isinstance(own, MarksCompared) for lead in own.leads]
    scores = score_leads(leads or [(no_marks(0), no_marks(0), 1.0)])
    if given := [own.pairs for own in recordings if isinstance(own, IntervalsCompared)]:
        pairs = pd.concat([scores.pairs, *given] if leads else given, ignore_index=True)
        scores = replace(scores, pairs=pairs, intervals=interval_errors(pairs))
    return replace(scores, cost_ms=float(np.mean([own.cost_ms for own in recordings])))


def _interval_pairs(record: Measured, model: Model) -> pd.DataFrame:
    # The recording is analysed for each model, and would repeat its warnings.
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        row = analyze(record.recording, params=model).measures.row
    return pd.DataFrame(
        {
            "interval": list(record.ms),
            "beat": np.nan,
            "reference_ms": list(record.ms.values()),
            "found_ms": [row[f"{name}_ms"] for name in record.ms],
        }
    )
