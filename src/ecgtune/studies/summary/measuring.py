"""`summarize` on RDB's resting ECGs and CinC 2017's hand-held strips, beside what people said of them."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.stages import Settings
from ecgtune.datasets.numbering import is_held_out
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import Model, shipped
from ecgtune.io.read import as_recording
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import intervals_ms, no_marks
from ecgtune.measures.selection import median
from ecgtune.measures.summary import Summary
from ecgtune.measures.verdict import FEATURE_REASONS
from ecgtune.methods import DEFAULT_METHOD
from ecgtune.studies.cross_validation.corpus import read_corpus

RESTING, ONE_LEAD, HAND_HELD = "RDB, 12 leads", "RDB, lead I", "CinC 2017"
# Delineating every median beat too would take as long again.
_MEDIAN_BEAT_EVERY = 3


def summary_training(rdb: Path, cinc: Path, rows: Path, most: dict[str, int]) -> None:
    """Summarize at `most` so many training patients of each database, with every threshold at zero."""
    lenient = Model("verdict", dict.fromkeys(FEATURE_REASONS, 0.0))
    table = []
    for database, corpus in ((RESTING, rdb), (HAND_HELD, cinc)):
        records = [record for record in read_corpus(corpus) if not is_held_out(record.patient)]
        for k in np.linspace(0, len(records) - 1, min(most[corpus.stem], len(records))).astype(int):
            table.append(_row(records[k], database, summary_of(records[k].recording, lenient)))
    pd.DataFrame(table).to_csv(rows, index=False)


def summary_held_out(rdb: Path, cinc: Path, model: Path, rows: Path) -> None:
    thresholds = Model.load(model)
    table = []
    for number, record in enumerate(held_out(rdb)):
        summary = summary_of(record.recording, thresholds)
        marks = no_marks(0) if number % _MEDIAN_BEAT_EVERY else summary.median_beats_own_marks[None]
        table.append(_row(record, RESTING, summary) | _intervals("median_beat", marks, record))
        one_lead = as_recording(record.recording, leads="i")
        table.append(_row(record, ONE_LEAD, summary_of(one_lead, thresholds)))
    table += [
        _row(record, HAND_HELD, summary_of(record.recording, thresholds))
        for record in held_out(cinc)
    ]
    pd.DataFrame(table).to_csv(rows, index=False)


def held_out(corpus: Path) -> Iterator[Annotated]:
    return (record for record in read_corpus(corpus) if is_held_out(record.patient))


def summary_of(recording: Recording, thresholds: Model) -> Summary:
    return Summary(delineation_of(recording), thresholds.values)


def delineation_of(recording: Recording) -> Delineation:
    """The leads are fused here too, since that can warn."""
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        delineation = Delineation(recording, Settings(shipped(DEFAULT_METHOD)))
        _ = delineation.fused
    return delineation


def _row(record: Annotated, database: str, summary: Summary) -> dict[str, Any]:
    marked = [marks for marks in record.marks.values() if len(marks)]
    reference = fuse_marks(marked, record.recording.fs) if marked else no_marks(0)
    return {
        **summary.row,
        **summary.features,
        **_intervals("reference", reference, record),
        "recording": record.patient,
        "database": database,
        "group": record.notes[0],
        "is_pr_from_median_beat": summary.is_pr_from_median_beat
        and not np.isnan(summary.row["pr_ms"]),
    }


def _intervals(source: str, marks: np.ndarray, record: Annotated) -> dict[str, float]:
    intervals = intervals_ms(marks, record.recording.fs)
    return {f"{source}_{name}_ms": median(ms) for name, ms in intervals.items()}
