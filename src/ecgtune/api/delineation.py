"""`delineate`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.analysis.stages import Settings, delineate_leads
from ecgtune.api.detection import agreed_beats, described, judge_leads
from ecgtune.api.table import beat_table
from ecgtune.delineators import fusion
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.voting import Votes
from ecgtune.detectors.registry import find_detector
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import Leads
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.marks import beat_positions
from ecgtune.species import human_fs_of

_SHORTEST_RR_S = 0.1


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
) -> pd.DataFrame:
    """Find where each P wave, QRS complex and T wave starts, peaks and ends.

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
    fuse
        Give one row for each beat: the median over the trusted leads that see each wave.
    leads
        Names, or numbers from zero, of the leads to use.
    beats
        Your own beat positions in place of the detector's: sample numbers, or a table or file of
        marks. They may be up to 100 ms off, and are moved onto their QRS.
    detector
        See `detect_beats`.
    species
        "human" (the default), "dog", "rabbit", "rat" or "mouse". An animal's ECG is slowed to a
        person's pace. Its beats are reliable; its wave marks are not validated.
    exact_beats
        Keep each of your `beats` as `r_peak`, even off its QRS.

    Returns
    -------
    pandas.DataFrame
        A row for each beat of each lead: `lead`, `beat`, `time_s`; the marks `p_on` to `t_off` as
        sample numbers from zero, missing where there is no wave; `rr_ms`, `pr_ms`, `qrs_ms`,
        `qt_ms` and `qtc_ms` (Fridericia); amplitudes in the signal's unit; `quality` of the
        signal and `confidence` in the marks, both from 0 to 1; and `beat_type`: "N"
        supraventricular, "V" ventricular, "Q" paced or unknown.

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
    model = choose_model(method, params)
    find_detector(detector)
    if exact_beats and beats is None:
        raise EcgtuneError("there are no beats to keep exactly; give them too")
    recording = as_recording(signal, fs, leads)
    human_fs = human_fs_of(recording.fs, species)
    given = _given_beats(beats, recording, human_fs)
    delineated = delineate_leads(recording, Settings(model, detector, species, given, exact_beats))
    measured = [lead.beats for lead in delineated]
    votes = [lead.votes for lead in delineated]
    joined = joined_leads(recording, human_fs, measured, votes, fuse)
    return described(beat_table(joined, recording.fs), recording, species)


def joined_leads(
    recording: Recording, human_fs: float, measured: list[Beats], votes: list[Votes], fuse: bool
) -> list[Beats]:
    """Warn of what is odd in the leads, and return them as they are, or fused into one."""
    judge_leads(recording, human_fs, votes)
    if not fuse:
        return measured
    groups = agreed_beats(recording, human_fs, votes)
    return [fusion.fuse(measured, groups, human_fs, len(recording.signal))]


def _given_beats(
    beats: ArrayLike | MarksSource | None, recording: Recording, human_fs: float
) -> list[np.ndarray] | None:
    if beats is None:
        return None
    if not isinstance(beats, MarksSource):
        return [_checked(beats, recording, human_fs)] * len(recording.leads)
    marks = read_mark_set(beats).at_rate(recording.fs)
    own = [marks.of_lead(*lead) for lead in zip(recording.leads, recording.channels, strict=True)]
    positions = [beat_positions(lead) for lead in marks.leads.values()]
    shared = fusion.fuse_positions(positions, human_fs) if positions else np.zeros(0)
    return [
        _checked(shared if lead is None else beat_positions(lead), recording, human_fs)
        for lead in own
    ]


def _checked(beats: object, recording: Recording, human_fs: float) -> np.ndarray:
    try:
        positions = np.asarray(beats, float)
    except (TypeError, ValueError) as error:
        raise EcgtuneError(f"the beats are not sample numbers ({error})") from error
    if positions.ndim > 1:
        raise EcgtuneError(
            f"the beats are an array of shape {positions.shape}; give one sample number for each "
            "beat, in one dimension, or a table with the columns lead and r_peak"
        )
    positions = np.unique(positions[~np.isnan(positions)])
    last = len(recording.signal) - 1
    if len(outside := positions[(positions < 0) | (positions > last)]):
        raise EcgtuneError(
            f"{recording.name}: a beat at sample {outside[0]:g} lies outside the signal; give 0 to {last}"
        )
    if len(close := positions[1:][np.diff(positions) < _SHORTEST_RR_S * human_fs]):
        raise EcgtuneError(
            f"{recording.name}: the beat at {close[0]:g} follows another within "
            f"{1000 * _SHORTEST_RR_S * human_fs / recording.fs:.0f} ms; "
            "give each beat once, as a sample number"
        )
    return positions
