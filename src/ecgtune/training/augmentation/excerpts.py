"""Excerpts for the wave network, with other wave sizes, intervals and rhythms. The marks follow."""

from dataclasses import dataclass, replace

import numpy as np

from ecgtune.delineators.prepared import Example
from ecgtune.dsp.arrays import median_of_rows
from ecgtune.marks import FS, P_OFF, P_ON, QRS_OFF, QRS_ON, T_OFF, T_PEAK, beat_positions
from ecgtune.training.augmentation.av_block import cut_out, roughness_of
from ecgtune.training.augmentation.warping import times_of, warp_marks, warp_signal

Random = np.random.Generator

_CONTEXT = 5 * FS
# A beat's segments. Each starts at a knot, and the pause lasts until the next beat's first.
_P, _PR, _QRS, _ST, _T_RISE, _T_FALL, _PAUSE = range(7)
_USUAL_KNOTS = np.array([-0.2, -0.1, -0.045, 0.05, 0.35]) * FS
# SD of the log of each segment's speed.
_STRETCHES = np.array([0.12, 0.3, 0.15, 0.25, 0.15, 0.15, 0.5])
_LONG_PR = 0.12
_BLEND = 5


@dataclass(frozen=True)
class Excerpt:
    """A part of one lead around `centre`, with its detected beats and its reference marks."""

    signal: np.ndarray
    beats: np.ndarray
    marks: np.ndarray
    centre: float

    @property
    def has_p_waves(self) -> bool:
        return not np.isnan(self.marks[:, P_ON]).all()


def cut(example: Example, centre: int, other: Example, share: float) -> Excerpt:
    """Cut around `centre`, with a `share` of the `other` lead mixed in."""
    start, stop = max(centre - _CONTEXT, 0), centre + _CONTEXT
    signal = example.lead.signal[start:stop] + np.float32(share) * other.lead.signal[start:stop]
    beats = example.lead.beats[slice(*np.searchsorted(example.lead.beats, (start, stop)))]
    marks = example.marks[abs(beat_positions(example.marks) - centre) < _CONTEXT]
    return Excerpt(signal, beats - start, marks - start, centre - start)


def knots_of(excerpt: Excerpt) -> np.ndarray:
    """Return where each beat's segments start, taking the annotated beats' median for all."""
    marks, beats = excerpt.marks, excerpt.beats
    nearest = beats[abs(beats - beat_positions(marks)[:, None]).argmin(axis=1)]
    offsets = median_of_rows(marks - nearest[:, None])
    known = offsets[[P_ON, P_OFF, QRS_ON, QRS_OFF, T_OFF]]
    *early, qrs_off, t_off = np.where(np.isnan(known), _USUAL_KNOTS, known)
    t_peak = 0.3 * qrs_off + 0.7 * t_off if np.isnan(offsets[T_PEAK]) else offsets[T_PEAK]
    knots = beats[:, None] + [*early, qrs_off, 0.6 * qrs_off + 0.4 * t_peak, t_peak, t_off]
    return np.maximum.accumulate(knots.ravel()).reshape(knots.shape)


def with_wave_gains(excerpt: Excerpt, knots: np.ndarray, p: float, t: float) -> Excerpt:
    times = knots[:, [_P, _PR, _QRS, _ST, _T_RISE, _PAUSE]]
    times[:, 4] += _BLEND
    rising = np.maximum.accumulate(times.ravel())
    gains = np.interp(
        np.arange(len(excerpt.signal)), rising, np.tile([p, p, 1, 1, t, t], len(knots))
    )
    marks = excerpt.marks.copy()
    if not p:
        marks[:, P_ON : P_OFF + 1] = np.nan
    return replace(excerpt, signal=excerpt.signal * gains, marks=marks)


def another_patients(random: Random) -> np.ndarray:
    """Return how many times longer each segment lasts."""
    slowness = np.exp(random.normal(0, _STRETCHES))
    if random.random() < _LONG_PR:
        # The PR segment grows at the cost of the pause before the P wave.
        slowness[_PR] *= random.uniform(2, 5)
        slowness[_PAUSE] *= random.uniform(0.3, 1)
    return slowness


