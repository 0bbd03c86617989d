"""`analyze`, and the views of what it returns."""

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.stages import Settings
from ecgtune.api import tables
from ecgtune.api.given import given_beats, given_corrections
from ecgtune.api.rhythm_tables import event_table, nn_table
from ecgtune.delineators.fusion import FUSED
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.detectors.registry import find_detector
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import Leads
from ecgtune.io.labels import Labels
from ecgtune.io.model_files import shipped
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarksSource
from ecgtune.measures.resting import lead_columns
from ecgtune.measures.summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def analyze(
    signal: Signal,
    fs: float | None = None,
    method: str | None = None,
    params: Params = None,
    *,
    leads: Leads = None,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
    beats: ArrayLike | MarksSource | None = None,
    exact_beats: bool = False,
    detector: str | None = None,
    species: str | None = None,
    marks: MarksSource | None = None,
    identifiers: bool = False,
) -> "Analysis":
    """Find a recording's beats and waves once, for all its tables and pictures.

    Parameters
    ----------
    signal
        One lead or samples × leads, as an array, list, Series or DataFrame; or a `Recording`; or
        a path that `read_recording` takes. Any unit, offset and polarity; NaN for a gap.
    fs
        Samples per second, from 50 to 20,000. Not needed where `signal` states it.
    method
        "unet", "wavelet" (Martínez et al. 2004, Dumont et al. 2010), "hmm" (Thomas et al. 2006)
        or "dtw" (Zifan et al. 2006). By default the one that `params` were made for, else "unet".
    params
        A file or `Model` from `tune`, or a preset of the wavelet method: "paper" or "table2".
    leads
        Names, or numbers from zero, of the leads to use.
    names
        A name for each column or channel of `signal`. `leads` chooses among these.
    units
        "V", "mV", "uV" or "nV", for all of them or one for each.
    start, end
        Analyse only this stretch, in seconds from the file's or the array's first sample. Sample
        numbers and times still count from that sample, in the results and in `beats` and `marks`.
    beats
        Your own beat positions in place of the detector's: sample numbers, or a table or file of
        marks. They may be up to 100 ms off, and are moved onto their QRS.
    exact_beats
        Keep each of your `beats` as `r_peak`, even off its QRS.
    detector
        See `detect_beats`.
    species
        "human" (the default), "dog", "rabbit", "rat" or "mouse". An animal's ECG is slowed to a
        person's time scale. Its beats are reliable; its wave marks are not validated.
    marks
        A person's marks, such as the editor saves. They replace the fused beats' own. Of a file
        with many recordings this one's are taken, and another signal's are left out with a warning.
    identifiers
        Add `patient_id` and `recorded_at` to the summary, from a hospital's format.

    Returns
    -------
    Analysis
        The tables `beats`, `fused`, `p_waves`, `leads`, `summary`, `nn_intervals` and `events`, and
        `plot`.

    Raises
    ------
    EcgtuneError
        If the signal, the parameters, the beats or the marks cannot be used. The message names the
        cause.

    Warns
    -----
    EcgtuneWarning
        If a lead has no beats or is too noisy, or the heart rate is implausible. If the leads
        disagree, the warning comes when they are first fused.

    Examples
    --------
    >>> import ecgtune
    >>> samples = ecgtune.example().signal
    >>> analysis = ecgtune.analyze(samples, 500, names=["II", "V2"], units="mV")
    >>> len(analysis.beats), len(analysis.fused), analysis.summary["verdict"].item()
    (22, 11, 'good')
    """
    model = choose_model(method, params)
    find_detector(detector)
    if exact_beats and beats is None:
        raise EcgtuneError("there are no beats to keep exactly; give them too")
    recording = as_recording(
        signal, fs, leads, names=names, units=units, start=start, end=end, identifiers=identifiers
    )
    positions = given_beats(beats, recording, species)
    settings = Settings(model, detector, species, positions, exact_beats)
    return Analysis(Delineation(recording, settings, given_corrections(marks, recording, species)))


