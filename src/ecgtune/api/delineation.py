"""`delineate`, `find_p_waves` and `summarize`: each is one table of an analysis."""

import os

import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.api.analysis import analyze
from ecgtune.delineators.loading import Params
from ecgtune.io.channels import Leads
from ecgtune.io.labels import Labels
from ecgtune.io.read import Signal
from ecgtune.io.read_marks import MarksSource


def delineate(
    signal: Signal,
    fs: float | None = None,
    method: str | None = None,
    params: Params = None,
    *,
    fuse: bool = False,
    leads: Leads = None,
    beats: ArrayLike | MarksSource | None = None,
    detector: str | None = None,
    species: str | None = None,
    exact_beats: bool = False,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
) -> pd.DataFrame:
    """Find where each P wave, QRS complex and T wave starts, peaks and ends.

    Parameters
    ----------
    signal, fs, method, params, leads, names, units, start, end, beats, exact_beats, detector, species
        As for `analyze`, which gives this table and the others from one run.
    fuse
        Give one row for each beat: the median over the clean leads that see each wave.

    Returns
    -------
    pandas.DataFrame
        A row for each beat of each lead: `lead`, `beat`, `time_s`; the marks `p_on` to `t_off` as
        sample numbers from zero, missing where there is no wave; `rr_ms`, `pr_ms`, `qrs_ms`,
        `qt_ms` and `qtc_ms` (Fridericia); amplitudes in the signal's unit; `quality` of the
        signal and `confidence` in the marks, both from 0 to 1; `beat_type`: "N"
        supraventricular, "V" ventricular, "Q" paced or unknown; `fused_beat`, the same number
        for one heartbeat in every lead; and the flags `premature` and `paced`.

    Raises
    ------
    EcgtuneError
        If the signal, the parameters or the beats cannot be used. The message names the cause.

    Warns
    -----
    EcgtuneWarning
        If a lead has no beats or is too noisy, the heart rate is implausible, or the leads disagree.

    Examples
    --------
    >>> import ecgtune
    >>> table = ecgtune.delineate(ecgtune.example(), fuse=True)
    >>> bool(340 < table["qt_ms"].median() < 400)
    True
    """
    analysis = analyze(
        signal, fs, method, params, leads=leads, names=names, units=units, start=start, end=end,
        beats=beats, exact_beats=exact_beats, detector=detector, species=species,
    )  # fmt: skip
    return analysis.fused if fuse else analysis.beats


def find_p_waves(
    signal: Signal,
    fs: float | None = None,
    params: Params = None,
    *,
    fuse: bool = False,
    leads: Leads = None,
    species: str | None = None,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
) -> pd.DataFrame:
    """Find every P wave, whether or not it is conducted.

    A P wave that is hidden in a QRS or a T wave is mostly missed. One that happens to lie just
    before a QRS counts as conducted, even in complete block. A lead without any beat gives none.

    Parameters
    ----------
    signal, fs, fuse, leads, names, units, start, end, species
        As for `delineate`.
    params
        A U-Net from `tune`, in place of the shipped one. No other method looks away from the beats.

    Returns
    -------
    pandas.DataFrame
        A row for each P wave of each lead, in order: `lead`; `p_on`, `p_peak` and `p_off` as
        sample numbers from zero; and the `beat` and `fused_beat` in `delineate`'s table that it is
        conducted to, missing if there is none.

    Raises
    ------
    EcgtuneError
        If the signal cannot be used, or the parameters are not a U-Net's.

    Examples
    --------
    >>> import ecgtune
    >>> waves = ecgtune.find_p_waves(ecgtune.example(), fuse=True)
    >>> len(waves), int(waves["beat"].isna().sum())
    (11, 0)
    """
    analysis = analyze(
        signal, fs, "unet", params, leads=leads, names=names, units=units, start=start, end=end,
        species=species,
    )  # fmt: skip
    return analysis.fused_p_waves if fuse else analysis.p_waves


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
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
    identifiers: bool = False,
) -> pd.DataFrame:
    """Measure a recording, and say whether to trust the figures.

    Parameters
    ----------
    signal, fs, method, params, leads, names, units, start, end, detector, species, identifiers
        As for `analyze`. An animal's ECG is `good` only once it is reviewed.
    marks
        A person's marks, such as the editor saves. They are used as `analyze` uses them.
    plot
        Also draw a page with the leads, the median beat and the figures, as PNG, PDF or SVG.

    Returns
    -------
    pandas.DataFrame
        One row: `recording`, `beats`, `heart_rate_bpm`; `pr_ms`, `qrs_ms`, `qt_ms`,
        `qtc_fridericia_ms` and `qtc_bazett_ms` of the dominant type of beat, missing where they
        cannot be measured; `quality`, `confidence` and `ventricular_pct`; a `verdict` on the
        measurement ("good", "check" or "unusable") with its `reason`; and whether it was `reviewed`.
        Then `premature_pct`, `paced_pct`, and the `bad_leads` that were left out of the fusion.
        Then P duration, the axes, the tangent QT with its parts, and two voltages, with the reason
        for any that is missing in `not_measured`; `fs`, `duration_s` and `ecgtune_version`; and
        where the file holds them, its machine's own figures, such as `machine_qt_ms`.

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
    analysis = analyze(
        signal, fs, method, params, leads=leads, names=names, units=units, start=start, end=end,
        detector=detector, species=species, marks=marks, identifiers=identifiers,
    )  # fmt: skip
    if plot is not None:
        analysis.plot_summary(plot)
    return analysis.summary
