"""The R, Q and S waves and the QRS boundaries, on scales 2² and 2¹."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.delineators.wavelet.lead import Lead, Scale
from ecgtune.delineators.wavelet.parameters import BOUNDED_WAVES
from ecgtune.delineators.wavelet.slopes import (
    SAMPLES_PER_MS,
    boundary,
    first_slope_from,
    peak_between,
)
from ecgtune.marks import Q_PEAK, QRS_OFF, QRS_ON, R_PEAK, S_PEAK

# Slopes farther apart than this are not parts of one complex.
_WIDEST_GAP = 48 * SAMPLES_PER_MS
# A slope under this share of its flank's steepest is the ST segment's, which often runs the same way.
_SAME_FLANK = 0.3
# A wave after the S wave is rare, so its slope must be this many times as steep as a significant one.
_FURTHER_WAVE = 2


@kernel
def mark_qrs(lead: Lead, population: np.ndarray, marks: np.ndarray) -> None:
    before = after = 0.0
    for p in population:
        before, after = max(before, p.r_before), max(after, p.r_after)
    for b in range(len(lead.beats)):
        # The steepest slopes of the widest R window are those of any that holds them.
        widest = _r_slopes(lead.scale2, lead.beats[b], before, after)
        for i in range(len(population)):
            _mark_complex(lead, b, population[i], marks[b, i], widest)


@inlined
def _mark_complex(
    lead: Lead, b: int, p: np.record, marks: np.ndarray, widest: tuple[int, int]
) -> None:
    scale = lead.scale2
    beat = lead.beats[b]
    first, second = widest
    low, high = _r_window(scale, beat, p.r_before, p.r_after)
    if first < low or second >= high:
        first, second = _r_slopes(scale, beat, p.r_before, p.r_after)
    if first < 0:
        marks[R_PEAK] = 0
        return
    r = marks[R_PEAK] = peak_between(lead.signal, scale, first, second, beat.at)
    steepest = max(abs(scale.slope[first]), abs(scale.slope[second]))

    earliest = beat.at + max(r - p.q_limit * SAMPLES_PER_MS, -beat.before)
    significant = p.q_significant * steepest + p.q_noise * lead.noise[b]
    q_slope, outer = _side_slopes(scale, first, -1, earliest, significant, p)
    if q_slope >= 0:
        marks[Q_PEAK] = peak_between(lead.signal, scale, q_slope, first, beat.at)
    share = p.qrs_onset_rising if scale.slope[outer] > 0 else p.qrs_onset_falling
    marks[QRS_ON] = boundary(scale, outer, share, -1, beat) + p.qrs_on_shift * SAMPLES_PER_MS

    latest = beat.at + min(r + p.s_limit * SAMPLES_PER_MS, beat.after)
    significant = p.s_significant * steepest + p.s_noise * lead.noise[b]
    if p.rule >= BOUNDED_WAVES:
        s_slope, outer = _closing_slopes(scale, second, latest, significant, p)
    else:
        s_slope, outer = _side_slopes(scale, second, 1, latest, significant, p)
    if s_slope >= 0:
        marks[S_PEAK] = peak_between(lead.signal, scale, second, s_slope, beat.at)
    share = p.qrs_end_rising if scale.slope[outer] > 0 else p.qrs_end_falling
    marks[QRS_OFF] = boundary(scale, outer, share, 1, beat) + p.qrs_off_shift * SAMPLES_PER_MS


@inlined
def _r_window(scale: Scale, beat: np.record, before_ms: float, after_ms: float) -> tuple[int, int]:
    start = beat.at - min(before_ms * SAMPLES_PER_MS, beat.before)
    stop = beat.at + min(after_ms * SAMPLES_PER_MS, beat.after)
    return first_slope_from(scale, start), first_slope_from(scale, stop)


@inlined
def _r_slopes(scale: Scale, beat: np.record, before_ms: float, after_ms: float) -> tuple[int, int]:
    """Return the steepest rise and fall in the R window, in their order in time, or -1."""
    low, high = _r_window(scale, beat, before_ms, after_ms)
    rise = fall = -1
    highest = lowest = np.float32(0)
    for k in range(low, high):
        if scale.slope[k] > highest:
            rise = k
            highest = scale.slope[k]
        if scale.slope[k] < lowest:
            fall = k
            lowest = scale.slope[k]
    return min(rise, fall), max(rise, fall)


@inlined
def _side_slopes(
    scale: Scale, r_slope: int, direction: int, limit: float, threshold: float, p: np.record
) -> tuple[int, int]:
    """Return the significant slope that makes a Q or S wave (or -1), and the outermost one."""
    opposite = -1
    outer = r_slope
    k = r_slope + direction
    while 0 <= k < len(scale.slope) and (limit - scale.slope_at[k]) * direction > 0:
        gap = abs(scale.slope_at[k] - scale.slope_at[outer]) * (1 / _WIDEST_GAP)
        if gap > 1:
            break
        if abs(scale.slope[k]) > threshold * (1 + p.qrs_distance * gap * gap):
            if opposite < 0 and scale.slope[k] * scale.slope[r_slope] < 0:
                opposite = k
            outer = k
        k += direction
    return opposite, outer


@inlined
def _closing_slopes(
    scale: Scale, r_slope: int, limit: float, threshold: float, p: np.record
) -> tuple[int, int]:
    """Return the significant slope that makes an S wave (or -1), and the complex's last one.

    A flank is a run of slopes of one sign. A wide complex may lie flat between two of them.
    """
    opposite = -1
    outer = r_slope
    steepest = abs(scale.slope[r_slope])
    for k in range(r_slope + 1, first_slope_from(scale, limit)):
        size = abs(scale.slope[np.uint64(k)])
        if size <= threshold:
            continue
        gap = (scale.slope_at[k] - scale.slope_at[outer]) * (1 / _WIDEST_GAP)
        if size > threshold * (1 + p.qrs_distance * gap * gap):
            if scale.slope[k] * scale.slope[outer] > 0:
                if size > _SAME_FLANK * steepest:
                    outer = k
                    steepest = max(steepest, size)
            elif opposite >= 0 and size < _FURTHER_WAVE * threshold:
                break
            else:
                opposite = k if opposite < 0 else opposite
                outer = k
                steepest = size
    return opposite, outer
