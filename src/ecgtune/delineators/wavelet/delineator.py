"""The whole delineator: QRS complexes first, then the P and T waves."""

import numpy as np

from ecgtune.delineators.wavelet.lead import (
    Lead,
    blank_marks,
    describe_beats,
    excerpt,
    transform,
)
from ecgtune.delineators.wavelet.p_wave import mark_p_waves
from ecgtune.delineators.wavelet.qrs import mark_qrs
from ecgtune.delineators.wavelet.t_wave import mark_t_waves
from ecgtune.marks import no_marks

CHUNK_BEATS = 256


def mark_waves(lead: Lead, population: np.ndarray, verify: bool = True) -> np.ndarray:
    """Return every individual's marks, laid out as `blank_marks` describes."""
    marks = blank_marks(lead, len(population))
    mark_qrs(lead, population, marks)
    mark_p_waves(lead, population, marks, verify)
    mark_t_waves(lead, population, marks, verify)
    return marks


def delineate(signal: np.ndarray, positions: np.ndarray, population: np.ndarray) -> np.ndarray:
    """Return one individual's marks on a lead whose baseline is removed, a chunk of beats at a time."""
    beats = describe_beats(signal, positions)
    marks = no_marks(len(beats))
    for start in range(0, len(beats), CHUNK_BEATS):
        chunk = slice(start, start + CHUNK_BEATS)
        marks[chunk] = mark_waves(transform(*excerpt(signal, beats[chunk])), population)[:, 0]
    return marks + positions[:, None]
