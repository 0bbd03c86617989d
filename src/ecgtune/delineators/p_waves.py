"""P waves that no QRS follows. Each is a row of onset, peak and end, at the input's rate."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.voting import gathered, group_beats, median_of_leads
from ecgtune.dsp.gaps import overlaps
from ecgtune.marks import P_OFF, P_ON, QRS_OFF, QRS_ON, WAVES, beat_positions

# The QRS of a P wave this near to the end or to a gap may be just out of sight.
_LONGEST_PR_S = 0.4
# A stretch that no beat vouches for must last as long as the shortest real P waves do.
_SHORTEST_S = 0.05


def lone_p_waves(
    runs: np.ndarray, marks: np.ndarray, gaps: np.ndarray, fs: float, size: int
) -> np.ndarray:
    """Return those of the network's `runs` that are no part of a beat in `marks`."""
    waves = np.rint(runs).clip(0)
    onsets, _, ends = waves.T
    horizons = onsets + _LONGEST_PR_S * fs
    hidden = overlaps(gaps, onsets, horizons) | (horizons >= size)
    return _outside_beats(waves[(ends - onsets >= _SHORTEST_S * fs) & ~hidden], marks)


def fuse_lone_p_waves(
    lone: Sequence[np.ndarray], marks: Sequence[np.ndarray], fused: np.ndarray, fs: float
) -> np.ndarray:
    """Keep a wave that half of the leads with any P wave around it see, and no `fused` beat has."""
    if not any(map(len, lone)):
        return np.zeros((0, 3))
    waves = [np.vstack([own, beats[:, WAVES["p"]]]) for own, beats in zip(lone, marks, strict=True)]
    groups = group_beats([own[:, 1] for own in waves], fs)
    is_lone = (groups >= 0) & (groups < [len(own) for own in lone])
    groups = groups[2 * is_lone.sum(axis=1) >= (groups >= 0).sum(axis=1)]
    return _outside_beats(np.rint(median_of_leads(gathered(waves, groups))), fused)


def _outside_beats(waves: np.ndarray, marks: np.ndarray) -> np.ndarray:
    at = beat_positions(marks)
    starts = np.fmin(np.fmin(marks[:, P_ON], marks[:, QRS_ON]), at)
    stops = np.fmax(np.fmax(marks[:, P_OFF], marks[:, QRS_OFF]), at)
    return waves[~overlaps(np.column_stack([starts, stops]), waves[:, 0], waves[:, 2])]
