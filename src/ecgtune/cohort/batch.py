"""Summarizing one batch. A recording that fails is noted, and the rest go on."""

import sys
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ecgtune.api.analysis import Analysis, analyze
from ecgtune.api.tables import (
    Columns,
    failed_row,
    fused_columns,
    joined_table,
    leads_of_many,
    named_leads,
)
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.pages import write_page
from ecgtune.cohort.sheet import Entry, printable
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError, EcgtuneWarning
from ecgtune.io.finding_corrections import Found, read_found
from ecgtune.io.model_files import Model
from ecgtune.io.read import as_recording
from ecgtune.io.read_marks import MarkSet
from ecgtune.io.recording import Recording
from ecgtune.io.write import write_table
from ecgtune.measures.summary import COLUMNS, MEASURES

# Columns keep the places that they had in the first release.
_COLUMNS = list(dict.fromkeys(["recording", "beats", *MEASURES, "error", "warnings", *COLUMNS]))


class _Tables(NamedTuple):
    beats: Columns
    leads: Columns


def summarize_batch(folder: Folder, batch: str) -> None:
    plan = folder.read_plan(batch)
    settings = plan["settings"]
    model = choose_model(settings["method"], settings["params"])
    tables, rows = [], []
    for job in plan["jobs"]:
        row, own = _attempt(folder, job, settings, model)
        rows.append(row)
        print(f"{row['recording']!a}: {row['verdict']}: {row['reason']!a}", flush=True)
        if own is not None:
            tables.append(own)
    beats = [own.beats for own in tables] or [_no_beats(model)]
    write_table(joined_table(beats), folder.beats_of(batch))
    write_table(leads_of_many([own.leads for own in tables]), folder.leads_of(batch))
    columns = dict.fromkeys([*_COLUMNS, *(name for row in rows for name in row)])
    write_table(pd.DataFrame(rows, columns=list(columns)), folder.recordings_of(batch))


def entry_of(job: dict[str, Any]) -> Entry:
    return Entry(job["recording"], job["path"], job["rate"], job["leads"])


def read_entry(entry: Entry, settings: dict[str, Any]) -> Recording:
    if not entry.path:
        raise EcgtuneError("the sheet gives no path; fill it in")
    fs = entry.fs or settings["fs"]
    leads = entry.lead_names or settings["leads"]
    # The released plans have no `reading`.
    return as_recording(entry.path, fs, leads, **settings.get("reading", {}))


def corrections_of(job: dict[str, Any], folder: Folder, species: str | None) -> MarkSet | None:
    # The released plans do not say which of a file's saves are meant.
    return read_found(
        [Found(folder.corrections / path, *names) for path, _, *names in job["corrections"]]
    )


def analysis_of(
    folder: Folder, job: dict[str, Any], settings: dict[str, Any], model: Model
) -> Analysis:
    species = settings["species"]
    recording = read_entry(entry_of(job), settings)
    return analyze(
        recording, params=model, species=species, marks=corrections_of(job, folder, species)
    )


def _attempt(
    folder: Folder, job: dict[str, Any], settings: dict[str, Any], model: Model
) -> tuple[dict[str, Any], _Tables | None]:
    """Write a recording's page. Return its row, and its fused beats and leads."""
    entry = entry_of(job)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", EcgtuneWarning)
        try:
            analysis = analysis_of(folder, job, settings, model)
            row = analysis.measures.row | {"error": ""}
            name = entry.recording
            tables = _Tables(_beats_of(analysis, name), named_leads(name, analysis.measures))
            write_page(folder, name, analysis.measures)
        except Exception as error:
            row = failed_row(entry.path, error)
            tables = None
            row["error"] = row["reason"] = printable(row["reason"])
    notes = "; ".join(str(w.message) for w in caught if w.category is EcgtuneWarning)
    notes = printable(notes.replace(f"{entry.path}: ", "") if entry.path else notes)
    return row | {"recording": entry.recording, "warnings": notes}, tables


def _beats_of(analysis: Analysis, name: str) -> Columns:
    fused = analysis.delineation.fused
    columns = fused_columns(analysis.recording, fused, with_statuses=True)
    fs = np.full(len(fused), analysis.recording.fs, float)
    return {"recording": np.full(len(fused), name, object), **columns, "fs": fs}


def _no_beats(model: Model) -> Columns:
    """Return every column, empty and of its own type."""
    with warnings.catch_warnings(action="ignore"):
        return _beats_of(analyze(np.zeros(500), 250, params=model), "")


if __name__ == "__main__":
    summarize_batch(Folder(Path()), sys.argv[1])