class Analysis:
    """A recording as `analyze` returns it. Each table is made when it is first asked for.

    The tables share the column `fused_beat`, which numbers the heartbeats across all leads.

    Attributes
    ----------
    recording
        What was analysed. An array is not copied, so leave it unchanged while the analysis is in use.

    Examples
    --------
    Each lead's QT beside the fused one:

    >>> import ecgtune
    >>> analysis = ecgtune.analyze(ecgtune.example())
    >>> both = analysis.beats.merge(analysis.fused, on="fused_beat", suffixes=("", "_fused"))
    >>> bool((both["qt_ms"] - both["qt_ms_fused"]).abs().median() < 10)
    True
    """

    def __init__(self, delineation: Delineation) -> None:
        self.recording = delineation.recording
        self.delineation = delineation

    def __repr__(self) -> str:
        recording = self.recording
        stretch = f"{recording.start_s:g} to {recording.end_s:g} s"
        return f"<Analysis of {recording.name}: {', '.join(recording.leads)}; {stretch}>"

    @cached_property
    def beats(self) -> pd.DataFrame:
        """A row for each beat of each lead, as `delineate` returns. `marks` do not change these."""
        arrays = self.delineation
        leads = [lead.beats for lead in arrays.leads]
        columns = tables.beat_columns(self.recording, leads, arrays.fused_numbers)
        lone = dict(zip(self.recording.leads, arrays.lone_p_waves, strict=True))
        return self._described(tables.table_of(columns), lone)

    @cached_property
    def fused(self) -> pd.DataFrame:
        """A row for each heartbeat. With `marks` it holds the corrections, and `review_status`."""
        arrays = self.delineation
        columns = tables.fused_columns(self.recording, arrays.fused, arrays.corrections is not None)
        return self._described(tables.table_of(columns), {FUSED: arrays.fused_lone_p_waves})

    @cached_property
    def p_waves(self) -> pd.DataFrame:
        """A row for each P wave of each lead, as `find_p_waves` returns.

        Only the U-Net finds those that are not conducted.
        """
        arrays = self.delineation
        leads = [lead.beats for lead in arrays.leads]
        return self._described(
            tables.p_wave_table(self.recording, leads, arrays.fused_numbers, arrays.lone_p_waves)
        )

    @cached_property
    def fused_p_waves(self) -> pd.DataFrame:
        """A row for each P wave that the leads agree on."""
        arrays = self.delineation
        numbers = np.arange(len(arrays.fused))
        lone = arrays.fused_lone_p_waves
        return self._described(
            tables.p_wave_table(self.recording, [arrays.fused], [numbers], [lone])
        )

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row, as `summarize` returns."""
        return tables.row_table(self.measures.row)

    @cached_property
    def leads(self) -> pd.DataFrame:
        """A row for each lead, read from the median beat at the marks that all leads share.

        `usable`; the signed amplitudes `p_mv`, `q_mv`, `r_mv`, `s_mv`, `r2_mv` (R′), `st_j_mv`,
        `st_60_mv` and `t_mv`; the durations `q_ms` and `r_ms`; and in `not_measured`, why any is
        missing. A wave that the QRS lacks is 0.
        """
        return tables.table_of(lead_columns(self.recording.leads, self.measures.marked_beat))

    @cached_property
    def nn_intervals(self) -> pd.DataFrame:
        """A row for each interval between two normal beats: `time_s` at its end, and `nn_ms`.

        Ectopic beats, noise, gaps, pauses and fibrillation are left out, and nothing is filled in.
        """
        return nn_table(self.recording, self.measures.rhythm)

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row for each "pause", "fibrillation", "ventricular_run" and "noise", in order of time.

        The columns are `kind`, `start_s` and `end_s`. An event is a measurement, not a diagnosis.
        """
        return event_table(self.recording, self.measures.rhythm)

    @cached_property
    def measures(self) -> Summary:
        return Summary(self.delineation, shipped("verdict").values)

    def plot(
        self,
        path: str | os.PathLike | None = None,
        *,
        fuse: bool | None = None,
        start: float | None = None,
        end: float | None = None,
        trends: bool | None = None,
    ) -> "Figure":
        """Draw each lead on ECG paper with its waves shaded.

        Parameters
        ----------
        path, start, end, trends
            As for `plot`.
        fuse
            Shade the fused waves in every lead. By default only if `marks` were given.
        """
        # Matplotlib is slow to import.
        from ecgtune.api.strips import plot_table

        fuse = self.delineation.corrections is not None if fuse is None else fuse
        table = self.fused if fuse else self.beats
        return plot_table(self.recording, table, start, end, trends, path)

    def plot_summary(self, path: str | os.PathLike | None = None) -> "Figure":
        """Draw an A4 page with the leads, the median beat and the summary's figures.

        Parameters
        ----------
        path
            Also save it there, as PNG, PDF or SVG.
        """
        from ecgtune.plots.ecg_page import draw_page
        from ecgtune.plots.saving import PAGE_DPI, check_picture, saved

        check_picture(path, *self.recording.files)
        return saved(draw_page(self.measures), path, PAGE_DPI)

    def write_report(self, path: str | os.PathLike) -> None:
        """Write a Holter report, which opens offline: trends, hours, and each event with its strip.

        Parameters
        ----------
        path
            The .html file to write.
        """
        from ecgtune.report.page import write_report

        write_report(self.measures, Path(path))

    def _described(
        self, table: pd.DataFrame, lone: dict[str, np.ndarray] | None = None
    ) -> pd.DataFrame:
        return tables.described(table, self.recording, self.delineation.settings.species, lone)
