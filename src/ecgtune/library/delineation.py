"""`delineate`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.delineators import fusion
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.delineators.measuring import measure
from ecgtune.delineators.prepared import prepare
from ecgtune.detectors.registry import find_detector
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import Leads
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.library.detection import described, warn_of_odd_beats
from ecgtune.library.table import beat_table
from ecgtune.marks import R_PEAK, beat_positions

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
        Give one row for each beat: the median over the leads that see each wave.
    leads
        Names, or numbers from zero, of the leads to use.
    beats
        Your own beat positions in place of the detector's: sample numbers, or a table or file of
        marks.
    detector
        See `detect_beats`.

    Returns
    -------
    pandas.DataFrame
        A row for each beat of each lead: `lead`, `beat`, `time_s`; the marks `p_on` to `t_off` as
        sample numbers from zero, missing where there is no wave; `rr_ms`, `pr_ms`, `qrs_ms`,
        `qt_ms` and `qtc_ms` (Fridericia); amplitudes in the signal's unit; `quality` of the
        signal and `confidence` in the marks, both from 0 to 1.

    Examples
    --------
    >>> import ecgtune
    >>> table = delineate(ecgtune.example(), fuse=True)
    >>> bool(340 < table["qt_ms"].median() < 400)
    True
    """
    model, detect = choose_model(method, params), find_detector(detector)
    recording = as_recording(signal, fs, leads)
    measured = [
        measure(prepare(samples, recording.fs, name, detect, given), model)
        for samples, name, given in zip(
            recording.signal.T, recording.leads, _given_beats(beats, recording), strict=True
        )
    ]
    warn_of_odd_beats(recording, {lead.lead: lead.marks[:, R_PEAK] for lead in measured})
    if fuse:
        measured = [fusion.fuse(measured, recording.fs, len(recording.signal))]
    return described(beat_table(measured, recording.fs), recording)


def _given_beats(
    beats: ArrayLike | MarksSource | None, recording: Recording
) -> list[np.ndarray | None]:
    if beats is None:
        return [None] * len(recording.leads)
    if not isinstance(beats, MarksSource):
        return [_checked(beats, recording)] * len(recording.leads)
    marks = read_mark_set(beats).at_rate(recording.fs)
    own = [marks.of_lead(*lead) for lead in zip(recording.leads, recording.channels, strict=True)]
    positions = [beat_positions(lead) for lead in marks.leads.values()]
    shared = fusion.fuse_positions(positions, recording.fs) if positions else np.zeros(0)
    return [_checked(shared if lead is None else beat_positions(lead), recording) for lead in own]


def _checked(beats: object, recording: Recording) -> np.ndarray:
    try:
        positions = np.unique(np.asarray(beats, float))
    except (TypeError, ValueError) as error:
        raise EcgtuneError(f"the beats are not sample numbers ({error})") from error
    positions, last = positions[~np.isnan(positions)], len(recording.signal) - 1
    if len(outside := positions[(positions < 0) | (positions > last)]):
        raise EcgtuneError(
            f"{recording.name}: a beat at sample {outside[0]:g} lies outside the signal; give 0 to {last}"
        )
    if len(close := positions[1:][np.diff(positions) < _SHORTEST_RR_S * recording.fs]):
        raise EcgtuneError(
            f"{recording.name}: the beat at {close[0]:g} follows another within 100 ms; "
            "give each beat once, as a sample number"
        )
    return positions
