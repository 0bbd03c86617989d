"""What P and T waves share: detection on scale 2⁴ or 2⁵, morphology, and verification."""

from typing import NamedTuple

import numpy as np

from ecgtune.compiled import inlined
from ecgtune.delineators.wavelet.lead import Lead, Scale
from ecgtune.delineators.wavelet.parameters import BOUNDED_WAVES, STEEPER_SLOPE
from ecgtune.delineators.wavelet.slopes import boundary, first_slope_from, peak_between


class Thresholds(NamedTuple):
    """A wave's ε, γ and two ξ, whether to verify it, the rule, and our additions to the method."""

    exists: float
    significant: float
    onset: float
    end: float
    verify: bool
    rule: float
    leniency: float
    floor: float
    end_inverted: float
    crossing: float


class Window(NamedTuple):
    """Where a wave's slopes are sought. A lone slope's partner may lie from `earliest` to `latest`."""

    start: float
    stop: float
    earliest: float
    latest: float


class Wave(NamedTuple):
    onset: float
    peak: float
    end: float


@inlined
def find_wave(lead: Lead, b: int, window: Window, thresholds: Thresholds) -> Wave:
    """Return the wave in the window of beat `b`; NaN if there is none."""
    wave = _find_on_scale(lead, lead.scale4, b, window, thresholds)
    if np.isnan(wave.peak):
        wave = _find_on_scale(lead, lead.scale5, b, window, thresholds)
    return wave


@inlined
def pulled(edge: float, peak: float, usual: float, pull: float) -> float:
    """Move a boundary by `pull` of the way to its `usual` distance from the peak."""
    return edge + pull * (peak + usual - edge)


@inlined
def _find_on_scale(
    lead: Lead, scale: Scale, b: int, window: Window, thresholds: Thresholds
) -> Wave:
    beat = lead.beats[b]
    low, high = _slopes_in(scale, beat.at + window.start, beat.at + window.stop)
    lowest, highest = _slopes_in(scale, beat.at + window.earliest, beat.at + window.latest)
    exists = thresholds.exists * scale.rms[b] + thresholds.floor
    while True:
        if thresholds.rule >= STEEPER_SLOPE:
            slopes = (min(lowest, low), low, high, max(highest, high))
            left, right = _steeper_passes(scale, slopes, exists, thresholds.significant)
        else:
            left, right = _main_slopes(scale, low, high, exists)
        if left < 0:
            return Wave(np.nan, np.nan, np.nan)
        steepest = max(abs(scale.slope[left]), abs(scale.slope[right]))
        slopes = (min(low, left), left, right, max(high, right + 1))
        significant = thresholds.significant * steepest
        first, last, peak = _shape(lead, scale, beat, slopes, significant, thresholds.crossing)
        if thresholds.rule >= BOUNDED_WAVES and peak > window.stop:
            high = min(high, last)
            highest = last
            continue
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
            high = min(high, last)
            highest = last
        elif first < left and _height(lead, beat, onset) >= height:
            low = lowest = first + 1
        else:
            return wave


@inlined
def _slopes_in(scale: Scale, start: float, stop: float) -> tuple[int, int]:
    low = first_slope_from(scale, start)
    return low, max(low, first_slope_from(scale, stop))


@inlined
def _steeper_passes(
    scale: Scale, slopes: tuple[int, int, int, int], exists: float, significant: float
) -> tuple[int, int]:
    """Return the steepest pair of significant slopes of which one passes `exists`, or -1.

    If there is no such pair, the window's steepest slope takes the steeper of its two neighbours.
    """
    lowest, low, high, highest = slopes
    main = -1
    steepest = 0.0
    for k in range(low, high):
        if abs(scale.slope[k]) > steepest:
            main = k
            steepest = abs(scale.slope[k])
    if steepest <= exists:
        return -1, -1
    left, right = _main_slopes(scale, low, high, significant * steepest)
    if left >= 0 and max(abs(scale.slope[left]), abs(scale.slope[right])) > exists:
        return left, right
    before = _neighbour(scale, main, lowest - 1, -1)
    after = _neighbour(scale, main, highest, 1)
    if before >= 0 and (after < 0 or abs(scale.slope[before]) > abs(scale.slope[after])):
        return before, main
    return (main, after) if after >= 0 else (-1, -1)


@inlined
def _neighbour(scale: Scale, main: int, stop: int, direction: int) -> int:
    """Return the steepest slope of the next flank that runs the other way, or -1."""
    best = -1
    for k in range(main + direction, stop, direction):
        if scale.slope[k] * scale.slope[main] < 0:
            if best < 0 or abs(scale.slope[k]) > abs(scale.slope[best]):
                best = k
        elif best >= 0:
            break
    return best


@inlined
def _main_slopes(scale: Scale, low: int, high: int, threshold: float) -> tuple[int, int]:
    """Return the steepest pair of successive opposite slopes that pass `threshold`, or -1."""
    left = right = previous = current = -1
    best = 0.0
    for k in range(low, high):
        if abs(scale.slope[k]) <= threshold:
            continue
        if current < 0 or scale.slope[k] * scale.slope[current] < 0:
            previous = current
            current = k
        elif abs(scale.slope[k]) > abs(scale.slope[current]):
            current = k
        if previous >= 0 and abs(scale.slope[previous] - scale.slope[current]) > best:
            left, right = previous, current
            best = abs(scale.slope[left] - scale.slope[right])
    return left, right


@inlined
def _shape(
    lead: Lead,
    scale: Scale,
    beat: np.record,
    slopes: tuple[int, int, int, int],
    threshold: float,
    crossing: float,
) -> tuple[int, int, float]:
    """Return the first and last significant slope and the peak.

    Two slopes make an upright or inverted wave. A third one makes it biphasic, and then the
    peak is that of the larger phase.
    """
    low, left, right, high = slopes
    first, before = _extend(scale, left, low - 1, -1, threshold)
    last, after = _extend(scale, right, high, 1, threshold)
    peak = other = peak_between(lead.signal, scale, left, right, beat.at)
    if crossing:
        least = crossing * _height(lead, beat, peak)
        if after >= 0 and _depth(lead, scale, beat, right, after) < least:
            after = -1
        if before >= 0 and _depth(lead, scale, beat, before, left) < least:
            before = -1
    if after >= 0 and (before < 0 or abs(scale.slope[after]) >= abs(scale.slope[before])):
        last = after
        other = peak_between(lead.signal, scale, right, after, beat.at)
    elif before >= 0:
        first = before
        other = peak_between(lead.signal, scale, before, left, beat.at)
    return first, last, other if _height(lead, beat, other) > _height(lead, beat, peak) else peak


@inlined
def _extend(
    scale: Scale, main: int, stop: int, direction: int, threshold: float
) -> tuple[int, int]:
    """Return the outer significant slope of a flank, and the opposite one beyond it (or -1)."""
    outer = main
    on_flank = True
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


@inlined
def _height(lead: Lead, beat: np.record, position: float) -> float:
    return abs(lead.signal[beat.at + int(np.rint(position))])


@inlined
def _depth(lead: Lead, scale: Scale, beat: np.record, first: int, second: int) -> float:
    """Return how far the phase between two slopes reaches past the isoelectric level."""
    peak = peak_between(lead.signal, scale, first, second, beat.at)
    return lead.signal[beat.at + int(np.rint(peak))] * np.sign(scale.slope[first])
