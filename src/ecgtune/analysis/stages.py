"""From a recording's samples to each lead's arrays. No signal is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ecgtune import progress
from ecgtune.analysis.sections import JoinedLead, Section, sections_of
from ecgtune.analysis.silences import with_lost_signal
from ecgtune.delineators.measuring import Beats, measure, with_r_peaks
from ecgtune.delineators.ordering import put_in_order
from ecgtune.delineators.p_waves import lone_p_waves
from ecgtune.delineators.premature import premature_beats
from ecgtune.delineators.prepared import prepare
from ecgtune.delineators.voting import Votes
from ecgtune.detectors.finding import find_beats_in_all, given_beats
from ecgtune.dsp.cleaning import CleanLead, clean
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.lazy import view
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

    `votes` has its R peaks, their signal quality index and its long gaps. `lone_p_waves` has
    the onset, peak and end of the P waves that no QRS follows. Only the U-Net finds any.
    """

    beats: Beats
    votes: Votes
    lone_p_waves: np.ndarray


class DetectedLead(NamedTuple):
    votes: Votes
    types: np.ndarray


def delineate_leads(recording: Recording, settings: Settings) -> list[DelineatedLead]:
    """Clean each lead, find its beats and mark their waves."""
    size = len(recording.signal)
    human_fs = human_fs_of(recording.fs, settings.species)
    sections = sections_of(size, human_fs)
    if len(sections) == 1:
        return [*_delineated_leads(recording, settings, 1)]
    joined = [JoinedLead(human_fs) for _ in recording.leads]
    for section in sections:
        part, own = _part_of(recording, section), _with_beats_of(section, settings)
        for whole, lead in zip(joined, _delineated_leads(part, own, len(sections)), strict=True):
            _add_delineated(whole, lead, section)
    return [_finished(*lead, size) for lead in zip(joined, recording.leads, strict=True)]


def detect_in_leads(
    recording: Recording, detector: str | None, species: str | None, rate: bool
) -> list[DetectedLead]:
    """Find each lead's beats alone. `rate` is as for `find_beats`."""
    human_fs = human_fs_of(recording.fs, species)
    sections = sections_of(len(recording.signal), human_fs)
    if len(sections) == 1:
        return [*_detected_leads(recording, human_fs, detector, rate, 1)]
    joined = [JoinedLead(human_fs) for _ in recording.leads]
    for section in sections:
        part = _part_of(recording, section)
        leads = _detected_leads(part, human_fs, detector, rate, len(sections))
        for whole, (votes, types) in zip(joined, leads, strict=True):
            r_peaks = votes.positions + section.rows.start
            whole.begin(section, r_peaks, votes.gaps + section.rows.start)
            whole.add(r_peaks, r_peaks=r_peaks, sqi=votes.sqi, types=types)
    return [
        DetectedLead(Votes(lead["r_peaks"], lead["sqi"], lead.gaps), lead["types"])
        for lead in joined
    ]


def _part_of(recording: Recording, section: Section) -> Recording:
    return replace(recording, signal=view(recording.signal, section.rows))


def _with_beats_of(section: Section, settings: Settings) -> Settings:
    if settings.beats is None:
        return settings
    start, last = section.rows.start, section.rows.stop - 1
    return replace(
        settings, beats=[at[(start <= at) & (at <= last)] - start for at in settings.beats]
    )


def _add_delineated(whole: JoinedLead, lead: DelineatedLead, section: Section) -> None:
    beats, start = lead.beats, section.rows.start
    marks, lone = beats.marks + start, lead.lone_p_waves + start
    whole.begin(section, marks[:, R_PEAK], lead.votes.gaps + start)
    whole.add(
        marks[:, R_PEAK],
        marks=marks,
        amplitudes=beats.amplitudes.astype(np.float32),
        quality=beats.quality,
        confidence=beats.confidence,
        types=beats.types.astype(np.int8),
        r_times=beats.r_times + start,
        paced=beats.paced,
        sqi=lead.votes.sqi,
    )
    whole.add(lone[:, 1], lone=lone)


