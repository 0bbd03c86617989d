"""Summarizing one batch. A recording that fails is noted, and the rest go on."""

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.summary.measures import MEASURES
from ecgtune.api.summary.row import COLUMNS, failed_row, summary_of
from ecgtune.cohort.corrections import merged_corrections
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.sheet import Entry, printable
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError, EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.read import as_recording, read_recording
from ecgtune.io.read_marks import MarkSet
from ecgtune.io.recording import Recording
from ecgtune.io.write import write_table

# Columns keep the places that they had in the first release.
_COLUMNS = list(dict.fromkeys(["recording", "beats", *MEASURES, "error", "warnings", *COLUMNS]))


def summarize_batch(folder: Folder, batch: str) -> None:
    plan = folder.read_plan(batch)
    settings = plan["settings"]
    model = choose_model(settings["method"], settings["params"])
    tables, rows = [], []
    for job in plan["jobs"]:
        row, beats = _attempt(folder, job, settings, model)
        rows.append(row)
        print(f"{row['recording']!a}: {row['verdict']}: {row['reason']!a}", flush=True)
        if len(beats):
            tables.append(_named(beats, job["recording"]))
    write_table(pd.concat(tables) if tables else _no_beats(model), folder.beats_of(batch))
    write_table(pd.DataFrame(rows, columns=_COLUMNS), folder.recordings_of(batch))


def entry_of(job: dict[str, Any]) -> Entry:
    return Entry(job["recording"], job["path"], job["rate"], job["leads"])


def read_entry(entry: Entry, settings: dict[str, Any]) -> Recording:
    if not entry.path:
        raise EcgtuneError("the sheet gives no path; fill it in")
    return read_recording(
        entry.path, entry.fs or settings["fs"], entry.lead_names or settings["leads"]
    )


def corrections_of(job: dict[str, Any], folder: Folder, species: str | None) -> MarkSet | None:
    paths = [folder.corrections / name for name, _ in job["corrections"]]
    return merged_corrections(paths, species)


def _attempt(
    folder: Folder, job: dict[str, Any], settings: dict[str, Any], model: Model
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Return a recording's row and its fused beats."""
    entry = entry_of(job)
    species = settings["species"]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", EcgtuneWarning)
        try:
            recording = read_entry(entry, settings)
            marks = corrections_of(job, folder, species)
            summary = summary_of(recording, marks, params=model, species=species)
            row = summary.row | {"error": ""}
            beats = summary.beats
        except Exception as error:
            row = failed_row(entry.path, error)
            beats = pd.DataFrame()
            row["error"] = row["reason"] = printable(row["reason"])
    notes = "; ".join(str(w.message) for w in caught if w.category is EcgtuneWarning)
    notes = printable(notes.replace(f"{entry.path}: ", "") if entry.path else notes)
    return row | {"recording": entry.recording, "warnings": notes}, beats


def _named(beats: pd.DataFrame, recording: str) -> pd.DataFrame:
    beats.insert(0, "recording", pd.Series(recording, beats.index, dtype="str"))
    return beats


def _no_beats(model: Model) -> pd.DataFrame:
    """Return an empty table with every column in its own type."""
    with warnings.catch_warnings(action="ignore"):
        return _named(summary_of(as_recording(np.zeros(500), 250), params=model).beats, "")


if __name__ == "__main__":
    summarize_batch(Folder(Path()), sys.argv[1])
