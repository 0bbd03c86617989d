"""The beat detectors by name."""

from collections.abc import Callable

import numpy as np

from ecgtune.detectors import pan_tompkins, wavelet
from ecgtune.detectors.adaptive import detector as adaptive
from ecgtune.dsp.cleaning import CleanLead
from ecgtune.dsp.gaps import overlaps
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import shipped
from ecgtune.marks import FS

# From a clean float32 signal at the working rate to its beats.
Detector = Callable[[np.ndarray], np.ndarray]

DETECTORS: dict[str, Detector] = {
    "adaptive": lambda signal: adaptive.detect(signal, shipped("detector")),
    "pan_tompkins": pan_tompkins.detect,
    "wavelet": wavelet.detect,
}
DEFAULT_DETECTOR = "adaptive"
# The edge of a gap is a step or a corner, which can pass for a QRS.
_EDGE_S = 0.06
_SHORTEST = FS // 4
_LONELY = 6 * FS


def find_detector(name: str | None) -> Detector:
    if (name := name or DEFAULT_DETECTOR) not in DETECTORS:
        raise EcgtuneError(f"there is no detector {name!r}; choose from {', '.join(DETECTORS)}")
    return DETECTORS[name]


def beats_outside_gaps(lead: CleanLead, detector: Detector) -> np.ndarray:
    """Return a lead's beats at the working rate. A dropout of a few samples loses none."""
    if len(lead.signal) < _SHORTEST:
        return np.zeros(0, np.int64)
    beats = detector(lead.signal).astype(np.int64)
    if len(lead.signal) > 2 * _LONELY:
        # A beat with no other for so long is a glitch.
        apart = np.diff(beats, prepend=-np.inf, append=np.inf) > _LONELY
        beats = beats[~(apart[:-1] & apart[1:])]
    at, edge = lead.to_input(beats), _EDGE_S * lead.fs
    return beats[~overlaps(lead.long_gaps, at - edge, at + edge)]
