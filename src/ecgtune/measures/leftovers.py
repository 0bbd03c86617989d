"""Signal that repeats from beat to beat just outside the marks, which may be a wave's missed part.

No network is asked, so this also doubts shapes that the networks never learnt. The limits lie beyond
nearly all sinus ECGs of the training patients, also with U waves of half the T wave's height added.
"""

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.dsp.arrays import finite_rows, median_of_rows
from ecgtune.marks import P_OFF, P_ON, QRS_OFF, QRS_ON, T_OFF
from ecgtune.measures.selection import FEWEST_BEATS, median

AFTER_T = "a wave repeats after the T wave's end, so the QT may be longer"
BEFORE_QRS = "a slope repeats before the QRS's onset, so the QRS may be wider"
P_ON_T = "the P wave starts on the T wave, so the QT may be longer"
# As shares of the T wave's height: a hump after its end, and how far off the baseline that end is.
_HIGHEST_HUMP = 0.65
_HIGHEST_END = 0.2
# As a share of the QRS's height.
_HIGHEST_SLOPE = 0.045
# Beside a T wave under this share of the QRS's height, any ripple would count.
_FLATTEST_T = 0.1

_BEFORE_QRS_S = 0.03
# At a fast rate the two waves meet anyway. In a first-degree block they overlap.
_MEETING_S, _LONG_PR_S = 0.01, 0.22
# A U wave is over by then.
_AFTER_T_S = 0.28
# A T wave's height is taken from this long after the QRS.
_ST_S = 0.04
# Each point is a mean over this long to each side, which cancels hum.
_SMOOTHING_S = 0.009
_SPREAD = np.linspace(-1, 1, 5)
_POINTS = 12
_MOST_BEATS = 32
_STANDARD_ERRORS = 2


def why_waves_seem_cut(
    signal: np.ndarray, beats: FusedBeats, chosen: np.ndarray, leads: np.ndarray, human_fs: float
) -> str:
    """Look at the `chosen` beats in the flagged `leads`, of which the median decides."""
    rows = np.flatnonzero(chosen[:-1])
    if len(rows) < FEWEST_BEATS:
        return ""
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_BEATS)).astype(int)]
    centres = beats.positions[rows]
    usual = median_of_rows(beats.marks[rows] - centres[:, None])
    onset, end = usual[QRS_ON], usual[T_OFF]
    wide, narrow = _SMOOTHING_S * human_fs, _SMOOTHING_S * human_fs / 2
    # Both searches keep clear of the P wave.
    first = np.fmax(onset - _BEFORE_QRS_S * human_fs, usual[P_OFF])
    following = np.fmin(beats.marks[rows + 1, P_ON], beats.marks[rows + 1, QRS_ON]) - centres
    has_long_pr = onset - usual[P_ON] > _LONG_PR_S * human_fs
    if has_long_pr and median(following) - end < _MEETING_S * human_fs:
        return P_ON_T
    last = np.fmin(end + _AFTER_T_S * human_fs, median(following) - wide)

    def height(start: float, stop: float, reach: float, points: int = _POINTS) -> np.ndarray:
        if not start < stop:
            return np.full(leads.sum(), np.nan)
        at = centres[:, None] + np.linspace(start, stop, points)
        return _repeating_height(_smoothed(signal, at, reach)[..., leads])

    qrs = height(onset, usual[QRS_OFF], 0)
    qrs[qrs == 0] = np.nan
    t_wave = np.maximum(height(usual[QRS_OFF] + _ST_S * human_fs, end, wide), _FLATTEST_T * qrs)
    # A U wave starts from the baseline. A notch lies off it, seen from both sides.
    over_pr = height(onset - wide - narrow, end, wide, points=2)
    over_rest = height(end, last, wide, points=2)
    if median(np.minimum(over_pr, over_rest) / t_wave) > _HIGHEST_END:
        return AFTER_T
    if median(height(end, last, wide) / t_wave) > _HIGHEST_HUMP:
        return AFTER_T
    if median(height(first - narrow, onset - narrow, narrow) / qrs) > _HIGHEST_SLOPE:
        return BEFORE_QRS
    return ""


def _smoothed(signal: np.ndarray, at: np.ndarray, reach: float) -> np.ndarray:
    """Return beat × point × lead: the mean within `reach` samples of each point."""
    samples = np.rint(np.add.outer(reach * _SPREAD, at)).astype(int)
    return finite_rows(signal, samples).mean(axis=0)


def _repeating_height(waves: np.ndarray) -> np.ndarray:
    """Return each lead's mean rise from its lowest to its highest point, less what chance gives."""
    if (is_missing := np.isnan(waves)).any():
        waves = np.where(is_missing, median_of_rows(waves), waves)
    usual = waves.mean(axis=0)
    leads = np.arange(waves.shape[2])
    rises = waves[:, usual.argmax(axis=0), leads] - waves[:, usual.argmin(axis=0), leads]
    error = rises.std(axis=0, ddof=1) / np.sqrt(len(rises))
    return (rises.mean(axis=0) - _STANDARD_ERRORS * error).clip(0)
