"""Pauses, fibrillation, ventricular runs and noise, each as rows of first and last sample."""

import numpy as np

from ecgtune.analysis.silences import LONGEST_MARGIN_S, PAUSE_S
from ecgtune.dsp.gaps import merged
from ecgtune.marks import VENTRICULAR
from ecgtune.measures.rhythm import Rhythm
from ecgtune.measures.spans import flagged_runs, with_last

FEWEST_IN_RUN = 3


def find_events(rhythm: Rhythm) -> dict[str, np.ndarray]:
    """Events of one kind are in order, and do not overlap."""
    at = rhythm.beats.positions
    after_pauses = np.flatnonzero(rhythm.is_pause)
    return {
        "pause": at[after_pauses[:, None] - (1, 0)],
        "fibrillation": at[flagged_runs(rhythm.is_fibrillating) - 1],
        "ventricular_run": at[_ventricular_runs(rhythm)],
        "noise": _noise(rhythm),
    }


def _ventricular_runs(rhythm: Rhythm) -> np.ndarray:
    """Return each run's first and last beat. At least half of its beats must be clean."""
    beats = rhythm.beats
    is_ventricular = beats.types == VENTRICULAR
    follows = ~np.isnan(beats.rr) & ~rhythm.is_long
    runs = flagged_runs(with_last(is_ventricular) & follows) - 1
    counts = runs[:, 1] - runs[:, 0] + 1
    clean_before = np.append(0, rhythm.clean.cumsum())
    clean = clean_before[runs[:, 1] + 1] - clean_before[runs[:, 0]]
    return runs[(counts >= FEWEST_IN_RUN) & (2 * clean >= counts)]


def _noise(rhythm: Rhythm) -> np.ndarray:
    """Return the gaps, the lost signal, and the stretches from one noisy beat to the next."""
    beats, noisy = rhythm.beats, ~rhythm.clean
    if not len(noisy):
        return np.array([[0.0, rhythm.size]])
    edges = np.concatenate([[0], beats.positions, [rhythm.size]])
    is_lost = np.isnan(beats.rr) | (rhythm.is_long & ~rhythm.is_pause)
    is_noise = np.diff(edges) > LONGEST_MARGIN_S * rhythm.human_fs
    is_noise[1:-1] = (is_lost | with_last(noisy))[1:]
    if len(noisy) > 1:
        # Noise that reaches the first or the last beat goes on to that end.
        is_noise[[0, -1]] |= is_noise[[1, -2]] & noisy[[0, -1]]
    # A beat or two amid noise do not end it.
    reach = np.array([0, PAUSE_S * rhythm.human_fs])
    return merged(edges[flagged_runs(is_noise)] + reach) - reach
