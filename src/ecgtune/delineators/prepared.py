"""A lead as every method receives it, and its reference marks for training."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.finding import Found, find_beats
from ecgtune.detectors.registry import Detector, beats_outside_gaps, find_detector
from ecgtune.dsp.arrays import median
from ecgtune.dsp.baseline import qrs_deflections, remove_baseline
from ecgtune.dsp.cleaning import CleanLead, clean
from ecgtune.io.recording import Annotated


@dataclass(frozen=True)
class PreparedLead:
    """A clean lead with its isoelectric level at zero and its dominant QRS upright.

    `clean.unit` is negative if the lead was turned over. `beats` count at the working rate.
    `found` has their R peaks, types and `sqi`, except where a study takes a detector's own beats.
    """

    clean: CleanLead
    beats: np.ndarray
    name: str
    found: Found | None = None

    @property
    def signal(self) -> np.ndarray:
        return self.clean.signal


class Example(NamedTuple):
    """A lead with reference marks at the working rate, or with only the word `has_p_waves`."""

    lead: PreparedLead
    marks: np.ndarray
    record: str
    patient: str
    database: str = ""
    has_p_waves: bool | None = None


class Marked(NamedTuple):
    """What a method makes of a lead. Only the U-Net has more to say than the `marks`.

    `doubts` are of each beat's T end, in samples. `p_runs` are the onset, peak and end of every
    P wave, whether or not a beat follows it.
    """

    marks: np.ndarray
    doubts: np.ndarray
    p_runs: np.ndarray


def prepare(lead: CleanLead, name: str, found: Found) -> PreparedLead:
    """This takes over the lead's signal, and changes it."""
    return _levelled(lead, name, found.at, found)


def _levelled(
    lead: CleanLead, name: str, beats: np.ndarray, found: Found | None = None
) -> PreparedLead:
    level = remove_baseline(lead.signal, beats, in_place=True)
    sign = -1 if len(beats) and median(qrs_deflections(level, beats)) < 0 else 1
    if sign < 0:
        np.negative(level, out=level)
    return PreparedLead(replace(lead, signal=level, unit=sign * lead.unit), beats, name, found)


def examples_of(record: Annotated, detector: Detector | None = None) -> list[Example]:
    """Return an example for each annotated lead. Another detector's beats are taken as they come."""
    recording = record.recording
    examples = []
    for k, marks in record.marks.items():
        cleaned = clean(recording.signal[:, k], recording.fs)
        name = recording.leads[k]
        if detector is None or detector is find_detector(None):
            lead = prepare(cleaned, name, find_beats(cleaned))
        else:
            lead = _levelled(cleaned, name, beats_outside_gaps(cleaned, detector))
        examples.append(Example(lead, cleaned.from_input(marks), recording.name, record.patient))
    return examples
