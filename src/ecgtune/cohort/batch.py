"""Delineating one batch. A recording that fails is noted, and the rest go on."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.cohort.sheet import Entry, printable
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError, EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.read import read_recording
from ecgtune.io.recording import Recording
from ecgtune.library.delineation import delineate
from ecgtune.library.table import bazett

MEASURES = (
    "heart_rate_bpm",
    "pr_ms",
    "qrs_ms",
    "qt_ms",
    "qtc_fridericia_ms",
    "qtc_bazett_ms",
    "quality",
    "confidence",
)


def cohort_batch(batch: Path, beats: Path, recordings: Path) -> None:
    content = json.loads(batch.read_text())
    settings, tables, rows = content["settings"], [], []
    model = choose_model(settings["method"], settings["params"])
    for job in content["jobs"]:
        entry = entry_of(job)
        table, error, notes = _attempt(entry, settings, model)
        rows.append(
            {"recording": entry.recording, **_medians(table), "error": error, "warnings": notes}
        )
        if table is not None and len(table):
            table.attrs = {}
            table.insert(0, "recording", entry.recording)
            tables.append(table)
    (pd.concat(tables) if tables else _no_beats(model)).to_parquet(beats, index=False)
    pd.DataFrame(rows, columns=["recording", "beats", *MEASURES, "error", "warnings"]).to_parquet(
        recordings
    )


def entry_of(job: dict[str, Any]) -> Entry:
    return Entry(job["recording"], job["path"], job["rate"], job["leads"])


def read_entry(entry: Entry, settings: dict[str, Any]) -> Recording:
    if not entry.path:
        raise EcgtuneError("the sheet gives no path; fill it in")
    return read_recording(
        entry.path, entry.fs or settings["fs"], entry.lead_names or settings["leads"]
    )


def _attempt(
    entry: Entry, settings: dict[str, Any], model: Model
) -> tuple[pd.DataFrame | None, str, str]:
    """Return the fused beats or the cause of failure, and any warnings."""
    table, cause = None, ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", EcgtuneWarning)
        try:
            table = delineate(read_entry(entry, settings), params=model, fuse=True)
        except Exception as error:
            cause = str(error) if isinstance(error, EcgtuneError) else repr(error)
    notes = "; ".join(str(w.message) for w in caught if w.category is EcgtuneWarning)
    cause, notes = (
        printable(text.replace(f"{entry.path}: ", "") if entry.path else text)
        for text in (cause, notes)
    )
    return table, cause, notes


def _medians(table: pd.DataFrame | None) -> dict[str, float]:
    if table is None or table.empty:
        return {"beats": 0} | dict.fromkeys(MEASURES, np.nan)
    rr, pr, qrs, qt, qtc, quality, confidence = (
        table[name].to_numpy()
        for name in ("rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms", "quality", "confidence")
    )
    columns = (60_000 / rr, pr, qrs, qt, qtc, bazett(qt, rr), quality, confidence)
    known = (column[~np.isnan(column)] for column in columns)
    medians = (np.median(column) if len(column) else np.nan for column in known)
    return {"beats": len(table)} | {
        n: round(m, 1 if "_" in n else 3) for n, m in zip(MEASURES, medians, strict=True)
    }


def _no_beats(model: Model) -> pd.DataFrame:
    """Return an empty table with every column in its own type."""
    with warnings.catch_warnings(action="ignore"):
        table = delineate(np.zeros(500), 250, params=model)
    table.attrs = {}
    table.insert(0, "recording", pd.Series(dtype="str"))
    return table
