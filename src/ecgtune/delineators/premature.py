"""Beats that come early in an otherwise regular rhythm, singly or in a run.

The sinus node changes its rate gradually, while an ectopic focus starts at once.
The constants were set on the training half of MIT-BIH, and on QTDB's records from other sources.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecgtune.dsp.arrays import or_zero
from ecgtune.dsp.neighbours import running_median
from ecgtune.marks import P_PEAK, SUPRAVENTRICULAR

# An early beat's RR is under this share of the expected one, and of the one before.
_EARLY = 0.87
# In bigeminy and trigeminy, an RR is like the second or the third before it.
_LAGS = 3
# A run lasts while its RRs stay under this share. A longer run is a rhythm of its own.
_IN_RUN = 0.8
_LONGEST_RUN = 100
_WINDOW_BEATS = 21
# The window lies this many beats back, so that a long run does not set its own expected RR.
_LOOKING_BACK = 4
# Fibrillation has fewer beats with a P wave, and a larger usual step, than these shares.
_WITH_P = 0.3
_STEADY = 0.01
# RRs of this many times the usual one are pauses or missed beats, if their share is small.
_LONG = 1.5
_RARE = 0.15


def premature_beats(marks: np.ndarray, rr: np.ndarray, types: np.ndarray) -> np.ndarray:
    """Flag them, whatever their type. The first beat, and one after a gap, is never flagged."""
    rr = rr.clip(1)
    # Most short recordings end here.
    if not np.fmin.reduce(rr, initial=np.inf) < _EARLY * np.fmax.reduce(rr, initial=0):
        return np.zeros(len(rr), bool)
    is_normal = types == SUPRAVENTRICULAR
    expected = _expected_rr(rr, is_normal)
    with_p = _local_mean(~np.isnan(marks[:, P_PEAK]), is_normal * or_zero(rr))
    is_regular = (with_p >= _WITH_P) | (_usual_steps(np.log(rr)) < _STEADY)
    is_early = is_regular & (rr < _EARLY * expected)
    before, after = np.append(np.nan, rr[:-1]), np.append(rr[1:], np.nan)
    # Where the RR before is unknown, the one after stands in.
    is_abrupt = rr < _EARLY * np.where(np.isnan(before), after, before)
    # Breathing can shorten an RR a little, but then the next is short too.
    is_breathing = (rr > _IN_RUN * expected) & (rr > _EARLY * after)
    starts = is_early & (is_abrupt & ~is_breathing | ~is_normal)
    return _with_runs(starts, is_normal, rr, expected)


def _expected_rr(rr: np.ndarray, is_normal: np.ndarray) -> np.ndarray:
    """Weigh each RR by its length, so that many quick beats do not outvote the slow sinus ones."""
    known = or_zero(rr)
    is_long = rr > _LONG * running_median(rr)
    is_pause = is_long & (_local_mean(is_long, np.ones(len(rr))) < _RARE)
    is_sinus = is_normal & np.roll(is_normal, 1) & ~is_pause
    # The others count only where there is nothing else, as in ventricular bigeminy.
    return _local_mean(known, known * np.where(is_sinus, 1, 1e-3))


def _usual_steps(log_rr: np.ndarray) -> np.ndarray:
    """Return by what share the RRs around each beat differ from the closest of the last few."""
    steps = np.full((_LAGS, len(log_rr)), np.nan)
    for lag in range(1, _LAGS + 1):
        steps[lag - 1, lag:] = abs(log_rr[lag:] - log_rr[:-lag])
    return running_median(np.fmin.reduce(steps))


def _local_mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    both = np.array([values * weights, weights])
    sums = uniform_filter1d(both, _WINDOW_BEATS, mode="constant", origin=_LOOKING_BACK)
    return sums[0] / np.where(sums[1] > 1e-6, sums[1], np.nan)


def _with_runs(
    starts: np.ndarray, is_normal: np.ndarray, rr: np.ndarray, expected: np.ndarray
) -> np.ndarray:
    """Also flag the quick beats after each of `starts`, if they are seen to end."""
    flags = starts.copy()
    for first in np.flatnonzero(starts[:-1] & (rr[1:] < _IN_RUN * expected[:-1])).tolist():
        ahead = slice(first + 1, first + 1 + _LONGEST_RUN)
        is_over = ~(rr[ahead] < _IN_RUN * expected[first]) | (is_normal[ahead] != is_normal[first])
        flags[ahead][: is_over.argmax()] = True
    return flags
