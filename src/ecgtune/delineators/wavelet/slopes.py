"""From a wave's slopes to its peak and boundaries. Positions count from the beat's own."""

import numpy as np

from ecgtune.compiled import inlined
from ecgtune.delineators.wavelet.lead import PARTNERS, Scale
from ecgtune.dsp.wavelets import HALF_SAMPLE
from ecgtune.marks import FS

SAMPLES_PER_MS = FS / 1000


@inlined
def first_slope_from(scale: Scale, position: float) -> int:
    """Return the index of the first slope at or after `position`."""
    return scale.next_slope[np.uint64(min(max(np.ceil(position), 0), len(scale.values)))]


@inlined
def peak_between(signal: np.ndarray, scale: Scale, first: int, second: int, origin: int) -> float:
    """Return the peak of the wave that two opposite slopes make."""
    slot = np.uint64(PARTNERS * first + second % PARTNERS)
    if scale.partner[slot] != second:
        scale.partner[slot] = second
        scale.peak_after[slot] = _zero_crossing(signal, scale, first, second)
    return scale.slope_at[first] - origin + scale.peak_after[slot]


@inlined
def _zero_crossing(signal: np.ndarray, scale: Scale, first: int, second: int) -> float:
    """Return how far after the first slope the finer scale crosses zero.

    Of several crossings, it is the one where the signal goes farthest.
    """
    sign = np.float32(1 if scale.slope[first] > 0 else -1)
    start, stop = scale.slope_at[first], scale.slope_at[second]
    crossing = float((stop - start + 1) // 2)
    height = -np.inf
    before = sign * scale.finer[start]
    for i in range(start + 1, stop + 1):
        after = sign * scale.finer[i]
        if before > 0 >= after and sign * signal[i] > height:
            crossing = i - 1 - start + HALF_SAMPLE + before / (before - after)
            height = sign * signal[i]
        before = after
    return crossing


@inlined
def boundary(scale: Scale, slope: int, share: float, direction: int, beat: np.record) -> float:
    """Return where the modulus falls below its `share` of a slope, or has a local minimum."""
    sign = np.float32(1 if scale.slope[slope] > 0 else -1)
    threshold = share * sign * scale.slope[slope]
    i = np.int64(scale.slope_at[slope])
    room = i - (beat.at - beat.before) if direction < 0 else beat.at + beat.after - i - 1
    steps = max(min(_descent(scale, slope, direction), room), 0)
    # Counting takes no branch, where a walk would end on one that the processor cannot foresee.
    first = np.uint64(i + 1 if direction > 0 else i - steps)
    above = 0
    for k in range(steps):
        above += sign * scale.values[first + np.uint64(k)] >= threshold
    i += direction * above
    if above == steps:
        return i - beat.at + HALF_SAMPLE
    here, ahead = sign * scale.values[i], sign * scale.values[i + direction]
    return i - beat.at + HALF_SAMPLE + direction * (here - threshold) / (here - ahead)


@inlined
def _descent(scale: Scale, slope: int, direction: int) -> int:
    """Return for how many samples the modulus falls, from a slope on."""
    side = int(direction > 0)
    if scale.descent[slope, side] < 0:
        values = scale.values
        sign = np.float32(1 if scale.slope[slope] > 0 else -1)
        start = i = np.int64(scale.slope_at[slope])
        while 0 <= i + direction < len(values):
            if not 0 < sign * values[i] >= sign * values[i + direction]:
                break
            i += direction
        scale.descent[slope, side] = abs(i - start)
    return scale.descent[slope, side]
