"""Accuracy on QTDB's second lead by the papers' protocol, and accuracy and time against compression."""

import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.delineators.dtw.method import Aligner, templates_of, windows_of
from ecgtune.delineators.dtw.warping import warp
from ecgtune.delineators.measuring import finished_marks
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.detectors.registry import find_detector
from ecgtune.io.array_files import write_entries
from ecgtune.io.model_files import Model
from ecgtune.marks import ANNOTATED, FS
from ecgtune.scoring import statistics
from ecgtune.scoring.tally import NO_LIMIT, tally_record
from ecgtune.studies.cross_validation.corpus import folds_of, read_corpus
from ecgtune.studies.cross_validation.predictions import Predictions

LEAD = 1
TALLIES_KIND = "tallies by patient"
_TIMED_PATIENTS = 10
_TIMED_BEATS = 25
_REPEATS = 4


def zifan_evaluate(
    corpus: Path, models: list[Path], ecgpuwave: Path, scores: Path, sweep: Path, tallies: Path,
    times: Path, compressions: list[float], folds: int, seed: int, detector: str,
) -> None:  # fmt: skip
    records = read_corpus(corpus)
    by_fold = {int(path.stem): Model.load(path) for path in models}
    fold_of = folds_of(records, folds, seed)
    examples = [examples_of(record, find_detector(detector))[LEAD] for record in records]

    def tally_with(settings: dict[str, float]) -> np.ndarray:
        varied = {
            fold: replace(model, values=model.values | settings) for fold, model in by_fold.items()
        }
        marked = (finished_marks(e.lead, varied[fold_of[e.patient]]) for e in examples)
        return _tallies([e.marks for e in examples], marked)

    found = {"ours": tally_with({})}
    patients = np.array([e.patient for e in examples])
    write_entries(tallies, TALLIES_KIND, [{"tallies": found["ours"], "patients": patients}])
    if (stored := Predictions(ecgpuwave)).covers(records):
        marked = (stored.marks(record)[LEAD] for record in records)
        found["ecgpuwave"] = _tallies([record.marks[LEAD] for record in records], marked)
    described = (_described(tally, method=method) for method, tally in found.items())
    pd.concat(described).to_csv(scores, index=False)
    swept = (_described(tally_with({"compression": c}), compression=c) for c in compressions)
    pd.concat(swept).to_csv(sweep, index=False)
    timed = [e for e in examples[:: max(len(examples) // _TIMED_PATIENTS, 1)] if len(e.lead.beats)]
    work = [_work(by_fold[1], compression, e) for e in timed for compression in compressions]
    pd.DataFrame(work).to_csv(times, index=False)


def _tallies(references: list[np.ndarray], marked: Iterable[np.ndarray]) -> np.ndarray:
    pairs = zip(references, marked, strict=True)
    return np.stack([tally_record(true, [marks], FS, limit_ms=NO_LIMIT) for true, marks in pairs])


def _described(tallies: np.ndarray, **columns: object) -> pd.DataFrame:
    return pd.DataFrame(
        columns
        | statistics.describe(tallies, ANNOTATED)
        | {"beats": statistics.total(tallies, "found")}
    )


def _work(model: Model, compression: float, example: Example) -> dict[str, object]:
    """Return the cells of one beat's cost matrix, and the time for its warping and for all of it."""
    aligner = Aligner(templates_of(model), compression, model.values["stiffness"])
    windows = windows_of(example.lead)[:_TIMED_BEATS]
    queries = [*map(aligner.approximate, windows)]
    seconds = np.empty((_REPEATS, 3))
    for clock in seconds:
        clock[0] = time.process_time()
        for query in queries:
            warp(query, aligner.layers, aligner.stiffness, False)
        clock[1] = time.process_time()
        for window in windows:
            aligner.marks(window)
        clock[2] = time.process_time()
    warping, whole = 1e6 * np.diff(seconds).min(axis=0) / len(windows)
    cells = np.mean([len(query.slopes) for query in queries]) * len(aligner.layers.pieces.slopes)
    about = {"record": example.record, "compression": compression}
    return about | {"cells": float(cells), "warping_us": warping, "beat_us": whole}
