"""The summary on abnormal shapes: how often it is right, and how often wrong and yet `good`.

Synthetic shapes are scored by the final model, and real ones by a fold's that has not seen the patient.
"""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import wfdb

from ecgtune.api.analysis import analyze
from ecgtune.datasets import ludb, qtdb
from ecgtune.datasets.records import read_whole
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import QRS_ON, T_OFF, T_PEAK, intervals_ms
from ecgtune.measures.selection import median
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.cross_validation.synthetic import resting_leads
from ecgtune.studies.cross_validation.synthetic_shapes import SHAPES, shapes_of

_CLOSE_MS = {"pr": 25, "qrs": 25, "qt": 40}
_STRIP_S = 10
_PRE_EXCITED, _ITS_PATIENT = "230", "sel230"
# The record has no wave marks. A QRS is wide above this (Surawicz et al. 2009).
_WIDE_QRS_MS = 110

# The shortest and the longest right value of each interval. NaN says that there must be none.
Limits = dict[str, tuple[float, float]]


class Strip(NamedTuple):
    case: str
    patient: str
    recording: Recording
    limits: Limits


def benchmark_synthetic_shapes(corpus: Path, model: Path, scores: Path, seed: int) -> None:
    random = np.random.default_rng(seed)
    strips = (
        Strip(
            case,
            record.patient,
            replace(record.recording, signal=lead.signal[:, None]),
            limits_of(lead.marks, lead.fs, SHAPES[case][1]),
        )
        for record in resting_leads(corpus)
        for case, lead in shapes_of(record, random)
    )
    _scored(strips, [model]).rename(columns={"case": "synthetic case"}).to_csv(scores, index=False)


def benchmark_real_shapes(
    qtdb_corpus: Path, ludb_corpus: Path, qtdb_folder: Path, mitdb_folder: Path,
    models: list[Path], scores: Path,
) -> None:  # fmt: skip
    strips = [
        *(strip for record in read_corpus(qtdb_corpus) for strip in _of_qtdb(record, qtdb_folder)),
        *(strip for record in read_corpus(ludb_corpus) for strip in _of_ludb(record)),
        *_of_pre_excitation(mitdb_folder / _PRE_EXCITED),
    ]
    _scored(strips, models).to_csv(scores, index=False)


def is_right(row: pd.Series, limits: Limits) -> bool:
    return all(
        np.isnan(row[f"{name}_ms"]) if np.isnan(low) else low <= row[f"{name}_ms"] <= high
        for name, (low, high) in limits.items()
    )


def limits_of(marks: np.ndarray, fs: float, judged: Iterable[str]) -> Limits:
    usual = {name: median(ms) for name, ms in intervals_ms(marks, fs).items()}
    return {name: (usual[name] - _CLOSE_MS[name], usual[name] + _CLOSE_MS[name]) for name in judged}


def _scored(strips: Iterable[Strip], models: list[Path]) -> pd.DataFrame:
    loaded = [*map(Model.load, models)]
    rows = []
    for case, patient, recording, limits in strips:
        unseen = next(model for model in loaded if patient not in model.provenance["patients"])
        with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
            row = analyze(recording, params=unseen).summary.iloc[0]
        right = is_right(row, limits)
        rows.append((case, patient, 100 * right, 100 * (not right and row["verdict"] == "good")))
    cases = pd.DataFrame(rows, columns=["case", "patient", "right", "misleading"])
    columns = {
        "patients": ("patient", "nunique"),
        "strips": ("patient", "size"),
        "right, %": ("right", "mean"),
        "wrong and good, %": ("misleading", "mean"),
    }
    return cases.groupby("case", sort=False).agg(**columns).round().reset_index()


def _of_qtdb(record: Annotated, folder: Path) -> Iterator[Strip]:
    """The cardiologists marked one peak to a T wave, so ecgpuwave says which leads have two."""
    whole, path = record.recording, folder / record.recording.name
    marks = record.marks[0][~np.isnan(record.marks[0][:, QRS_ON] + record.marks[0][:, T_OFF])]
    if not len(marks):
        return
    start = max(int(marks[0, QRS_ON] - whole.fs), 0)
    stop = start + round(3 * _STRIP_S * whole.fs)
    limits = limits_of(marks[marks[:, QRS_ON] < stop], whole.fs, ["qt"])
    has_u_waves = wfdb.rdann(str(path), "q1c").symbol.count("u") > len(marks) / 2
    for k, name in enumerate(whole.leads):
        lead = replace(whole, signal=whole.signal[start:stop, [k]], leads=(name,))
        if _has_two_peaks(path, f"pu{k}"):
            yield Strip("QTDB, two-peaked T: QT", record.patient, lead, limits)
        if has_u_waves:
            yield Strip("QTDB, U wave: QT", record.patient, lead, limits)


def _has_two_peaks(path: Path, annotator: str) -> bool:
    if (first := qtdb.stored_marks(path, annotator)) is None:
        return False
    last = qtdb.stored_marks(path, annotator, last_peak=True)
    return last is not None and (last[:, T_PEAK] > first[:, T_PEAK]).mean() > 0.5


def _of_ludb(record: Annotated) -> Iterator[Strip]:
    recording = record.recording
    if ludb.is_fibrillating(record.notes):
        yield Strip("LUDB, fibrillation: no PR", record.patient, recording, {"pr": (np.nan,) * 2})
    elif any(note.startswith("I degree AV block") for note in record.notes):
        marks = fuse_marks([own for own in record.marks.values() if len(own)], recording.fs)
        limits = limits_of(marks, recording.fs, ["pr"])
        yield Strip("LUDB, first-degree block: PR", record.patient, recording, limits)


def _of_pre_excitation(path: Path) -> Iterator[Strip]:
    """Yield the start of each episode that is long enough, with a delta wave and without."""
    if not path.with_suffix(".atr").exists():
        return
    whole, _ = read_whole(path)
    labels = wfdb.rdann(str(path), "atr")
    cases = {
        "(PREX": ("MIT-BIH 230, delta wave: a wide QRS", (_WIDE_QRS_MS, np.inf)),
        "(N": ("MIT-BIH 230, no delta wave: a narrow QRS", (0, _WIDE_QRS_MS)),
    }
    changes = np.flatnonzero(np.array(labels.symbol) == "+")
    lengths = np.diff(labels.sample[changes], append=len(whole.signal))
    size = round(_STRIP_S * whole.fs)
    for change in changes[lengths >= size]:
        case, widths = cases[labels.aux_note[change].strip("\0")]
        strip = replace(whole, signal=whole.signal[labels.sample[change] :][:size])
        yield Strip(case, _ITS_PATIENT, strip, {"qrs": widths})
