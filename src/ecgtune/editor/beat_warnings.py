"""Which beats a person should look at, and why."""

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.dsp.neighbours import running_median
from ecgtune.marks import UNUSABLE_QUALITY

_DOUBTFUL_CONFIDENCE = 0.5
# A missed beat doubles an RR, and a false one at least halves it.
_LONG_RR = 1.8
_SHORT_RR = 0.55


def beat_warnings(beats: FusedBeats) -> np.ndarray:
    """Return a few words for each doubtful beat, and "" for the rest."""
    rr = beats.ms["rr"]
    usual_rr = running_median(rr)
    causes = {
        "the signal is noisy or broken": beats.quality <= UNUSABLE_QUALITY,
        "a beat may be missing before it": rr > _LONG_RR * usual_rr,
        "it is very early, and may be no beat": rr < _SHORT_RR * usual_rr,
        "no QT was found": np.isnan(beats.ms["qt"]),
        "its QT is uncertain": beats.confidence < _DOUBTFUL_CONFIDENCE,
    }
    return np.select(list(causes.values()), list(causes), "")
