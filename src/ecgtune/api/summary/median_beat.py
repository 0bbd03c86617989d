"""The median beat: like beats laid over each other, so that their noise cancels."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ecgtune.api.delineation import delineate
from ecgtune.delineators.voting import median_of_leads
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.recording import Recording
from ecgtune.io.write import marks_of
from ecgtune.marks import P_ON, QRS_OFF, QRS_ON, T_OFF, beat_positions, no_marks

FEWEST_BEATS = 3
_MOST_BEATS = 200
# The methods look at a beat's neighbours, so they are shown this many copies in a row.
_COPIES = 5


@dataclass(frozen=True)
class MedianBeat:
    """One `cycle` of every lead, with the R peak at `centre`. `settings` are for `delineate`.

    `correlation` is the usual correlation of a beat's QRS with it. A verdict needs no more than that.
    """

    make_cycle: Callable[[], Recording]
    centre: int
    correlation: float
    beats: int
    settings: dict[str, Any]

    @cached_property
    def cycle(self) -> Recording:
        return self.make_cycle()

    @cached_property
    def marks(self) -> np.ndarray:
        """Its own marks. They cost as much as the whole recording's, and are seldom needed."""
        period = len(self.cycle.signal)
        middle = _COPIES // 2
        copies = replace(self.cycle, signal=np.tile(self.cycle.signal, (_COPIES, 1)))
        r_peaks = self.centre + period * np.arange(_COPIES)
        with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
            table = delineate(copies, beats=r_peaks, fuse=True, **self.settings)
        # A flat stretch in the cycle is a gap, which loses beats.
        if len(table) != _COPIES:
            return no_marks(1)[0]
        return marks_of(table)[middle] - middle * period


def median_beat(
    recording: Recording, beats: pd.DataFrame, chosen: np.ndarray, **settings: Any
) -> MedianBeat | None:
    """Return the median of the `chosen` of the fused `beats`, if they are enough."""
    marks = marks_of(beats)
    positions = beat_positions(marks).astype(int)
    rows = np.flatnonzero(chosen)
    if len(rows) < FEWEST_BEATS:
        return None
    usual = median_of_leads(marks[rows] - positions[rows, None])
    period = np.median(np.diff(positions)[rows[rows < len(positions) - 1]])
    width = usual[QRS_OFF] - usual[QRS_ON]
    if not period > 1.5 * width:
        return None
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_BEATS)).astype(int)]
    onsets = np.where(np.isnan(marks[:, QRS_ON]), positions + usual[QRS_ON], marks[:, QRS_ON])
    ends = np.fmax(marks[:, QRS_OFF], positions)

    # Lengths are in QRS widths and RRs, so that they fit any heart.
    reach = max(round(width), 2)
    around = _levelled(recording.signal, positions[rows], 2 * reach, 2 * reach, onsets, reach)
    shifts, correlation = _alignment(around, reach)
    centres = positions[rows] + shifts
    before, after = _cycle_around_r(usual, round(period))

    def make_cycle() -> Recording:
        overlap = max(round(period / 20), 1)
        cycles = _levelled(recording.signal, centres, before, after + overlap, onsets, reach)
        samples = centres[:, None] + np.arange(-before, after + overlap)
        next_onsets = np.append(onsets[1:], np.inf)[rows, None]
        previous_ends = np.append(-np.inf, ends[:-1])[rows, None]
        cycles[(samples > next_onsets) | (samples < previous_ends)] = np.nan
        return replace(recording, signal=_closed(np.nan_to_num(median_of_leads(cycles)), overlap))

    return MedianBeat(make_cycle, before, correlation, len(rows), settings)


def _levelled(
    signal: np.ndarray, centres: np.ndarray, before: int, after: int, onsets: np.ndarray, reach: int
) -> np.ndarray:
    """Return beat × sample × lead, less a baseline drawn through the level before each QRS."""
    samples = centres[:, None] + np.arange(-before, after)
    # Only the knots around these beats are read: a day has a hundred thousand.
    near = np.searchsorted(onsets, centres)[:, None] + np.arange(-2, 2)
    knots = np.unique(onsets[near.clip(0, len(onsets) - 1)]).astype(int)
    flat = (knots[:, None] - np.arange(max(reach // 5, 1))).clip(0, len(signal) - 1)
    levels = signal[flat].astype(float).mean(axis=1)
    beats = signal[samples.clip(0, len(signal) - 1)].astype(float)
    for lead, level in enumerate(levels.T):
        if (known := np.isfinite(level)).any():
            beats[..., lead] -= np.interp(samples, knots[known], level[known])
    beats[(samples < 0) | (samples >= len(signal))] = np.nan
    return np.where(np.isfinite(beats), beats, np.nan)


def _alignment(around: np.ndarray, reach: int) -> tuple[np.ndarray, float]:
    """Return the shift that best lays each QRS on their median, and the usual correlation there."""
    template = np.nan_to_num(median_of_leads(around[:, reach : 3 * reach]))
    template -= template.mean(axis=0)
    # Leads count alike, whatever their units.
    scale = np.linalg.norm(template, axis=0)
    scale[scale == 0] = np.inf
    slack = reach // 2
    near = np.nan_to_num(around[:, reach - slack : 3 * reach + slack]) / scale
    windows = sliding_window_view(near, 2 * reach, axis=1)
    products = np.einsum("bsln,nl->bsl", windows, template / scale)
    best = products.sum(axis=2).argmax(axis=1)
    beats = np.arange(len(around))
    sizes = windows[beats, best].std(axis=2) * np.sqrt(2 * reach)
    correlations = products[beats, best] / np.where(sizes > 0, sizes, np.nan)
    return best - slack, float(median_of_leads(median_of_leads(correlations)))


def _cycle_around_r(usual: np.ndarray, period: int) -> tuple[int, int]:
    """Return the samples before and after the R peak, cutting between a T wave and the next P."""
    last = usual[T_OFF] if usual[T_OFF] > 0 else period / 2
    first = usual[P_ON] if usual[P_ON] < 0 else -period / 3
    cut = max((last + period + first) / 2, last)
    after = int(min(cut, period + usual[QRS_ON] - period / 20))
    return period - after, after


def _closed(cycle: np.ndarray, overlap: int) -> np.ndarray:
    """Fade the samples past the cycle's end into its start, so that copies join without a step."""
    fading = np.linspace(1, 0, overlap, endpoint=False)[:, None]
    closed = cycle[:-overlap].copy()
    closed[:overlap] += fading * (cycle[-overlap:] - closed[:overlap])
    return closed
