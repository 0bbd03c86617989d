"""The DTW delineator as a method of the library."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ecgtune.delineators.dtw.approximation import BEFORE, apca, beat_windows, derivatives, filtered
from ecgtune.delineators.dtw.warping import Layers, Pieces, carry_over, warp
from ecgtune.delineators.geometry import add_qrs_peaks, usual_heights
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.io.model_files import Model
from ecgtune.marks import FS, WAVES, no_marks

# A P or T wave whose peak is closer than this to its onset or end is taken for noise.
_SEVEN_SAMPLES = 7
_BEFORE_NEXT_BEAT = round(0.2 * FS)
_SHORTEST_AFTER = round(0.24 * FS)


@dataclass(frozen=True)
class Template:
    """A part of a beat, and the marks in it, counted from its first sample."""

    part: int
    signal: np.ndarray
    marks: np.ndarray


class Aligner:
    """Templates, approximated at one compression and ready to be aligned with beats."""

    def __init__(self, templates: list[Template], compression: float, stiffness: float) -> None:
        self.compression, self.stiffness = compression, stiffness
        pieces = [self.approximate(template.signal) for template in templates]
        firsts = np.cumsum([0, *(len(p.slopes) for p in pieces)])
        joined = Pieces(*map(np.concatenate, zip(*pieces, strict=True)))
        self.layers = Layers(joined, firsts, np.array([template.part for template in templates]))
        self._marks = np.array([template.marks for template in templates])

    def approximate(self, series: np.ndarray) -> Pieces:
        edges, _ = apca(series, max(round(len(series) / self.compression), 3))
        return Pieces(edges[:-1].astype(float), edges[1:].astype(float), derivatives(series, edges))

    def marks(self, window: np.ndarray) -> np.ndarray:
        """Return a beat's marks, counted from its R peak."""
        query = self.approximate(window)
        path = warp(query, self.layers, self.stiffness)
        return carry_over(path, query, self.layers, self._marks) - BEFORE

    def delineate(self, lead: PreparedLead) -> np.ndarray:
        marks = no_marks(len(lead.beats))
        for row, at, window in zip(marks, lead.beats, windows_of(lead), strict=True):
            row[:] = at + self.marks(window)
        for wave in (np.array(WAVES["p"]), np.array(WAVES["t"])):
            marks[np.ix_((np.diff(marks[:, wave]) < _SEVEN_SAMPLES).any(axis=1), wave)] = np.nan
        add_qrs_peaks(lead.signal, lead.beats, marks)
        return marks


def windows_of(lead: PreparedLead) -> list[np.ndarray]:
    """Return each beat's filtered window, cut short of the next beat's P wave."""
    windows = beat_windows(
        filtered(lead.signal), lead.beats, usual_heights(lead.signal, lead.beats)
    )
    after = (np.diff(lead.beats, append=lead.beats[-1] + 10 * FS) - _BEFORE_NEXT_BEAT).clip(
        _SHORTEST_AFTER
    )
    return [window[: BEFORE + length] for window, length in zip(windows, after, strict=True)]


def templates_of(model: Model) -> list[Template]:
    signals = np.split(model.arrays["signals"], np.cumsum(model.arrays["lengths"])[:-1])
    return [
        Template(*t)
        for t in zip(model.arrays["parts"], signals, model.arrays["marks"], strict=True)
    ]


def load(model: Model) -> Callable[[PreparedLead], np.ndarray]:
    return Aligner(templates_of(model), **model.values).delineate
