"""Events and variability on held-out patients, beside what the databases' annotators said."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import wfdb

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.silences import PAUSE_S
from ecgtune.analysis.stages import Settings
from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.mitdb import BeatRecord, patient_of, read_record
from ecgtune.datasets.numbering import is_held_out
from ecgtune.datasets.records import read_whole
from ecgtune.dsp.gaps import overlaps
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import shipped
from ecgtune.io.recording import Recording
from ecgtune.marks import VENTRICULAR
from ecgtune.measures.events import FEWEST_IN_RUN, find_events
from ecgtune.measures.rhythm import Rhythm
from ecgtune.measures.selection import select_beats
from ecgtune.measures.spans import flagged_runs
from ecgtune.measures.variability import rmssd_ms, sdnn_ms
from ecgtune.methods import DEFAULT_METHOD
from ecgtune.studies.cross_validation.corpus import read_corpus

# Normal beats, and those with a bundle branch block.
_SINUS = ("N", "L", "R")
# A P wave that was not conducted, an artefact like a QRS, and a change in the signal's quality.
_INTERRUPTIONS = ("x", "|", "~")


def rhythm_of_strips(rdb: Path, cinc: Path, rows: Path) -> None:
    table = [
        {"database": database, "group": record.notes[0], **_rhythm(record.recording).figures}
        for database, corpus in (("RDB", rdb), ("CinC 2017", cinc))
        for record in read_corpus(corpus)
        if is_held_out(record.patient)
    ]
    pd.DataFrame(table).to_csv(rows, index=False)


def rhythm_of_holters(mitdb: Path, rows: Path, first_half: list[str]) -> None:
    trained_on = set(map(patient_of, first_half))
    paths = [path for path in record_paths(mitdb) if patient_of(path.name) not in trained_on]
    pd.DataFrame(map(_holter_row, paths)).to_csv(rows, index=False)


def _rhythm(recording: Recording) -> Rhythm:
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        delineation = Delineation(recording, Settings(shipped(DEFAULT_METHOD)))
        beats = delineation.fused
    return Rhythm(delineation, beats, select_beats(beats).clean)


def _holter_row(path: Path) -> dict[str, Any]:
    record = read_record(path)
    rhythm = _rhythm(read_whole(path)[0])
    labels = wfdb.rdann(str(path), "atr")
    nn_ms = _annotated_nn_ms(record)
    strict_nn_ms = np.where(_is_interrupted(record, labels), np.nan, nn_ms)
    row = {
        "record": record.name,
        **rhythm.figures,
        "reference_fibrillation_pct": _annotated_fibrillation_pct(labels, len(record.signal)),
        "reference_sdnn_ms": sdnn_ms(nn_ms),
        "reference_rmssd_ms": rmssd_ms(nn_ms),
        "strict_sdnn_ms": sdnn_ms(strict_nn_ms),
        "strict_rmssd_ms": rmssd_ms(strict_nn_ms),
    }
    events = find_events(rhythm)
    for kind, annotated in _annotated_events(record).items():
        row |= {
            f"{kind}_annotated": len(annotated),
            f"{kind}_found": _count_met(annotated, events[kind]),
            f"{kind}_listed": len(events[kind]),
            f"{kind}_true": _count_met(events[kind], annotated),
        }
    return row


def _annotated_nn_ms(record: BeatRecord) -> np.ndarray:
    is_sinus = np.isin(record.symbols, _SINUS)
    rr_s = np.diff(record.beats) / record.fs
    return np.where(is_sinus[1:] & is_sinus[:-1] & (rr_s <= PAUSE_S), 1000 * rr_s, np.nan)


def _is_interrupted(record: BeatRecord, labels: wfdb.Annotation) -> np.ndarray:
    at = labels.sample[np.isin(labels.symbol, _INTERRUPTIONS)]
    return np.diff(at.searchsorted(record.beats)) > 0


def _annotated_fibrillation_pct(labels: wfdb.Annotation, size: int) -> float:
    """A note such as "(AFIB" starts a rhythm, which lasts until the next."""
    notes = np.array(labels.aux_note, str)
    is_rhythm = np.char.startswith(notes, "(")
    lengths = np.diff(labels.sample[is_rhythm], append=size)
    return 100 * lengths[np.char.startswith(notes[is_rhythm], "(AFIB")].sum() / size


def _annotated_events(record: BeatRecord) -> dict[str, np.ndarray]:
    before_pauses = np.flatnonzero(np.diff(record.beats) > PAUSE_S * record.fs)
    runs = flagged_runs(record.types == VENTRICULAR)
    runs = runs[runs[:, 1] - runs[:, 0] >= FEWEST_IN_RUN]
    return {
        "pause": record.beats[np.add.outer(before_pauses, (0, 1))],
        "ventricular_run": record.beats[runs - (0, 1)],
    }


def _count_met(spans: np.ndarray, others: np.ndarray) -> int:
    """Count the spans whose middle half overlaps another. Two pauses in a row share a beat."""
    quarters = (spans[:, 1] - spans[:, 0]) / 4
    return int(overlaps(others, spans[:, 0] + quarters, spans[:, 1] - quarters).sum())
