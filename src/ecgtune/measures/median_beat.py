"""The median beat: like beats laid over each other, so that their noise cancels."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgtune.dsp.arrays import finite_rows, median_of_rows, or_zero
from ecgtune.marks import P_ON, QRS_OFF, QRS_ON, T_OFF, beat_positions
from ecgtune.measures.selection import FEWEST_BEATS, median

_MOST_BEATS = 200


class MedianBeat(NamedTuple):
    """One `cycle` as samples × leads, with the R peak at `centre`, from this many `beats`."""

    cycle: np.ndarray
    centre: int
    beats: int


def median_beat(signal: np.ndarray, marks: np.ndarray, chosen: np.ndarray) -> MedianBeat | None:
    """Return the median of the `chosen` of the beats with these `marks`, if they are enough."""
    positions = beat_positions(marks).astype(int)
    rows = np.flatnonzero(chosen)
    if len(rows) < FEWEST_BEATS:
        return None
    usual = median_of_rows(marks[rows] - positions[rows, None])
    period = np.median(np.diff(positions)[rows[rows < len(positions) - 1]])
    width = usual[QRS_OFF] - usual[QRS_ON]
    if not period > 1.5 * width:
        return None
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_BEATS)).astype(int)]
    onsets = np.where(np.isnan(marks[:, QRS_ON]), positions + usual[QRS_ON], marks[:, QRS_ON])
    ends = np.fmax(marks[:, QRS_OFF], positions)

    # Lengths are in QRS widths and RRs, so that they fit any heart.
    reach = max(round(width), 2)
    before, after = _cycle_around_r(usual, round(period))
    overlap = max(round(period / 20), 1)
    # The signal is read once, with room for any shift.
    ahead, behind = (max(side + reach // 2, 2 * reach) for side in (before, after + overlap))
    wide = _levelled(signal, positions[rows], ahead, behind, onsets, reach)
    shifts = _best_shifts(wide[:, ahead - 2 * reach : ahead + 2 * reach], reach)
    offsets = shifts[:, None] + np.arange(-before, after + overlap)
    cycles = wide[np.arange(len(rows))[:, None], ahead + offsets]
    samples = positions[rows, None] + offsets
    next_onsets = np.append(onsets[1:], np.inf)[rows, None]
    previous_ends = np.append(-np.inf, ends[:-1])[rows, None]
    cycles[(samples > next_onsets) | (samples < previous_ends)] = np.nan
    return MedianBeat(_closed(or_zero(median_of_rows(cycles)), overlap), before, len(rows))


def marks_on(usual: MedianBeat, marks: np.ndarray) -> np.ndarray:
    """Return marks on the median beat that keep these beats' median distances from the QRS onset."""
    onset = usual.centre + median(marks[:, QRS_ON] - beat_positions(marks))
    return onset + median_of_rows(marks - marks[:, [QRS_ON]])


def _levelled(
    signal: np.ndarray, centres: np.ndarray, before: int, after: int, onsets: np.ndarray, reach: int
) -> np.ndarray:
    """Return beat × sample × lead, less a baseline drawn through the level before each QRS."""
    samples = centres[:, None] + np.arange(-before, after)
    # Only the knots around these beats are read: a day has a hundred thousand.
    near = np.searchsorted(onsets, centres)[:, None] + np.arange(-2, 2)
    knots = np.unique(onsets[near.clip(0, len(onsets) - 1)]).astype(int)
    levels = finite_rows(signal, knots - np.arange(max(reach // 5, 1))[:, None]).mean(axis=0)
    for lead in np.flatnonzero(np.isnan(levels).any(axis=0)):
        known = ~np.isnan(levels[:, lead])
        levels[:, lead] = np.interp(knots, knots[known], levels[known, lead]) if known.any() else 0
    shares, below = np.modf(np.interp(samples, knots, np.arange(len(knots))))
    below = below.astype(int)
    rises = np.diff(levels, axis=0, append=0).take(below, axis=0)
    beats = finite_rows(signal, samples)
    beats -= levels.take(below, axis=0)
    beats -= np.multiply(rises, shares[..., None], out=rises)
    beats[(samples < 0) | (samples >= len(signal))] = np.nan
    return beats


def _best_shifts(around: np.ndarray, reach: int) -> np.ndarray:
    """Return the shift that best lays each QRS on their median."""
    template = or_zero(median_of_rows(around[:, reach : 3 * reach]))
    template -= template.mean(axis=0)
    # Leads count alike, whatever their units.
    scale = np.linalg.norm(template, axis=0)
    scale[scale == 0] = np.inf
    slack = reach // 2
    near = or_zero(around[:, reach - slack : 3 * reach + slack]).reshape(len(around), -1)
    windows = sliding_window_view(near, template.size, axis=1)[:, :: len(scale)]
    products = np.einsum("bsn,n->bs", windows, (template / scale**2).ravel())
    return products.argmax(axis=1) - slack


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
