"""Which beats are fit to give a recording's figures."""

from dataclasses import dataclass, replace

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.dsp import arrays
from ecgtune.dsp.neighbours import running_median
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR, UNUSABLE_QUALITY

FEWEST_BEATS = 3
# A rhythm is regular if an RR usually differs from the last by less than this share.
_REGULAR = 0.06
_PREMATURE = 0.8
# Other beats must outnumber the supraventricular ones by this much, which bigeminy does not.
_OUTNUMBERING = 2


@dataclass(frozen=True)
class Selection:
    """Flags for each beat. `measured` are the `typical` ones or, if `is_reviewed`, the reviewed."""

    dominant_type: int
    is_regular: bool
    clean: np.ndarray
    typical: np.ndarray
    measured: np.ndarray
    is_reviewed: bool = False


def select_beats(beats: FusedBeats, vouched: np.ndarray | bool = False) -> Selection:
    """Find the beats of the dominant type that are neither noisy nor premature.

    Those that a person `vouched` for, or added, count as clean.
    """
    clean = (beats.quality > UNUSABLE_QUALITY) | (beats.origins < 0) | vouched
    votes = np.bincount(beats.types[clean], minlength=len(BEAT_TYPES))
    votes[SUPRAVENTRICULAR] *= _OUTNUMBERING
    dominant_type = int(votes.argmax())
    dominant = clean & (beats.types == dominant_type)
    rr = beats.ms["rr"]
    is_regular = median(abs(np.diff(np.log(rr.clip(1))))) < _REGULAR
    typical = dominant & ~(rr < _PREMATURE * running_median(rr)) if is_regular else dominant
    return Selection(dominant_type, is_regular, clean, typical, typical)


def select_reviewed_beats(beats: FusedBeats) -> Selection | None:
    """Measure the reviewed beats alone, if any is of the dominant type."""
    usual = select_beats(beats, beats.reviewed)
    for candidates in (usual.typical, beats.types == usual.dominant_type):
        if (measured := beats.reviewed & candidates).any():
            return replace(usual, measured=measured, is_reviewed=True)
    return None


def median(values: np.ndarray) -> float:
    """Return the median of the known values, or NaN."""
    known = values[~np.isnan(values)]
    return float(arrays.median(known)) if len(known) else np.nan
