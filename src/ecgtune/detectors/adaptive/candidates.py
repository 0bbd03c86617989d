"""Candidate beats, and the features by which they are rated.

Every feature is free of unit and polarity, and depends on a few seconds of signal only.
"""

import numpy as np

from ecgtune.compiled import inlined, kernel, summing_kernel
from ecgtune.detectors.adaptive.exemplars import TEMPLATE_OFFSETS
from ecgtune.detectors.peaks import local_maxima
from ecgtune.dsp.wavelets import a_trous
from ecgtune.marks import FS

# The envelope has one value for each STRIDE samples, and a block of it lasts about 1.5 s.
STRIDE = 4
BLOCK = 96
CONTEXT_BLOCKS = 4
_SPACING = round(0.11 * FS / STRIDE)
_NEAR = round(0.04 * FS)
# A peak this far below the level of the beats around it is never one.
_FAINT = 0.07

_FINE = np.arange(-14, 15, 2)
_COARSE = np.array([-56, -44, -34, -26, -19, -13, -8, -4, 0, 4, 8, 13, 19, 26, 34, 44, 56, 70, 86])
_NEIGHBOURHOODS = ((-28, -7), (7, 28), (-75, -28), (28, 75))
# How far to each side the envelope is averaged, in its own samples.
_NOISE_REACHES = (6, 20, 60, 250)
# In samples from a candidate: its QRS, and the stretches that should be calm before and after it.
_QRS = (-12, 13)
_CALM_BEFORE = (-50, -18)
_CALM_AFTER = (20, 52)
_NEAR_EDGE = 30
_RATIOS = 18
_CORRELATIONS = 3
FEATURES = _RATIOS + _CORRELATIONS + len(_FINE) + len(_COARSE)


