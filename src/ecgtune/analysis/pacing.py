"""Paced beats, from what several leads say together.

In any one lead a spike may be too small for the network, or pass for noise. But it comes in all
leads at the same instant, and at the same distance from beat after beat.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgtune.delineators.measuring import Beats
from ecgtune.dsp.arrays import finite_rows, or_zero
from ecgtune.marks import PACED, QRS_OFF, QRS_ON

_FEWEST_LEADS = 3
# At a lower rate a spike is no narrower than an R wave.
_LOWEST_FS = 240
_STEP_S = 0.002
# From an atrial spike to one that the QRS onset has taken in, counted from that onset.
_SEARCHED_S = (-0.3, 0.02)
# A spike has rung out by the first of these, and stands this many times over all up to the second.
_FLANK_S = (0.016, 0.04)
_PROMINENCE = 3
# After a ventricular spike the QRS soon bends too, so that side is looked at for less long.
_AFTER_S = 0.024
# As a share of a lead's range. Without noise, every corner of a wave would stand out.
_FAINTEST_BEND = 0.01
# Nearer to the R peak, a sharp wave is part of a narrow QRS, such as a newborn's.
_SHORTEST_DELAY_S = 0.024
_SAME_DELAY_S = 0.008
_NEIGHBOURS = 4
_BLOCK_BEATS = 500


def with_spiked_beats(beats: Beats, signal: np.ndarray, is_bad: Sequence[bool], fs: float) -> Beats:
    """Also call paced each beat whose spike is repeated in two of the beats around it."""
    leads = ~np.array(is_bad)
    if leads.sum() < _FEWEST_LEADS or fs < _LOWEST_FS or not len(beats.marks):
        return beats
    onsets = np.fmin(beats.marks[:, QRS_ON], beats.r_times)
    blocks = np.split(onsets, range(_BLOCK_BEATS, len(onsets), _BLOCK_BEATS))
    spikes = np.concatenate([_spikes_before(block, signal, leads, fs) for block in blocks])
    # In a fast rhythm the search reaches the last QRS.
    spikes[1:][spikes[1:] <= np.fmax(beats.marks[:-1, QRS_OFF], beats.r_times[:-1])] = np.nan
    delays = beats.r_times - spikes
    delays[delays < _SHORTEST_DELAY_S * fs] = np.nan
    around = sliding_window_view(
        np.pad(delays, _NEIGHBOURS, constant_values=np.nan), 2 * _NEIGHBOURS + 1
    )
    is_spiked = (abs(around - delays[:, None]) <= _SAME_DELAY_S * fs).sum(axis=1) > 2
    types = np.where(is_spiked, PACED, beats.types)
    return replace(beats, types=types, paced=beats.paced | is_spiked)


def _spikes_before(
    onsets: np.ndarray, signal: np.ndarray, leads: np.ndarray, fs: float
) -> np.ndarray:
    """Return the sample of each beat's spike, or NaN."""
    step = max(round(_STEP_S * fs), 1)
    near, far, after = (round(seconds * fs / step) for seconds in (*_FLANK_S, _AFTER_S))
    first, last = (round(seconds * fs / step) for seconds in _SEARCHED_S)
    samples = onsets.astype(int)[:, None] + step * np.arange(first - far - 2, last + far + 2)
    sharpness = _sharpness(signal, samples, step, leads)
    rows = np.arange(len(onsets))[:, None]
    peaks = far + sharpness[:, far:-far].argmax(axis=1)[:, None]
    flanks = sharpness[rows, peaks + np.r_[-far : 1 - near, near : after + 1]].max(axis=1)
    is_spike = sharpness[rows, peaks][:, 0] > _PROMINENCE * flanks
    return np.where(is_spike, samples[rows, peaks + 2][:, 0], np.nan)


def _sharpness(signal: np.ndarray, samples: np.ndarray, step: int, leads: np.ndarray) -> np.ndarray:
    """Return beat × sample: the leads' fourth differences, each against its own noise, together."""
    # Every sample counts, since a spike may be shorter than a step.
    waves = finite_rows(signal, np.add.outer(np.arange(step), samples.T)).sum(axis=0)
    ranges = np.fmax.reduce(waves) - np.fmin.reduce(waves)
    bends = np.fmax(abs(np.diff(waves, 4, axis=0)), _FAINTEST_BEND * or_zero(ranges))
    noise = bends.mean(axis=0)
    return np.einsum("sbl,bl->bs", bends, leads / np.where(noise > 0, noise, 1))
