"""Stretches that look like atrial fibrillation: no P waves, and a rhythm without a pattern."""

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.marks import P_PEAK, SUPRAVENTRICULAR
from ecgtune.measures.spans import flagged_runs, with_last

# The constants are round figures, chosen on training patients.
_WINDOW_BEATS = 31
_FEWEST_CHANGES = 3
# Amid more ventricular beats than this leaves, the rest are often fusion beats.
_JUDGED_SHARE = 1 / 3
# Two RRs differ if their log ratio is over this.
_DIFFERENT = 0.04
# This share must differ from the last RR, and from the one before it, which in bigeminy none does.
_DIFFERING_SHARES = {1: 1 / 2, 2: 1 / 3}
# The usual clinical minimum. In a short recording, half of it will do.
_SHORTEST_EPISODE_S = 30


def fibrillating_intervals(beats: FusedBeats, clean: np.ndarray, human_fs: float) -> np.ndarray:
    """Flag the beats whose RR lies in an episode."""
    is_normal = clean & (beats.types == SUPRAVENTRICULAR)
    # A ventricular beat upsets the next RR, and its T wave hides the next P wave.
    is_judged = with_last(is_normal) & (beats.rr > 0)
    lacks_p = is_judged & np.isnan(beats.marks[:, P_PEAK])
    if not lacks_p.any():
        return lacks_p
    judged = _sums_around(is_judged)
    looks_so = judged >= _JUDGED_SHARE * _sums_around(clean)
    looks_so &= 2 * _sums_around(lacks_p) > judged
    looks_so &= _is_irregular(beats.rr, is_judged)
    return _in_episodes(looks_so, beats.positions / human_fs)


def _is_irregular(rr: np.ndarray, is_judged: np.ndarray) -> np.ndarray:
    rows = is_judged.nonzero()[0]
    log_rr = np.log(rr[rows])
    is_irregular = np.ones(len(rr), bool)
    for lag, share in _DIFFERING_SHARES.items():
        is_compared, differs = np.zeros((2, len(rr)), bool)
        is_compared[rows[lag:]] = True
        differs[rows[lag:]] = abs(log_rr[lag:] - log_rr[:-lag]) > _DIFFERENT
        compared = _sums_around(is_compared)
        is_irregular &= (compared >= _FEWEST_CHANGES) & (_sums_around(differs) >= share * compared)
    return is_irregular


def _sums_around(values: np.ndarray) -> np.ndarray:
    """Sum over each beat's window, which keeps its size at the recording's ends."""
    size = min(_WINDOW_BEATS, len(values))
    totals = np.append(0, values.cumsum())
    firsts = (np.arange(len(values)) - size // 2).clip(0, len(values) - size)
    return totals[firsts + size] - totals[firsts]


def _in_episodes(looks_so: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    # A long loss of signal ends an episode.
    flags = with_last(looks_so) & (np.diff(times_s, prepend=0) < _SHORTEST_EPISODE_S)
    shortest_s = min(_SHORTEST_EPISODE_S, (times_s[-1] - times_s[0]) / 2)
    for first, stop in flagged_runs(flags):
        flags[first:stop] = times_s[stop - 1] - times_s[first - 1] >= shortest_s
    return flags
