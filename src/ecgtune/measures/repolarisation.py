"""The intervals of drug studies, on the magnitude of the heart's vector."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgtune.measures.marked_beat import MarkedBeat, UnmeasurableError

# Frank's X, Y and Z from eight leads (Kors et al. 1990).
_KORS = {
    "I": (0.38, -0.07, 0.11),
    "II": (-0.07, 0.93, -0.23),
    "V1": (-0.13, 0.06, -0.43),
    "V2": (0.05, -0.02, -0.06),
    "V3": (-0.01, -0.05, -0.14),
    "V4": (0.14, 0.06, -0.20),
    "V5": (0.06, -0.17, -0.11),
    "V6": (0.54, 0.13, 0.31),
}
# Smoothing reaches this far to each side, so the search starts as long after the J point.
_SMOOTHING_MS = 20
# A later hump is part of the T wave if it has this share of the tallest one's height.
_HUMP_SHARE = 0.25


class Repolarisation(NamedTuple):
    qt_tangent_ms: float
    j_tpeak_ms: float
    tpeak_tend_ms: float


def repolarisation(beat: MarkedBeat) -> Repolarisation:
    """The T wave ends where the steepest tangent of its last limb meets the isoelectric level."""
    onset, j_point = beat.bounds("qrs")
    reach = max(round(beat.samples(_SMOOTHING_MS)), 1)
    first = round(j_point) + reach
    last = max(beat.bounds("t")[1], first)
    magnitude = _magnitude(beat, first, last, reach)
    peak, last_peak = _peaks(magnitude)
    limb = magnitude[last_peak:]
    steepest = np.diff(limb).argmin()
    crossing = steepest + limb[steepest] / (limb[steepest] - limb[steepest + 1])
    end = first + last_peak + crossing
    # A tangent that runs on for longer than the limb itself says nothing of where that ends.
    if crossing > 2 * len(limb):
        raise UnmeasurableError("the T wave does not return to the isoelectric level")
    peak += first
    return Repolarisation(beat.ms(end - onset), beat.ms(peak - j_point), beat.ms(end - peak))


def _magnitude(beat: MarkedBeat, first: float, last: float, reach: int) -> np.ndarray:
    """Without Kors's eight leads, the usable ones stand for the vector's components."""
    samples = beat.between(first - reach, round(last) + reach)
    eight = {beat.names[k]: k for k in beat.comparable(_KORS)}
    if len(eight) == len(_KORS):
        vector = samples[:, [eight[name] for name in _KORS]] @ np.array([*_KORS.values()])
    elif leads := beat.comparable():
        vector = samples[:, leads]
    else:
        raise UnmeasurableError("no lead can be used")
    weights = np.hanning(2 * reach + 1)
    smooth = sliding_window_view(vector, len(weights), axis=0) @ (weights / weights.sum())
    return np.linalg.norm(smooth, axis=1)


def _peaks(magnitude: np.ndarray) -> tuple[int, int]:
    """Return the tallest hump and the last one, which differ in a notched or biphasic T wave."""
    rises = np.diff(magnitude) >= 0
    humps = np.flatnonzero(rises[:-1] & ~rises[1:]) + 1
    heights = magnitude[humps] - magnitude[-1]
    if not (heights > 0).any():
        raise UnmeasurableError("the T wave has no peak")
    return humps[heights.argmax()], humps[heights >= _HUMP_SHARE * heights.max()][-1]
