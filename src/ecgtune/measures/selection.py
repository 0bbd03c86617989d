"""Which beats are fit to give a recording's figures."""

from dataclasses import dataclass

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.dsp import arrays
from ecgtune.dsp.neighbours import running_median
from ecgtune.io.corrections import REVIEWED
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR, UNUSABLE_QUALITY

FEWEST_BEATS = 3
# A rhythm is regular if an RR usually differs from the last by less than this share.
_REGULAR = 0.06
_PREMATURE = 0.8
# Other beats must outnumber the supraventricular ones by this much, which bigeminy does not.
_OUTNUMBERING = 2


@dataclass(frozen=True)
class Selection:
    """Flags for each beat. `measured` are the `typical` ones, or those of them that were reviewed."""

    dominant_type: int
    is_regular: bool
    clean: np.ndarray
    typical: np.ndarray
    measured: np.ndarray
    is_reviewed: bool


def select_beats(beats: FusedBeats) -> Selection:
    """Find the beats of the dominant type that are neither noisy nor premature."""
    reviewed = np.isin(beats.statuses, REVIEWED)
    clean = (beats.quality > UNUSABLE_QUALITY) | reviewed
    votes = np.bincount(beats.types[clean], minlength=len(BEAT_TYPES))
    votes[SUPRAVENTRICULAR] *= _OUTNUMBERING
    dominant_type = int(votes.argmax())
    dominant = clean & (beats.types == dominant_type)
    rr = beats.ms["rr"]
    is_regular = median(abs(np.diff(np.log(rr.clip(1))))) < _REGULAR
    typical = dominant & ~(rr < _PREMATURE * running_median(rr)) if is_regular else dominant
    is_reviewed = bool((reviewed & dominant).any())
    measured = typical
    if is_reviewed:
        measured = reviewed & (typical if (reviewed & typical).any() else dominant)
    return Selection(dominant_type, is_regular, clean, typical, measured, is_reviewed)


def median(values: np.ndarray) -> float:
    """Return the median of the known values, or NaN."""
    known = values[~np.isnan(values)]
    return float(arrays.median(known)) if len(known) else np.nan
