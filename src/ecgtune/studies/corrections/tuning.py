"""Tuning on some of RDB's ECGs, as if a user had corrected them, and scoring on other patients."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.scores import score_leads
from ecgtune.api.tuner import tune
from ecgtune.datasets.numbering import is_held_out
from ecgtune.delineators.measuring import finished_marks
from ecgtune.delineators.prepared import examples_of
from ecgtune.errors import EcgtuneError, EcgtuneWarning
from ecgtune.io.model_files import Model, shipped
from ecgtune.io.read_intervals import Measured
from ecgtune.io.recording import Annotated
from ecgtune.marks import T_OFF, intervals_ms
from ecgtune.measures.selection import median
from ecgtune.scoring.boundaries import boundary_f1, count_boundaries
from ecgtune.studies.benchmark.scoring import F1_MS
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.training import wavelet

UNTUNED, TUNED, DEFAULT = "before tuning", "tuned", "the default U-Net"
ON_QT, WAVELET = "tuned on the QT alone", "the wavelet method, tuned"
USUAL, EARLY = "RDB's marks", "T ends 30 ms early"
_EARLY_MS = 30
# The other ways of tuning are tried once, at the count that is nearest to this.
_TYPICAL_COUNT = 20

Row = dict[str, Any]

log = logging.getLogger(__name__)


def corrections_tuning(
    corpus: Path, start: Path, scores: Path, counts: list[int], users: int, leads: list[str],
    evaluations: int,
) -> None:  # fmt: skip
    """Each user draws other ECGs, and corrects more and more of them.

    The wavelet method, for comparison, searches from `start` for this many `evaluations`.
    """
    records = [_with_marks_of(record, leads) for record in read_corpus(corpus)]
    pool = [record for record in records if not is_held_out(record.patient)]
    if max(counts) > len(pool):
        raise EcgtuneError(f"only {len(pool)} ECGs can be corrected; lower corrections.counts")
    test = [record for record in records if is_held_out(record.patient)]
    draws = [np.random.default_rng(user).permutation(len(pool)) for user in range(users)]
    usual = [[pool[k] for k in drawn[: max(counts)]] for drawn in draws]
    early = [[*map(_read_early, drawn)] for drawn in usual]
    typical = min(counts, key=lambda count: abs(count - _TYPICAL_COUNT))

    judge = _Judge(test, USUAL)
    rows = [judge.row(DEFAULT, shipped("unet")), *_tuned_rows(judge, TUNED, usual, counts)]
    judge = _Judge([*map(_read_early, test)], EARLY)
    rows += [judge.row(UNTUNED, shipped("unet")), *_tuned_rows(judge, TUNED, early, counts)]
    printouts = [[*map(_qt_alone, drawn[:typical])] for drawn in early]
    rows += _tuned_rows(judge, ON_QT, printouts, [typical])
    examples = [example for record in early[0][:typical] for example in examples_of(record)]
    searched = wavelet.fit(examples, Model.load(start), evaluations=evaluations)
    rows.append(judge.row(WAVELET, searched) | {"corrected": typical})
    pd.DataFrame(rows).to_csv(scores, index=False)


class _Judge:
    """Scores models against one reader's marks of the held-out patients."""

    def __init__(self, records: Sequence[Annotated], reader: str) -> None:
        self._reader = reader
        self._examples = [example for record in records for example in examples_of(record)]
        self._known: dict[tuple, Row] = {}

    def row(self, name: str, model: Model) -> Row:
        # Most users of the usual marks keep the start, which need not be scored again.
        key = tuple(item for item in model.values.items() if item[1])
        if key not in self._known:
            self._known[key] = self._scored(model)
        return {"model": name, **self._known[key], "reader": self._reader}

    def _scored(self, model: Model) -> Row:
        leads = [
            (e.lead.clean.to_input(e.marks), finished_marks(e.lead, model), e.lead.clean.fs)
            for e in self._examples
        ]
        scores = score_leads(leads)
        close = scores.marks.set_index("mark")["within_20ms_pct"]
        counts = np.sum([count_boundaries(*lead, F1_MS) for lead in leads], axis=0)
        return {
            "cost_ms": scores.cost_ms,
            "within_20ms_pct": np.average(close, weights=scores.marks["annotated"]),
            "t_off_within_20ms_pct": close["t_off"],
            "f1_pct": 100 * np.nanmean(boundary_f1(counts)),
        }


def _tuned_rows(
    judge: _Judge, name: str, users: Sequence[Sequence[Annotated | Measured]], counts: list[int]
) -> Iterator[Row]:
    for user, drawn in enumerate(users):
        for count in counts:
            with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
                tuned = tune(drawn[:count], seed=user)
            row = judge.row(name, tuned.model) | {"corrected": count, "helped": tuned.helped}
            log.info("%s", row)
            yield row


def _with_marks_of(record: Annotated, leads: list[str]) -> Annotated:
    names = record.recording.leads
    return replace(record, marks={k: own for k, own in record.marks.items() if names[k] in leads})


def _read_early(record: Annotated) -> Annotated:
    marks = {k: own.copy() for k, own in record.marks.items()}
    for own in marks.values():
        own[:, T_OFF] -= _EARLY_MS * record.recording.fs / 1000
    return replace(record, marks=marks)


def _qt_alone(record: Annotated) -> Measured:
    qt_ms = median(intervals_ms(np.vstack([*record.marks.values()]), record.recording.fs)["qt"])
    return Measured(record.recording, {"qt": qt_ms} if qt_ms > 0 else {})
