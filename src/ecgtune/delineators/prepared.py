"""A lead as every method receives it, and its reference marks for training."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.registry import Detector, beats_outside_gaps, find_detector
from ecgtune.dsp.baseline import qrs_deflections, remove_baseline
from ecgtune.dsp.cleaning import CleanLead, clean
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.recording import Annotated


@dataclass(frozen=True)
class PreparedLead:
    """A clean lead with its isoelectric level at zero and its dominant QRS upright.

    `clean.unit` is negative if the lead was turned over. `beats` count at the working rate.
    """

    clean: CleanLead
    beats: np.ndarray
    name: str

    @property
    def signal(self) -> np.ndarray:
        return self.clean.signal


class Example(NamedTuple):
    """A lead with reference marks at the working rate."""

    lead: PreparedLead
    marks: np.ndarray
    record: str
    patient: str


def prepare(
    signal: np.ndarray, fs: float, name: str, detector: Detector, beats: np.ndarray | None = None
) -> PreparedLead:
    """Prepare one lead. `beats`, at the input's rate, take the detector's place."""
    lead = clean(signal, fs)
    if beats is None:
        beats = beats_outside_gaps(lead, detector)
    else:
        beats = beats[~overlaps(lead.long_gaps, beats, beats)]
        beats = np.rint(lead.from_input(beats)).astype(np.int64).clip(0, len(lead.signal) - 1)
    level = remove_baseline(lead.signal, beats)
    sign = -1 if len(beats) and np.median(qrs_deflections(level, beats)) < 0 else 1
    if sign < 0:
        np.negative(level, out=level)
    return PreparedLead(replace(lead, signal=level, unit=sign * lead.unit), beats, name)


def examples_of(record: Annotated, detector: Detector | None = None) -> list[Example]:
    """Return an example for each annotated lead."""
    recording, examples = record.recording, []
    for k, marks in record.marks.items():
        signal, name = recording.signal[:, k], recording.leads[k]
        lead = prepare(signal, recording.fs, name, detector or find_detector(None))
        examples.append(Example(lead, lead.clean.from_input(marks), recording.name, record.patient))
    return examples
