"""Normal-to-normal (NN) intervals, and their variability (Task Force of the ESC and NASPE, 1996)."""

import numpy as np
from scipy.ndimage import median_filter

from ecgtune.analysis.fused import FusedBeats
from ecgtune.dsp.neighbours import running_median
from ecgtune.marks import SUPRAVENTRICULAR
from ecgtune.measures.spans import with_last

_FEWEST = 3
# An outlier lies this many times the usual change from one interval to the next off its neighbours,
# which is taken to be within these log ratios. All were chosen on training patients.
_OUTLYING = 6
_OUTLYING_BOUNDS = (0.1, 0.4)
_WINDOW = 31


def normal_intervals(beats: FusedBeats, clean: np.ndarray, is_excluded: np.ndarray) -> np.ndarray:
    """Return each beat's RR in ms if it is an NN interval, and NaN otherwise."""
    is_normal = clean & (beats.types == SUPRAVENTRICULAR) & ~beats.premature
    is_nn = with_last(is_normal) & ~is_excluded
    rr_ms = beats.ms["rr"]
    is_nn &= rr_ms > 0
    if is_nn.sum() >= _FEWEST:
        is_nn[is_nn] = ~_are_outliers(np.log(rr_ms[is_nn]))
    return np.where(is_nn, rr_ms, np.nan)


def _are_outliers(log_rr: np.ndarray) -> np.ndarray:
    """Find what a missed, false or unnoticed ectopic beat leaves. Sinus arrhythmia widens the limit."""
    changes = abs(log_rr[1:] - log_rr[:-1])
    usual = median_filter(np.append(changes[0], changes), min(_WINDOW, len(log_rr)), mode="mirror")
    return abs(log_rr - running_median(log_rr)) > (_OUTLYING * usual).clip(*_OUTLYING_BOUNDS)


def sdnn_ms(nn_ms: np.ndarray) -> float:
    known = nn_ms[~np.isnan(nn_ms)]
    return float(known.std(ddof=1)) if len(known) >= _FEWEST else np.nan


def rmssd_ms(nn_ms: np.ndarray) -> float:
    """Only intervals that share a beat are compared: a NaN parts the others."""
    changes = nn_ms[1:] - nn_ms[:-1]
    known = changes[~np.isnan(changes)]
    return float(np.sqrt(known @ known / len(known))) if len(known) >= _FEWEST else np.nan
