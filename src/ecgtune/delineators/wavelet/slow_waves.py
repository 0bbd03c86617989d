"""What P and T waves share: detection on scale 2⁴ or 2⁵, morphology, and verification."""

from typing import NamedTuple

import numpy as np

from ecgtune.compiled import step
from ecgtune.delineators.wavelet.lead import Lead, Scale
from ecgtune.delineators.wavelet.slopes import boundary, first_slope_from, peak_between


class Thresholds(NamedTuple):
    """A wave's ε, γ and two ξ, whether to verify it, and the additions to the paper's method."""

    exists: float
    significant: float
    onset: float
    end: float
    verify: bool
    leniency: float
    floor: float
    end_inverted: float


class Wave(NamedTuple):
    onset: float
    peak: float
    end: float


@step
def find_wave(lead: Lead, b: int, start: float, stop: float, thresholds: Thresholds) -> Wave:
    """Return the wave whose slopes lie from `start` to `stop` after beat `b`; NaN if none does."""
    wave = _find_on_scale(lead, lead.scale4, b, start, stop, thresholds)
    if np.isnan(wave.peak):
        wave = _find_on_scale(lead, lead.scale5, b, start, stop, thresholds)
    return wave


@step
def pulled(edge: float, peak: float, usual: float, pull: float) -> float:
    """Move a boundary by `pull` of the way to its `usual` distance from the peak."""
    return edge + pull * (peak + usual - edge)


@step
def _find_on_scale(
    lead: Lead, scale: Scale, b: int, start: float, stop: float, thresholds: Thresholds
) -> Wave:
    beat = lead.beats[b]
    low = high = first_slope_from(scale, b, beat.at + start)
    while high < len(scale.slope) and scale.slope_at[high] < beat.at + stop:
        high += 1
    while True:
        left, right = _main_slopes(
            scale, low, high, thresholds.exists * scale.rms[b] + thresholds.floor
        )
        if left < 0:
            return Wave(np.nan, np.nan, np.nan)
        steepest = max(abs(scale.slope[left]), abs(scale.slope[right]))
        first, last, peak = _shape(
            lead, scale, beat, (low, left, right, high), thresholds.significant * steepest
        )
        onset = boundary(scale, first, thresholds.onset, -1, beat)
        share = thresholds.end + (thresholds.end_inverted if scale.slope[last] > 0 else 0)
        end = boundary(scale, last, min(max(share, 0.01), 0.99), 1, beat)
        wave = Wave(onset, peak, end)
        if not thresholds.verify:
            return wave
        # Verification: the peak must lie farther from the isoelectric level than both boundaries.
        # If it does not, narrow the window to leave out the outer slope on that side. A main
        # slope is not given up for its onset, which a shifted ST segment often lifts.
        height = _height(lead, beat, peak) / (1 - thresholds.leniency)
        if _height(lead, beat, end) >= height:
            high = last
        elif first < left and _height(lead, beat, onset) >= height:
            low = first + 1
        else:
            return wave


@step
def _main_slopes(scale: Scale, low: int, high: int, threshold: float) -> tuple[int, int]:
    """Return the steepest pair of successive opposite slopes that pass `threshold`, or -1."""
    left = right = previous = current = -1
    best = 0.0
    for k in range(low, high):
        if abs(scale.slope[k]) <= threshold:
            continue
        if current < 0 or scale.slope[k] * scale.slope[current] < 0:
            previous, current = current, k
        elif abs(scale.slope[k]) > abs(scale.slope[current]):
            current = k
        if previous >= 0 and abs(scale.slope[previous] - scale.slope[current]) > best:
            left, right = previous, current
            best = abs(scale.slope[left] - scale.slope[right])
    return left, right


@step
def _shape(
    lead: Lead, scale: Scale, beat: np.record, slopes: tuple[int, int, int, int], threshold: float
) -> tuple[int, int, float]:
    """Return the first and last significant slope and the peak.

    Two slopes make an upright or inverted wave. A third one makes it biphasic, and then the
    peak is that of the larger phase.
    """
    low, left, right, high = slopes
    first, before = _extend(scale, left, low - 1, -1, threshold)
    last, after = _extend(scale, right, high, 1, threshold)
    peak = other = peak_between(lead.signal, scale, left, right, beat.at)
    if after >= 0 and (before < 0 or abs(scale.slope[after]) >= abs(scale.slope[before])):
        last, other = after, peak_between(lead.signal, scale, right, after, beat.at)
    elif before >= 0:
        first, other = before, peak_between(lead.signal, scale, before, left, beat.at)
    return first, last, other if _height(lead, beat, other) > _height(lead, beat, peak) else peak


@step
def _extend(
    scale: Scale, main: int, stop: int, direction: int, threshold: float
) -> tuple[int, int]:
    """Return the outer significant slope of a flank, and the opposite one beyond it (or -1)."""
    outer, on_flank = main, True
    for k in range(main + direction, stop, direction):
        significant = abs(scale.slope[k]) > threshold
        if scale.slope[k] * scale.slope[main] < 0:
            if significant:
                return outer, k
            on_flank = False
        elif not on_flank:
            break
        elif significant:
            outer = k
    return outer, -1


@step
def _height(lead: Lead, beat: np.record, position: float) -> float:
    return abs(lead.signal[beat.at + int(np.rint(position))])
