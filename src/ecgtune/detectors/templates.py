"""A lead's QRS templates, and which of them each beat matches.

Beats are compared by their slopes, which a moving baseline hardly changes.
"""

from typing import NamedTuple

import numpy as np

from ecgtune.compiled import inlined, kernel, summing_kernel
from ecgtune.dsp.arrays import fill, index_of_largest

# In samples: half the stretch that is compared.
_HALF = 24
# How far a beat may be shifted to fit.
_SHIFT = 12
# Half the stretch of a template's mean wave.
WAVE_HALF = 40
_WIDTH = 2 * _HALF
_LAG = 2
# The shifts that are tried, rounded up to whole vectors of the processor.
_LANES = 32
# Enough samples for those slopes, or for a wave.
_PIECE = max(_WIDTH + _LANES + 2 * _LAG, 2 * WAVE_HALF + 1)
_MOST_TEMPLATES = 16
# Two beats whose slopes correlate this well share a template.
ALIKE = 0.8


class Templates(NamedTuple):
    """For each template, commonest first: its beats' number, mean slopes and mean signal."""

    counts: np.ndarray
    slopes: np.ndarray
    waves: np.ndarray


class Fits(NamedTuple):
    """For each beat: its template, the shift that fits it best, the correlation, and its relative size."""

    template: np.ndarray
    shift: np.ndarray
    correlation: np.ndarray
    size: np.ndarray


def learn_templates(signal: np.ndarray, beats: np.ndarray, fewest: int = 1) -> Templates:
    """Return the templates that at least `fewest` of the beats match."""
    return Templates(*_learnt(signal, beats, fewest))


def fit_templates(signal: np.ndarray, beats: np.ndarray, slopes: np.ndarray) -> Fits:
    """Give each beat the commonest template that it matches, or else the nearest."""
    return Fits(*_fitted(signal, beats, slopes))


@kernel
def _learnt(signal: np.ndarray, beats: np.ndarray, fewest: int) -> tuple:
    counts = np.empty(_MOST_TEMPLATES, np.int64)
    fill(counts, 0)
    slopes = np.empty((_MOST_TEMPLATES, _WIDTH), np.float32)
    waves = np.empty((_MOST_TEMPLATES, 2 * WAVE_HALF + 1), np.float32)
    own = np.empty(_WIDTH + _LANES, np.float32)
    wave = np.empty(_PIECE, np.float32)
    products = np.empty(_LANES, np.float32)
    used = 0
    for at in beats:
        _read_slopes(signal, at, wave, own)
        template, shift, correlation, _ = _best_fit(own, slopes[:used], products)
        if correlation < ALIKE:
            # A new template takes the place of the rarest, which is most likely noise.
            template = _rarest(counts)
            shift = 0
            used = min(used + 1, _MOST_TEMPLATES)
            counts[template] = 0
        counts[template] += 1
        is_new = counts[template] == 1
        _add(own[_SHIFT + shift :], slopes[template], is_new)
        _read(signal, at + shift - WAVE_HALF, wave)
        _add(wave, waves[template], is_new)
    kept = 0
    for template in range(used):
        kept += counts[template] >= fewest
    ranked = np.empty(kept, np.int64)
    mean_slopes = np.empty((kept, slopes.shape[1]), np.float32)
    mean_waves = np.empty((kept, waves.shape[1]), np.float32)
    for rank in range(kept):
        template = index_of_largest(counts)
        ranked[rank] = counts[template]
        counts[template] = 0
        _divide(slopes[template], ranked[rank], mean_slopes[rank])
        _divide(waves[template], ranked[rank], mean_waves[rank])
    return ranked, mean_slopes, mean_waves


@inlined
def _divide(sums: np.ndarray, count: int, out: np.ndarray) -> None:
    for i in range(len(out)):
        out[i] = sums[i] / np.float32(count)


@inlined
def _add(values: np.ndarray, sums: np.ndarray, is_new: bool) -> None:
    for i in range(len(sums)):
        sums[i] = values[i] if is_new else sums[i] + values[i]


@inlined
def _read(signal: np.ndarray, first: int, out: np.ndarray) -> None:
    """Copy samples from `first` on, holding the signal's first and last values."""
    if 0 <= first <= len(signal) - len(out):
        # Away from the ends no index needs a check, and the loop uses vector instructions.
        _add(signal[first:], out, True)
        return
    for i in range(len(out)):
        out[i] = signal[min(max(first + i, 0), len(signal) - 1)]


@inlined
def _rarest(counts: np.ndarray) -> int:
    rarest = 0
    for template in range(len(counts)):
        if counts[template] < counts[rarest]:
            rarest = template
    return rarest


@kernel
def _fitted(signal: np.ndarray, beats: np.ndarray, slopes: np.ndarray) -> tuple:
    templates = np.empty(len(beats), np.int64)
    shifts = np.empty(len(beats), np.int64)
    correlations = np.empty(len(beats))
    sizes = np.empty(len(beats))
    own = np.empty(_WIDTH + _LANES, np.float32)
    wave = np.empty(_PIECE, np.float32)
    products = np.empty(_LANES, np.float32)
    for b, at in enumerate(beats):
        _read_slopes(signal, at, wave, own)
        templates[b], shifts[b], correlations[b], sizes[b] = _best_fit(own, slopes, products)
    return templates, shifts, correlations, sizes


@inlined
def _read_slopes(signal: np.ndarray, at: int, wave: np.ndarray, out: np.ndarray) -> None:
    _read(signal, at - _HALF - _SHIFT - _LAG, wave)
    for i in range(len(out)):
        out[i] = wave[i + 2 * _LAG] - wave[i]


@summing_kernel
def _best_fit(
    own: np.ndarray, slopes: np.ndarray, products: np.ndarray
) -> tuple[int, int, float, float]:
    best = (0, 0, 0.0, 1.0)
    for template in range(len(slopes)):
        most = np.float32(0)
        start = _SHIFT
        energy = np.float32(1e-20)
        usual = np.float32(1e-20)
        for offset in range(_LANES):
            product = np.float32(0)
            for i in range(_WIDTH):
                product += own[offset + i] * slopes[template, i]
            products[offset] = product
        for offset in range(2 * _SHIFT + 1):
            if products[offset] > most:
                most = products[offset]
                start = offset
        for i in range(_WIDTH):
            energy += own[start + i] ** 2
            usual += slopes[template, i] ** 2
        correlation = float(most / np.sqrt(energy) / np.sqrt(usual))
        if correlation > best[2]:
            best = (template, start - _SHIFT, correlation, float(np.sqrt(energy / usual)))
        if correlation >= ALIKE:
            break
    return best
