"""The resting measures at our marks, and at those that people made."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.stages import Settings
from ecgtune.datasets import ludb
from ecgtune.datasets.numbering import is_held_out
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import shipped
from ecgtune.io.recording import Annotated
from ecgtune.marks import QRS_OFF, QRS_ON
from ecgtune.measures.amplitudes import AMPLITUDES, DURATIONS
from ecgtune.measures.marked_beat import MarkedBeat
from ecgtune.measures.median_beat import marks_on, median_beat
from ecgtune.measures.resting import RESTING, BeatOrReason, lead_columns, resting_figures
from ecgtune.measures.summary import Summary
from ecgtune.methods import DEFAULT_METHOD
from ecgtune.studies.cross_validation.corpus import read_corpus

SAME_READING, SINGLE_BEATS = "median beat", "single beats"
# What GE's figures are compared with, besides the axes.
_INTERVALS = ("heart_rate_bpm", "qrs_ms", "qt_ms")
_COLUMNS = ("recording", "measure", "read_on", "ours", "reference")


def resting_values(rdb: Path, rows: Path) -> None:
    """Write a row for each measure of each held-out ECG, or of each of its leads."""
    table = []
    for record in read_corpus(rdb):
        if is_held_out(record.patient):
            table += [(record.patient, *row) for row in _compared(_in_microvolts(record))]
    pd.DataFrame(table, columns=_COLUMNS).to_csv(rows, index=False)


def ludb_axes(corpus: Path, axes: Path) -> None:
    """The shipped networks trained on LUDB, so its axes are read at the cardiologists' marks."""
    rows = [
        (record.patient, label, resting_figures(_reference_beat(record)).figures["qrs_axis_deg"])
        for record in read_corpus(corpus)
        if (label := ludb.axis_class(record.notes))
    ]
    pd.DataFrame(rows, columns=["recording", "class", "qrs_axis_deg"]).to_csv(axes, index=False)


def _in_microvolts(record: Annotated) -> Annotated:
    return replace(record, recording=replace(record.recording, units=("uV",)))


def _compared(record: Annotated) -> Iterator[tuple[str, str, float, float]]:
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        delineation = Delineation(record.recording, Settings(shipped(DEFAULT_METHOD)))
        summary = Summary(delineation, shipped("verdict").values)
        row = summary.row
    reference = _reference_beat(record)
    ours, theirs = (
        lead_columns(record.recording.leads, beat) for beat in (summary.marked_beat, reference)
    )
    for name in (*AMPLITUDES, *DURATIONS):
        yield from (
            (name, SAME_READING, *pair) for pair in zip(ours[name], theirs[name], strict=True)
        )
    figures = resting_figures(reference).figures
    yield from ((name, SAME_READING, row[name], figures[name]) for name in RESTING)
    yield from ((name, SINGLE_BEATS, row[name], mv) for name, mv in _plain_voltages(record).items())
    yield from ((name, SINGLE_BEATS, row[name], np.nan) for name in _INTERVALS)


def _whole_beats(record: Annotated) -> np.ndarray:
    """Return the reference marks of all leads together, for the beats with a whole QRS."""
    marks = fuse_marks(list(record.marks.values()), record.recording.fs)
    return marks[marks[:, QRS_ON] < marks[:, QRS_OFF]]


def _reference_beat(record: Annotated) -> BeatOrReason:
    """Make a median beat from the reference marks alone. A mark needs half of the beats."""
    recording = record.recording
    marks = _whole_beats(record)
    if (usual := median_beat(recording.signal, marks, np.ones(len(marks), bool))) is None:
        return "too few beats are marked"
    shared = np.where(np.isnan(marks).mean(axis=0) > 0.5, np.nan, marks_on(usual, marks))
    return MarkedBeat.of(recording, usual.cycle, shared, recording.fs)


def _plain_voltages(record: Annotated) -> dict[str, float]:
    """Read the highest and lowest sample of each QRS, as a check that shares no code with ours."""
    spans = _whole_beats(record)[:, [QRS_ON, QRS_OFF]].astype(int)
    if not len(spans):
        return {}
    mv = record.recording.signal / 1000
    complexes = [mv[onset : end + 1] - mv[onset] for onset, end in spans]
    leads = record.recording.leads
    r = dict(zip(leads, np.median([qrs.max(axis=0) for qrs in complexes], axis=0), strict=True))
    s = dict(zip(leads, np.median([qrs.min(axis=0) for qrs in complexes], axis=0), strict=True))
    return {"sokolow_lyon_mv": max(r["v5"], r["v6"]) - s["v1"], "cornell_mv": r["avl"] - s["v3"]}
