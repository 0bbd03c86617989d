"""From a recording's samples to each lead's arrays. No signal is kept."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ecgtune import progress
from ecgtune.delineators.measuring import Beats, measure, with_r_peaks
from ecgtune.delineators.prepared import prepare
from ecgtune.delineators.voting import Votes
from ecgtune.detectors.finding import find_beats_in_all, given_beats
from ecgtune.dsp.cleaning import clean
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Recording
from ecgtune.marks import R_PEAK
from ecgtune.species import human_fs_of

# Leads are worked on together up to this many samples in all.
_BATCH_SAMPLES = 1 << 20
# About how much of the time goes to finding the beats, for the progress bar.
_FINDING_SHARE = 0.3


@dataclass(frozen=True)
class Settings:
    """`beats` are each lead's own positions, which take the detector's place."""

    model: Model
    detector: str | None = None
    species: str | None = None
    beats: list[np.ndarray] | None = None
    exact_beats: bool = False


class DelineatedLead(NamedTuple):
    """All that is kept of a lead, in samples of the recording.

    `votes` has its R peaks, their signal quality index and its long gaps. `p_runs` has the onset,
    peak and end of all that the U-Net takes for a P wave, and is empty with another method.
    """

    beats: Beats
    votes: Votes
    p_runs: np.ndarray


class DetectedLead(NamedTuple):
    votes: Votes
    types: np.ndarray


def delineate_leads(recording: Recording, settings: Settings) -> list[DelineatedLead]:
    """Clean each lead, find its beats and mark their waves."""
    batches = _batches(recording)
    return [lead for batch in batches for lead in _delineated(recording, batch, settings)]


def detect_in_leads(
    recording: Recording, detector: str | None, species: str | None, rate: bool
) -> list[DetectedLead]:
    """Find each lead's beats alone. `rate` is as for `find_beats`."""
    human_fs = human_fs_of(recording.fs, species)
    detected = []
    for batch in _batches(recording):
        with progress.stage(len(batch) / len(recording.leads)):
            leads = [clean(recording.signal[:, k], human_fs) for k in batch]
            for lead, found in zip(leads, find_beats_in_all(leads, detector, rate), strict=True):
                r_peaks = np.rint(lead.to_input(found.r_peaks))
                votes = Votes(r_peaks, found.sqi, lead.long_gaps)
                detected.append(DetectedLead(votes, found.types))
    return detected


def _batches(recording: Recording) -> list[range]:
    """Return the numbers of the leads to work on together: all short ones, or one long one."""
    size = max(_BATCH_SAMPLES // len(recording.signal), 1)
    numbers = range(len(recording.leads))
    return [numbers[first : first + size] for first in numbers[::size]]


def _delineated(recording: Recording, batch: range, settings: Settings) -> list[DelineatedLead]:
    human_fs = human_fs_of(recording.fs, settings.species)
    share = len(batch) / len(recording.leads)
    exact: list[np.ndarray | None] = [None] * len(batch)
    with progress.stage(_FINDING_SHARE * share):
        cleaned = [clean(recording.signal[:, k], human_fs) for k in batch]
        if settings.beats is None:
            found = find_beats_in_all(cleaned, settings.detector)
        else:
            given = [settings.beats[k] for k in batch]
            placed = [*map(given_beats, cleaned, given)]
            found = [beats for beats, _ in placed]
            if settings.exact_beats:
                exact = [own[kept] for own, (_, kept) in zip(given, placed, strict=True)]
        leads = [*map(prepare, cleaned, [recording.leads[k] for k in batch], found)]
        # A day's lead would stay in memory beside its levelled copy.
        del cleaned
    with progress.stage((1 - _FINDING_SHARE) * share):
        measured, p_runs = measure(leads, settings.model)
    delineated = []
    for k, (lead, beats) in enumerate(zip(leads, measured, strict=True)):
        if (r_peaks := exact[k]) is not None:
            beats = with_r_peaks(beats, r_peaks, lead.clean.size)
        votes = Votes(beats.marks[:, R_PEAK], found[k].sqi, lead.clean.long_gaps)
        delineated.append(DelineatedLead(beats, votes, lead.clean.to_input(p_runs[k])))
    return delineated