def find_candidates(signal: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the candidates' positions, and each one's features and template."""
    scales = a_trous(signal, 4)
    envelope = _envelope(scales[1], scales[2])
    blocks = np.append(envelope, np.zeros(-len(envelope) % BLOCK, np.float32)).reshape(-1, BLOCK)
    tops = blocks.argmax(axis=1) + BLOCK * np.arange(len(blocks))
    if len(tops) > 1 and len(envelope) % BLOCK in range(1, BLOCK // 2):
        tops[-1] = tops[-2]
    levels = _levels(envelope[tops])
    peaks = local_maxima(envelope, _SPACING)
    peaks = peaks[envelope[peaks] > _FAINT * levels.min(axis=1)[peaks // BLOCK]]
    positions = _sharpest(scales[2], peaks)
    top_positions = _sharpest(scales[2], tops)
    features = np.empty((len(peaks), FEATURES), np.float32)
    _measure_sizes(features, scales, envelope, peaks, positions, levels)
    np.log(features[:, :_RATIOS].clip(1e-2, 1e2), out=features[:, :_RATIOS])
    _measure_correlation(features[:, _RATIOS:], scales[2], positions, top_positions)
    _sample_waveform(features[:, _RATIOS + _CORRELATIONS :], scales, positions, envelope[peaks])
    return positions, features, _templates(scales[2], positions)


@kernel
def _envelope(fine: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """Return the modulus of scales 2² and 2³, smoothed over about a QRS."""
    count = (len(fine) + STRIDE - 1) // STRIDE
    sums = np.zeros(count + 4, np.float32)
    for k in range(len(fine) // STRIDE):
        total = np.float32(0)
        for i in range(STRIDE):
            total += np.float32(1.6) * abs(fine[STRIDE * k + i]) + np.float32(0.4) * abs(
                middle[STRIDE * k + i]
            )
        sums[k + 2] = total
    envelope = np.empty(count, np.float32)
    for k in range(count):
        near = np.float32(2) * (sums[k + 1] + sums[k + 3]) + np.float32(3) * sums[k + 2]
        envelope[k] = (sums[k] + sums[k + 4] + near) * np.float32(1 / (18 * STRIDE))
    return envelope


@kernel
def _sharpest(scale: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """Return the sharpest bend near each peak of the envelope, which a slow artefact does not move."""
    positions = np.empty(len(peaks), np.int64)
    for k, peak in enumerate(peaks):
        centre = min(peak * STRIDE + STRIDE // 2, len(scale) - 1)
        sharpest = np.float32(0)
        positions[k] = centre
        for i in range(max(centre - _NEAR, 0), min(centre + _NEAR + 1, len(scale))):
            bend = abs(_value_at(scale, i - 3) - _value_at(scale, i + 2))
            positions[k] = i if bend > sharpest else positions[k]
            sharpest = max(sharpest, bend)
    return positions


@kernel
def _levels(tops: np.ndarray) -> np.ndarray:
    """Return, for each block, the median height of the blocks before, around and after it."""
    levels = np.empty((len(tops), 3), np.float32)
    spare = np.empty(2 * CONTEXT_BLOCKS + 1, np.float32)
    for k in range(len(tops)):
        low, high = max(k - CONTEXT_BLOCKS, 0), k + CONTEXT_BLOCKS + 1
        levels[k, 0] = _median(tops[low : max(k + 1, 3)], spare)
        levels[k, 1] = _median(tops[low:high], spare)
        levels[k, 2] = _median(tops[max(min(k, len(tops) - 3), 0) : high], spare)
    return levels


@inlined
def _median(values: np.ndarray, spare: np.ndarray) -> float:
    for k in range(len(values)):
        i = k
        while i and spare[i - 1] > values[k]:
            spare[i] = spare[i - 1]
            i = i - 1
        spare[i] = values[k]
    return spare[len(values) // 2]


@kernel
def _measure_sizes(
    features: np.ndarray,
    scales: np.ndarray,
    envelope: np.ndarray,
    peaks: np.ndarray,
    positions: np.ndarray,
    levels: np.ndarray,
) -> None:
    """Compare each peak with the beats' level, the noise, its neighbours, and across scales."""
    summed = np.zeros(len(envelope) + 1)
    for i in range(len(envelope)):
        summed[i + 1] = summed[i] + envelope[i]
    for k, peak in enumerate(peaks):
        row = features[k]
        gain = 1 / envelope[peak]
        for side in range(3):
            row[side] = levels[peak // BLOCK, side] * gain
        for j, reach in enumerate(_NOISE_REACHES):
            low, high = max(peak - reach, 0), min(peak + reach + 1, len(envelope))
            row[3 + j] = (summed[high] - summed[low]) / (high - low) * gain
        for j, (start, stop) in enumerate(_NEIGHBOURHOODS):
            row[7 + j] = _tallest_peak(envelope, peaks, k, start, stop) * gain
        for scale in range(4):
            row[11 + scale] = _largest_near(scales[scale], positions[k], _QRS) * gain
        row[15] = _largest_near(scales[1], positions[k], _CALM_BEFORE) * gain
        row[16] = _largest_near(scales[1], positions[k], _CALM_AFTER) * gain
        row[17] = min(peak + 1, len(envelope) - peak, _NEAR_EDGE) / _NEAR_EDGE


@inlined
def _largest_near(scale: np.ndarray, at: int, span: tuple[int, int]) -> float:
    return _largest(scale[max(at + span[0], 0) : max(at + span[1], 0)])


@inlined
def _tallest_peak(envelope: np.ndarray, peaks: np.ndarray, k: int, start: int, stop: int) -> float:
    tallest = np.float32(0)
    direction = 1 if start > 0 else -1
    j = k + direction
    while 0 <= j < len(peaks) and abs(peaks[j] - peaks[k]) <= max(-start, stop):
        if start <= peaks[j] - peaks[k] <= stop:
            tallest = max(tallest, envelope[peaks[j]])
        j += direction
    return tallest


@inlined
def _largest(values: np.ndarray) -> float:
    largest = np.float32(0)
    for i in range(len(values)):
        largest = max(largest, abs(values[i]))
    return largest


@summing_kernel
def _measure_correlation(
    features: np.ndarray, scale: np.ndarray, positions: np.ndarray, tops: np.ndarray
) -> None:
    """Beats repeat and noise does not: correlate each candidate with the nearby blocks' tallest."""
    templates = np.empty((len(tops), len(TEMPLATE_OFFSETS)), np.float32)
    own = np.empty(len(TEMPLATE_OFFSETS), np.float32)
    correlation = np.empty(2 * CONTEXT_BLOCKS + 1, np.float32)
    for k in range(len(tops)):
        _unit_waveform(scale, tops[k], templates[k])
    for k, at in enumerate(positions):
        _unit_waveform(scale, at, own)
        block = at // (BLOCK * STRIDE)
        low, high = max(block - CONTEXT_BLOCKS, 0), min(block + CONTEXT_BLOCKS + 1, len(tops))
        for j in range(high - low):
            product = np.float32(0)
            for i in range(len(TEMPLATE_OFFSETS)):
                product += own[i] * templates[low + j, i]
            correlation[j] = product
        best = second = total = 0.0
        count = 0
        for j in range(high - low):
            if abs(tops[low + j] - at) > 2 * STRIDE:
                best, second = max(best, correlation[j]), max(second, min(best, correlation[j]))
                total = total + correlation[j]
                count = count + 1
        # The square root spreads out the correlations near 1, where the differences matter.
        features[k, 0] = 3 * np.sqrt(max(1 - best, 0))
        features[k, 1] = 3 * np.sqrt(max(1 - (second if count > 1 else best), 0))
        features[k, 2] = 2 * total / max(count, 1)


@inlined
def _unit_waveform(scale: np.ndarray, at: int, out: np.ndarray) -> None:
    energy = np.float32(1e-20)
    for i in range(len(TEMPLATE_OFFSETS)):
        out[i] = _value_at(scale, at + TEMPLATE_OFFSETS[i])
        energy += out[i] * out[i]
    gain = 1 / np.sqrt(energy)
    for i in range(len(TEMPLATE_OFFSETS)):
        out[i] *= gain


@kernel
def _sample_waveform(
    features: np.ndarray, scales: np.ndarray, positions: np.ndarray, heights: np.ndarray
) -> None:
    """Sample scales 2² and 2⁴ around each candidate, turned so that its peak points up."""
    fine = scales[1]
    coarse = scales[3]
    for k, at in enumerate(positions):
        upright = _value_at(scales[2], at - 3) > _value_at(scales[2], at + 2)
        gain = (1 if upright else -1) / heights[k]
        for i in range(len(_FINE)):
            features[k, i] = min(max(_value_at(fine, at + _FINE[i]) * gain, -4), 4)
        for i in range(len(_COARSE)):
            features[k, len(_FINE) + i] = min(max(_value_at(coarse, at + _COARSE[i]) * gain, -4), 4)


@kernel
def _templates(scale: np.ndarray, positions: np.ndarray) -> np.ndarray:
    templates = np.empty((len(positions), len(TEMPLATE_OFFSETS)), np.float32)
    for k, at in enumerate(positions):
        for i in range(len(TEMPLATE_OFFSETS)):
            templates[k, i] = _value_at(scale, at + TEMPLATE_OFFSETS[i])
    return templates


@inlined
def _value_at(values: np.ndarray, i: int) -> float:
    return values[np.uint64(min(max(i, 0), len(values) - 1))]
