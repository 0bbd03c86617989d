"""`detect_beats`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecgtune.analysis.stages import detect_in_leads
from ecgtune.api.plausibility import warn_of_disagreement, warn_of_odd_beats
from ecgtune.api.table import numbering, type_column
from ecgtune.delineators.fusion import FUSED, fuse_positions, fuse_types
from ecgtune.delineators.voting import Votes, gathered, group_by_sqi
from ecgtune.io.channels import Leads
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.recording import Recording
from ecgtune.species import human_fs_of


def detect_beats(
    signal: Signal,
    fs: float | None = None,
    *,
    detector: str | None = None,
    leads: Leads = None,
    species: str | None = None,
) -> np.ndarray:
    """Find the R peaks.

    Parameters
    ----------
    signal, fs, leads, species
        As for `delineate`. Several leads vote on each beat, each by how far it can be trusted.
    detector
        "network" (the default); or "adaptive", "pan_tompkins" (Pan and Tompkins 1985) or "wavelet"
        (Hernando et al. 2014), which are faster but can take a P wave or a pacing spike for a beat.

    Returns
    -------
    numpy.ndarray
        Sorted sample numbers, counted from zero.

    Raises
    ------
    EcgtuneError
        If the signal cannot be read, or the detector or the species is unknown.

    Examples
    --------
    >>> import ecgtune
    >>> example = ecgtune.example()
    >>> len(ecgtune.detect_beats(example.signal, example.fs))
    11
    """
    recording = as_recording(signal, fs, leads)
    peaks, _ = _beats_of(recording, detector, species, fuse=True, rate=len(recording.leads) > 1)
    return peaks[FUSED]


def beat_positions_table(
    recording: Recording, detector: str | None, fuse: bool, species: str | None = None
) -> pd.DataFrame:
    """Return `lead`, `beat`, `time_s`, `r_peak` and `beat_type` for each lead's beats, or all fused."""
    peaks, types = _beats_of(recording, detector, species, fuse, rate=True)
    columns = {"r_peak": np.concatenate([*peaks.values()]), "beat_type": type_column(types)}
    return described(pd.DataFrame(numbering(peaks, recording.fs) | columns), recording, species)


def described(table: pd.DataFrame, recording: Recording, species: str | None) -> pd.DataFrame:
    """Leave in `attrs` each lead's unit, and what plotting or writing the table needs."""
    table.attrs = {
        "fs": recording.fs,
        "species": species,
        "channels": dict(zip(recording.leads, recording.channels, strict=True)),
        "units": dict(zip(recording.leads, recording.units, strict=True)),
    }
    return table


def judge_leads(recording: Recording, human_fs: float, votes: Sequence[Votes]) -> None:
    by_name = dict(zip(recording.leads, votes, strict=True))
    peaks = {name: lead.positions for name, lead in by_name.items()}
    warn_of_odd_beats(
        recording, human_fs, peaks, {name: lead.sqi for name, lead in by_name.items()}
    )


def agreed_beats(recording: Recording, human_fs: float, votes: Sequence[Votes]) -> np.ndarray:
    """Return beat × lead for the beats that the leads believe in, and warn if they disagree."""
    if len(votes) == 1:
        return np.arange(len(votes[0].positions))[:, None]
    groups, disagreement = group_by_sqi(votes, human_fs)
    shares = zip(recording.leads, votes, disagreement, strict=True)
    warn_of_disagreement(recording, {name: share for name, v, share in shares if len(v.positions)})
    return groups


def _beats_of(
    recording: Recording, detector: str | None, species: str | None, fuse: bool, rate: bool
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Return each lead's R peaks, and the types of them all."""
    human_fs = human_fs_of(recording.fs, species)
    detected = detect_in_leads(recording, detector, species, rate)
    votes = [lead.votes for lead in detected]
    types = [lead.types for lead in detected]
    judge_leads(recording, human_fs, votes)
    peaks = {name: lead.positions for name, lead in zip(recording.leads, votes, strict=True)}
    if fuse:
        groups = agreed_beats(recording, human_fs, votes)
        peaks = {FUSED: fuse_positions([*peaks.values()], human_fs, groups)}
        weights = gathered([lead.sqi for lead in votes], groups)
        types = [fuse_types(gathered(types, groups), weights)]
    last = len(recording.signal) - 1
    whole = {name: np.rint(at).astype(np.int64).clip(0, last) for name, at in peaks.items()}
    return whole, np.concatenate(types)
