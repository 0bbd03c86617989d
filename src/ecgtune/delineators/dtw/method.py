"""The DTW delineator as a method of the library."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ecgtune.delineators.dtw.approximation import BEFORE, apca, beat_windows, derivatives, filtered
from ecgtune.delineators.dtw.warping import PARTS, Layers, Pieces, carry_over, warp
from ecgtune.delineators.geometry import add_qrs_peaks, usual_heights
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.dsp.neighbours import running_median
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model, damaged
from ecgtune.marks import FS, MARKS, P_ON, T_OFF, WAVES

# A P or T wave whose peak is closer than this to its onset or end is taken for noise.
_SEVEN_SAMPLES = 7
_BEFORE_NEXT_BEAT = round(0.2 * FS)
_FAST_RR = 0.6 * FS
# Waves shorten a little less than the RR does, and no further below this share of it.
_TIME_SCALE_POWER = 0.8
_SHORTEST_SHARE = 0.3
_HASTY_TIME_SCALE = 0.8
_SHORTEST_AFTER = round(0.24 * FS)
# What a model may hold. The search leaves its arrays if it finds no path of finite cost.
_VALUES = {"compression": (1, 32), "stiffness": (0, 1000)}
_TEMPLATE_SAMPLES = (4, 10 * FS)
_MOST_TEMPLATES = 1000
_HIGHEST = 1e6


@dataclass(frozen=True)
class Template:
    """A part of a beat, and the marks in it, counted from its first sample."""

    part: int
    signal: np.ndarray
    marks: np.ndarray


class Aligner:
    """Templates, approximated at one compression and ready to be aligned with beats."""

    def __init__(self, templates: list[Template], compression: float, stiffness: float) -> None:
        self.compression = compression
        self.stiffness = stiffness
        pieces = [self.approximate(template.signal, template.marks) for template in templates]
        firsts = np.cumsum([0, *(len(p.slopes) for p in pieces)])
        joined = Pieces(*map(np.concatenate, zip(*pieces, strict=True)))
        self.layers = Layers(joined, firsts, np.array([template.part for template in templates]))
        self._marks = np.array([template.marks for template in templates])

    def approximate(self, series: np.ndarray, marks: np.ndarray | None = None) -> Pieces:
        edges, _ = apca(series, max(round(len(series) / self.compression), 3))
        starts, ends = edges[:-1].astype(float), edges[1:].astype(float)
        outside = (
            np.zeros(len(starts), bool)
            if marks is None
            else (ends < marks[P_ON]) | (starts > marks[T_OFF])
        )
        return Pieces(starts, ends, derivatives(series, edges), outside)

    def marks(self, window: np.ndarray, hasty: bool = False) -> np.ndarray:
        """Return a beat's marks, counted from its R peak."""
        query = self.approximate(window)
        path = warp(query, self.layers, self.stiffness, hasty)
        return carry_over(path, query, self.layers, self._marks) - BEFORE

    def delineate(self, lead: PreparedLead) -> np.ndarray:
        time_scales = time_scales_of(lead.beats)
        marks = np.array(
            [*map(self.marks, windows_of(lead), (time_scales < _HASTY_TIME_SCALE).tolist())]
        )
        for wave in (np.array(WAVES["p"]), np.array(WAVES["t"])):
            marks[np.ix_((np.diff(marks[:, wave]) < _SEVEN_SAMPLES).any(axis=1), wave)] = np.nan
        marks = lead.beats[:, None] + marks * time_scales[:, None]
        add_qrs_peaks(lead.signal, lead.beats, marks)
        return marks


def time_scales_of(beats: np.ndarray) -> np.ndarray:
    """Return each window's step. Above 100 bpm it is under a sample, which slows the beat down."""
    rr = running_median(np.append(np.diff(beats), np.nan))
    return np.fmin(rr / _FAST_RR, 1).clip(min=_SHORTEST_SHARE) ** _TIME_SCALE_POWER


def windows_of(lead: PreparedLead) -> list[np.ndarray]:
    """Return each beat's filtered window, cut short of the next beat's P wave."""
    time_scales = time_scales_of(lead.beats)
    windows = beat_windows(
        filtered(lead.signal), lead.beats, usual_heights(lead.signal, lead.beats), time_scales
    )
    rr = np.diff(lead.beats, append=lead.beats[-1] + 10 * FS) / time_scales
    after = (rr - _BEFORE_NEXT_BEAT).astype(int).clip(_SHORTEST_AFTER)
    return [window[: BEFORE + length] for window, length in zip(windows, after, strict=True)]


def templates_of(model: Model) -> list[Template]:
    parts = model.array("parts", (None,), "i", (0, len(PARTS) - 1))
    if len(set(parts)) < len(PARTS) or len(parts) > _MOST_TEMPLATES:
        raise damaged(f"it needs templates of P, QRS and T, and at most {_MOST_TEMPLATES}")
    lengths = model.array("lengths", parts.shape, "i", _TEMPLATE_SAMPLES)
    signals = model.array("signals", (int(lengths.sum()),), within=(-_HIGHEST, _HIGHEST))
    marks = model.array("marks", (len(parts), len(MARKS)))
    if (abs(marks) > _TEMPLATE_SAMPLES[1]).any():
        raise damaged("a mark lies far outside its template")
    pieces = np.split(signals, np.cumsum(lengths)[:-1])
    return [Template(*template) for template in zip(parts, pieces, marks, strict=True)]


def load(model: Model) -> Callable[[PreparedLead], np.ndarray]:
    if set(model.values) != set(_VALUES):
        raise damaged(f"its values are not {' and '.join(_VALUES)}")
    for name, (low, high) in _VALUES.items():
        if not low <= model.values[name] <= high:
            raise EcgtuneError(f"{name} is {model.values[name]}; set it from {low} to {high}")
    return Aligner(templates_of(model), **model.values).delineate
