"""P waves that no QRS follows. Each is a row of onset, peak and end, at the input's rate."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.voting import gathered, group_beats
from ecgtune.dsp.arrays import median_of_rows, numbered, slices_of
from ecgtune.dsp.gaps import overlaps
from ecgtune.marks import P_OFF, P_ON, QRS_OFF, QRS_ON, WAVES, beat_positions

# The QRS of a P wave this near to the end or to a gap may be just out of sight.
_LONGEST_PR_S = 0.4
# A stretch that no beat vouches for must last as long as the shortest real P waves do.
_SHORTEST_S = 0.05


def lone_p_waves(
    runs: Sequence[np.ndarray],
    marks: Sequence[np.ndarray],
    gaps: Sequence[np.ndarray],
    fs: float,
    size: int,
) -> list[np.ndarray]:
    """Return, for each lead, those of the network's `runs` that are no part of a beat in `marks`."""
    if not any(map(len, runs)):
        return list(runs)
    # The leads are laid end to end, well apart, since that is far quicker than one at a time.
    apart = 2.0 * size

    def offsets(leads: Sequence[np.ndarray]) -> np.ndarray:
        return apart * numbered([len(own) for own in leads])[:, None]

    waves = np.rint(np.concatenate(runs)).clip(0)
    onsets, _, ends = waves.T
    is_long = ends - onsets >= _SHORTEST_S * fs
    is_cut_off = onsets + _LONGEST_PR_S * fs >= size
    laid = waves + offsets(runs)
    all_gaps = np.concatenate(gaps) + offsets(gaps)
    is_hidden = overlaps(all_gaps, laid[:, 0], laid[:, 0] + _LONGEST_PR_S * fs)
    in_beat = _touch(laid, _spans(np.concatenate(marks)) + offsets(marks))
    is_lone = is_long & ~(is_cut_off | is_hidden | in_beat)
    return [waves[rows][is_lone[rows]] for rows in slices_of([len(own) for own in runs])]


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
    agreed = np.rint(median_of_rows(gathered(waves, groups)))
    return agreed[~_touch(agreed, _spans(fused))]


def _spans(marks: np.ndarray) -> np.ndarray:
    """Return where each beat's P wave and QRS start and stop."""
    at = beat_positions(marks)
    starts = np.fmin(np.fmin(marks[:, P_ON], marks[:, QRS_ON]), at)
    stops = np.fmax(np.fmax(marks[:, P_OFF], marks[:, QRS_OFF]), at)
    return np.column_stack([starts, stops])


def _touch(waves: np.ndarray, spans: np.ndarray) -> np.ndarray:
    return overlaps(spans, waves[:, 0], waves[:, 2])
