"""`summarize`."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.corrections import corrected, fits
from ecgtune.api.delineation import delineate
from ecgtune.api.summary.measures import (
    INTERVALS,
    MEASURES,
    Selection,
    measures_of,
    median,
    select_beats,
    usual_interval,
)
from ecgtune.api.summary.median_beat import MedianBeat, median_beat
from ecgtune.api.summary.verdict import features_of, judge
from ecgtune.delineators.loading import Params
from ecgtune.delineators.voting import median_of_leads
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import Leads
from ecgtune.io.corrections import AUTOMATIC, REMOVED, STATUS
from ecgtune.io.model_files import Model, shipped
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarkSet, MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.io.write import marks_of
from ecgtune.marks import QRS_ON, WAVES, beat_positions, no_marks
from ecgtune.species import human_fs_of

COLUMNS = ("recording", "beats", *MEASURES, "ventricular_pct", "verdict", "reason", "reviewed")


@dataclass(frozen=True)
class Summary:
    """A recording's `row`, and what it came from. `beats` leaves out the removed ones.

    The heart works `speed` times faster than a person's.
    """

    row: dict[str, Any]
    beats: pd.DataFrame
    selection: Selection
    median_beat: MedianBeat | None
    features: dict[str, float]
    speed: float

    def marks_on_median_beat(self) -> np.ndarray:
        """Return marks that span the row's intervals, as samples of the median beat."""
        if self.median_beat is None:
            return no_marks(1)[0]
        marks = marks_of(self.beats[self.selection.measured])
        onset = median(marks[:, QRS_ON] - beat_positions(marks)) + self.median_beat.centre
        usual = onset + median_of_leads(marks - marks[:, [QRS_ON]])
        if np.isnan(self.row["pr_ms"]):
            usual[list(WAVES["p"])] = np.nan
        elif self.is_pr_from_median_beat:
            own = self.median_beat.marks
            usual[list(WAVES["p"])] = own[list(WAVES["p"])] + onset - own[QRS_ON]
        if np.isnan(self.row["qt_ms"]):
            usual[list(WAVES["t"])] = np.nan
        return usual

    @property
    def is_pr_from_median_beat(self) -> bool:
        of_beats = usual_interval(self.beats["pr_ms"], self.selection)
        return bool(np.isnan(of_beats) and not np.isnan(self.row["pr_ms"]))


def summarize(
    signal: Signal,
    fs: float | None = None,
    method: str | None = None,
    params: Params = None,
    *,
    leads: Leads = None,
    detector: str | None = None,
    species: str | None = None,
    marks: MarksSource | None = None,
    plot: str | os.PathLike | None = None,
) -> pd.DataFrame:
    """Measure a recording, and say whether to trust the figures.

    Parameters
    ----------
    signal, fs, method, params, leads, detector, species
        As for `delineate`. An animal's ECG is `good` only once it is reviewed.
    marks
        A person's marks, such as the editor saves. The intervals then come from the reviewed beats.
    plot
        Also draw a page with the leads, the median beat and the figures, as PNG, PDF or SVG.

    Returns
    -------
    pandas.DataFrame
        One row: `recording`, `beats`, `heart_rate_bpm`; `pr_ms`, `qrs_ms`, `qt_ms`,
        `qtc_fridericia_ms` and `qtc_bazett_ms` of the dominant kind of beat, missing where they
        cannot be measured; `quality`, `confidence` and `ventricular_pct`; a `verdict` on the
        measurement ("good", "check" or "unusable") with its `reason`; and whether it was `reviewed`.

    Raises
    ------
    EcgtuneError
        If the signal, the parameters or the marks cannot be used, or the page cannot be saved. A
        signal that can be read but not measured gets the verdict "unusable" instead.

    Examples
    --------
    >>> import ecgtune
    >>> ecgtune.summarize(ecgtune.example())["verdict"].item()
    'good'
    """
    recording = as_recording(signal, fs, leads)
    given = None if marks is None else read_mark_set(marks)
    if plot is not None:
        # Matplotlib is slow to import.
        from ecgtune.api import pictures

        pictures.check_picture(plot, *recording.files)
    summary = summary_of(
        recording, given, method=method, params=params, detector=detector, species=species
    )
    if plot is not None:
        with pictures.summary_pages(Path(plot)) as add_page:
            add_page(recording, summary)
    return pd.DataFrame([summary.row])


def summary_of(
    recording: Recording,
    marks: MarkSet | None = None,
    thresholds: Model | None = None,
    **settings: Any,
) -> Summary:
    """Summarize a recording, by default with the shipped `thresholds`. `settings` are for `delineate`."""
    automatic = delineate(recording, fuse=True, **settings)
    # pandas copies these deeply with every column that is read, which a large cohort would feel.
    automatic.attrs = {}
    human_fs = human_fs_of(recording.fs, settings.get("species"))
    speed = recording.fs / human_fs
    table = corrected(automatic, marks, recording, settings.get("species"))
    statuses = table[STATUS].to_numpy(str)
    beats = table[statuses != REMOVED].reset_index(drop=True) if REMOVED in statuses else table
    selection = select_beats(beats)
    usual = median_beat(recording, beats, selection.typical, **settings)
    measures = measures_of(beats, selection, usual)
    features = features_of(beats, selection, usual)
    least = (thresholds or shipped("verdict")).values
    verdict, reason = judge(beats, selection, measures, features, least, speed)
    if marks is not None and not fits(marks, automatic, human_fs):
        verdict = "check"
        reason = "the corrections may be another recording's"
    if verdict == "unusable":
        measures |= dict.fromkeys(("heart_rate_bpm", *INTERVALS, "ventricular_pct"), np.nan)
    row = measures | {
        "recording": recording.name,
        "beats": len(beats),
        "verdict": verdict,
        "reason": reason,
        "reviewed": bool((statuses != AUTOMATIC).any()),
    }
    return Summary({name: row[name] for name in COLUMNS}, beats, selection, usual, features, speed)


def failed_row(name: str, error: Exception) -> dict[str, Any]:
    """Return the row of a recording that could not be read or measured."""
    cause = str(error) if isinstance(error, EcgtuneError) else repr(error)
    return dict.fromkeys(COLUMNS, np.nan) | {
        "recording": name,
        "beats": 0,
        "verdict": "unusable",
        "reason": cause.removeprefix(f"{name}: "),
        "reviewed": False,
    }