def _finished(lead: JoinedLead, name: str, size: int) -> DelineatedLead:
    marks, gaps = lead["marks"], lead.gaps
    for seam in lead.seams:
        put_in_order(marks[max(seam - 1, 0) : seam + 1], size)
    r_peaks, r_times = marks[:, R_PEAK], lead["r_times"]
    rr = np.diff(r_times, prepend=np.nan)
    rr[overlaps(gaps, r_times - rr, r_times)] = np.nan
    premature = premature_beats(marks, rr, lead["types"])
    kept = ("amplitudes", "quality", "confidence", "types", "r_times", "paced")
    beats = Beats(name, marks, rr, premature=premature, **{field: lead[field] for field in kept})
    return DelineatedLead(beats, Votes(r_peaks, lead["sqi"], gaps), lead["lone"])


def _delineated_leads(
    recording: Recording, settings: Settings, sections: int
) -> Iterator[DelineatedLead]:
    """The recording is one of this many `sections`, for the progress bar."""
    for batch in _batches(recording):
        yield from _delineated(
            recording, batch, settings, len(batch) / len(recording.leads) / sections
        )


def _detected_leads(
    recording: Recording, human_fs: float, detector: str | None, rate: bool, sections: int
) -> Iterator[DetectedLead]:
    for batch in _batches(recording):
        with progress.stage(len(batch) / len(recording.leads) / sections):
            leads = _cleaned(recording, batch, human_fs)
            found = find_beats_in_all(leads, detector, rate)
        for lead, beats in zip(leads, found, strict=True):
            r_peaks = np.rint(lead.to_input(beats.r_peaks))
            yield DetectedLead(Votes(r_peaks, beats.sqi, lead.long_gaps), beats.types)
        # A day's lead would stay in memory beside the next.
        del leads, lead


def _cleaned(recording: Recording, batch: range, human_fs: float) -> list[CleanLead]:
    return [clean(view(recording.signal, columns=k), human_fs) for k in batch]


def _batches(recording: Recording) -> list[range]:
    """Return the numbers of the leads to work on together: all short ones, or one long one."""
    size = max(_BATCH_SAMPLES // len(recording.signal), 1)
    numbers = range(len(recording.leads))
    return [numbers[first : first + size] for first in numbers[::size]]


def _delineated(
    recording: Recording, batch: range, settings: Settings, share: float
) -> list[DelineatedLead]:
    human_fs = human_fs_of(recording.fs, settings.species)
    exact: list[np.ndarray | None] = [None] * len(batch)
    with progress.stage(_FINDING_SHARE * share):
        cleaned = _cleaned(recording, batch, human_fs)
        if settings.beats is None:
            found = find_beats_in_all(cleaned, settings.detector)
        else:
            given = [settings.beats[k] for k in batch]
            placed = [*map(given_beats, cleaned, given)]
            found = [beats for beats, _ in placed]
            if settings.exact_beats:
                exact = [own[kept] for own, (_, kept) in zip(given, placed, strict=True)]
        leads = [*map(prepare, cleaned, [recording.leads[k] for k in batch], found)]
    with progress.stage((1 - _FINDING_SHARE) * share):
        measured, p_runs = measure(leads, settings.model)
    for k, r_peaks in enumerate(exact):
        if r_peaks is not None:
            measured[k] = with_r_peaks(measured[k], r_peaks, len(recording.signal))
    measured = [
        with_lost_signal(beats, view(recording.signal, columns=k), human_fs)
        for k, beats in zip(batch, measured, strict=True)
    ]
    marks = [beats.marks for beats in measured]
    gaps = [lead.clean.long_gaps for lead in leads]
    runs = [lead.clean.to_input(own) for lead, own in zip(leads, p_runs, strict=True)]
    lone = lone_p_waves(runs, marks, gaps, human_fs, len(recording.signal))
    return [
        DelineatedLead(measured[k], Votes(marks[k][:, R_PEAK], found[k].sqi, gaps[k]), lone[k])
        for k in range(len(batch))
    ]
