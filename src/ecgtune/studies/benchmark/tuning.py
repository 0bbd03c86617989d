"""`tune` as a user would run it, from starts that never saw the readers or their patients."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.tuned import Tuned
from ecgtune.api.tuner import tune
from ecgtune.datasets import qtdb
from ecgtune.delineators.offsets import offsets_in
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Annotated
from ecgtune.studies.cross_validation.corpus import read_corpus, start_of
from ecgtune.training.offsets import with_offsets

_MOST_ECGS = 40
_COLUMNS = (
    "reader", "ECGs", "within 20 ms before, %", "after, %", "T ends before, %", "T ends after, %",
    "T end's offset, ms", "result",
)  # fmt: skip


def benchmark_tuning(corpus: Path, start: Path, comparison: Path) -> None:
    """Tune the wavelet method on LUDB, from the parameters that were tuned on QTDB."""
    table = _tuned(read_corpus(corpus), Model.load(start)).comparison()
    table.set_axis([" ".join(column) for column in table.columns], axis=1).to_csv(comparison)


def benchmark_readers(
    corpora: list[Path], networks: list[Path], qtdb_folder: Path, readers: Path
) -> None:
    """Fit offsets to real readers. `corpora` are QTDB and LUDB.

    `networks` holds one that saw neither, or none if the benchmark has no such U-Net.
    """
    rows = []
    if networks:
        first, single_leads = map(read_corpus, corpora)
        start = with_offsets(Model.load(networks[0]), offsets_in({}))
        second = [own for record in first if (own := _read_again(record, qtdb_folder))]
        cases = {
            "QTDB's first cardiologist": first,
            "QTDB's second cardiologist": second,
            "LUDB's single leads": single_leads,
        }
        rows = [_row(name, records, start) for name, records in cases.items() if len(records) > 1]
    pd.DataFrame(rows, columns=_COLUMNS).round(1).to_csv(readers, index=False)


def _read_again(record: Annotated, folder: Path) -> Annotated | None:
    if (marks := qtdb.stored_marks(folder / record.recording.name, "q2c")) is None:
        return None
    marks -= start_of(record)
    inside = (np.nanmin(marks, axis=1) >= 0) & (
        np.nanmax(marks, axis=1) < len(record.recording.signal)
    )
    return replace(record, marks=dict.fromkeys(record.marks, marks[inside]))


def _row(reader: str, records: list[Annotated], start: Model) -> tuple[Any, ...]:
    """Each patient has one recording, and so lies on one side of every fold."""
    patients = list({record.patient: record for record in records}.values())
    drawn = [patients[k] for k in np.random.default_rng(0).permutation(len(patients))[:_MOST_ECGS]]
    tuned = _tuned(drawn, start)
    sides = [scores.marks.set_index("mark") for scores in (tuned.before, tuned.after)]
    return (
        reader,
        len(drawn),
        *(np.average(side["within_20ms_pct"], weights=side["annotated"]) for side in sides),
        *(side["within_20ms_pct"]["t_off"] for side in sides),
        tuned.model.values["t_off_offset_ms"],
        "start kept" if tuned.kept_start else "tuned",
    )


def _tuned(records: list[Annotated], start: Model) -> Tuned:
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        return tune(records, params=start)
