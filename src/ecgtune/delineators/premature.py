"""Beats that come early in an otherwise regular rhythm."""

import numpy as np

from ecgtune.dsp.neighbours import running_median

_EARLY = 0.85
# A rhythm is regular if an RR usually differs from the last by less than this share.
_REGULAR = 0.1


def premature_beats(marks: np.ndarray, rr: np.ndarray, types: np.ndarray) -> np.ndarray:
    """Flag them, whatever their type."""
    changes = abs(np.diff(np.log(rr.clip(1)), prepend=np.nan))
    return (rr < _EARLY * running_median(rr)) & (running_median(changes) < _REGULAR)
