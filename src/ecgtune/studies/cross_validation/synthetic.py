"""Synthetic cases made from lead II of held-out patients in sinus rhythm, by stretching time.

Training stretches its own patients in like ways, so these show that a fault is gone, not how a
method does on real long QTs or real infants.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import P_ON, QRS_OFF, QRS_ON, T_OFF, beat_positions
from ecgtune.studies.cross_validation.corpus import read_corpus, write_corpus
from ecgtune.training.augmentation.warping import times_of, warp_marks, warp_signal

LONG_QT, FAST = "long QT", "180 bpm"
_LEAD = "ii"
_RESTING = ("sinus rhythm", "sinus irregularity", "sinus bradycardia")
_LONG_QT_S = (0.65, 0.8)
_FAST_RR_S = 1 / 3


def trial_built_corpus(held_out: Path, corpus: Path, seed: int) -> None:
    random = np.random.default_rng(seed)
    cases = (case for record in resting_leads(held_out) for case in _cases(record, random))
    write_corpus(cases, corpus)


def resting_leads(corpus: Path) -> Iterator[Annotated]:
    """Yield lead II of each record in a resting sinus rhythm that has three whole beats."""
    for record in read_corpus(corpus):
        whole, lead = record.recording, record.recording.leads.index(_LEAD)
        marks = record.marks[lead]
        if record.notes[0] in _RESTING and len(_whole_beats(marks)) >= 3:
            recording = Recording(whole.signal[:, [lead]], whole.fs, (_LEAD,), whole.name)
            yield Annotated(recording, {0: marks}, record.patient, record.notes)


def _whole_beats(marks: np.ndarray) -> np.ndarray:
    return marks[~np.isnan(marks[:, [P_ON, QRS_ON, QRS_OFF, T_OFF]]).any(axis=1)]


def _cases(record: Annotated, random: np.random.Generator) -> Iterator[Annotated]:
    fs, size = record.recording.fs, len(record.recording.signal)
    beats = _whole_beats(record.marks[0])
    qrs = np.median(beats[:, QRS_OFF] - beats[:, QRS_ON])
    rest = np.median(beats[:, T_OFF] - beats[:, QRS_OFF])
    durations = np.ones(size)
    slowness = (random.uniform(*_LONG_QT_S) * fs - qrs) / rest
    for start, stop in beats[:, [QRS_OFF, T_OFF]].astype(int):
        durations[start:stop] = slowness
    yield _retimed(record, beats, durations, LONG_QT)
    rr = np.median(np.diff(beat_positions(record.marks[0])))
    yield _retimed(record, beats, np.full(size, _FAST_RR_S * fs / rr), FAST)


def _retimed(record: Annotated, marks: np.ndarray, durations: np.ndarray, case: str) -> Annotated:
    old, times = record.recording, times_of(durations)
    signal = warp_signal(old.signal[:, 0], times)
    recording = Recording(signal[:, None], old.fs, old.leads, f"{old.name}, {case}")
    return Annotated(recording, {0: warp_marks(marks, times)}, record.patient, [case])