def long_qt(knots: np.ndarray, random: Random) -> np.ndarray:
    """Lengthen the QT to up to 900 ms: evenly, or mostly in the ST segment, or in the T wave."""
    lengths = np.diff(knots[len(knots) // 2]).clip(1)
    extra = max(random.uniform(0.5, 0.9) * FS - lengths[_QRS:].sum(), 0)
    weights = lengths[_ST:] * np.exp(random.normal(0, random.choice((0.1, 1.2)), 3))
    slowness = np.ones(len(_STRETCHES))
    slowness[_ST:_PAUSE] += extra * weights / weights.sum() / lengths[_ST:]
    slowness[_PAUSE] = random.uniform(0.05, 1.5)
    return slowness


def infants(random: Random) -> np.ndarray:
    """At a fast rate the pause shrinks far more than the waves do."""
    slowness = random.uniform(0.5, 0.85) * np.exp(random.normal(0, _STRETCHES / 2))
    slowness[_PAUSE] = random.uniform(0.02, 0.4)
    return slowness


def warped(
    excerpt: Excerpt, knots: np.ndarray, slowness: np.ndarray, irregular: bool, random: Random
) -> Excerpt:
    by_beat = np.tile(slowness, (len(knots), 1))
    if irregular:
        # From T end to QRS onset, each beat takes its own time.
        pauses = np.exp(random.normal(-0.15, random.uniform(0.25, 0.6), (len(knots), 1)))
        by_beat[:, :_QRS] *= pauses
        by_beat[:-1, _PAUSE:] *= pauses[1:]
    segments = np.searchsorted(knots.ravel(), np.arange(len(excerpt.signal) - 1)) - 1
    return _retimed(excerpt, times_of(np.append(0, by_beat.ravel()[segments])))


def slowed(excerpt: Excerpt, factor: float) -> Excerpt:
    return _retimed(excerpt, factor * np.arange(len(excerpt.signal)))


def _retimed(excerpt: Excerpt, times: np.ndarray) -> Excerpt:
    signal = warp_signal(excerpt.signal, times)
    beats = np.rint(times[excerpt.beats]).astype(np.int64).clip(max=len(signal) - 1)
    marks = warp_marks(excerpt.marks, times)
    return Excerpt(signal, beats, marks, times[int(np.clip(excerpt.centre, 0, len(times) - 1))])


def blocked_spans(excerpt: Excerpt, random: Random) -> np.ndarray:
    """Return QRS onset and T end of the beats that a block drops: one, every other, or a run."""
    marks = excerpt.marks
    away = np.arange(len(marks)) - np.nanargmin(abs(beat_positions(marks) - excerpt.centre))
    patterns = (away == 0, away % 2 == 0, away % 2 == 0, abs(away) <= random.integers(1, 4))
    dropped = patterns[random.integers(len(patterns))]
    return marks[dropped & ~np.isnan(marks[:, QRS_ON] + marks[:, T_OFF])][:, [QRS_ON, T_OFF]]


def blocked(excerpt: Excerpt, spans: np.ndarray, random: Random) -> Excerpt:
    """Cut out these spans and their beats. The marks stay."""
    signal = cut_out(excerpt.signal, spans, roughness_of(excerpt.signal), random)
    starts, stops = spans.astype(int).T[:, :, None]
    is_dropped = ((excerpt.beats >= starts) & (excerpt.beats <= stops)).any(axis=0)
    return replace(excerpt, signal=signal, beats=excerpt.beats[~is_dropped])


def fibrillation(size: int, random: Random) -> np.ndarray:
    """Return synthetic fibrillatory waves, wandering in rate and size, for a QRS of height 1."""
    rate, sway = (
        np.interp(np.arange(size), np.linspace(0, size, 40), random.normal(1, sd, 40))
        for sd in (0.2, 0.5)
    )
    phase = 2 * np.pi * random.uniform(4, 8) * np.cumsum(rate) / FS
    return np.exp(random.uniform(-5.5, -2.6)) * sway * (np.sin(phase) + 0.3 * np.sin(2 * phase))
