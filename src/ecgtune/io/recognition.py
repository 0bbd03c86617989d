"""What a channel's signal looks like, for files that do not say.

An ECG has short, steep complexes that stand out from what lies between them. A pulse wave, breathing
and skin conductance are not steep. EEG and noise do not stand out, and bursts of muscle are never
twice alike. A sound keeps ringing. No beat is detected here.

A lead that is flat, drifts or is lost in noise looks like no ECG, but like nothing else either.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ecgtune.io.other_signals import is_breathing, is_marker


class Look(IntEnum):
    UNCLEAR = 0
    ECG = 1
    # Triggers, masks and counters.
    MARKER = 2
    # Pulse waves, breathing and sounds.
    OTHER_WAVE = 3


class TimeScale(NamedTuple):
    """A span that holds a beat, the band of its QRS, and the lowest frequency that is not drift."""

    block_s: float
    qrs_hz: tuple[float, float]
    drift_hz: float


HUMAN = TimeScale(1.5, (9, 35), 1)
RODENT = TimeScale(0.3, (45, 175), 5)
_STRETCHES = 5
_BLOCKS_IN_STRETCH = 7
_STEEP = 0.18
_PROMINENT = 6.5
_CORRELATED = 0.8
# A clipped lead's edges are alike too, though less so than pulse waves.
_REPEATED = 0.9
_RINGING = 0.1
_LASTING = 0.8
_IN_STEP = 0.4
# A breathing belt has less `swing` than this. A pulse wave has more, and so has a wandering lead.
_FAINT = 0.1
# The share of a block that is taken for the usual level between complexes.
_QUIET_SHARE = 0.4
# A complex's surroundings reach this share of a block to each side.
_REACH = 0.1
_FEWEST_LEVELS = 8
_FEWEST_TO_COMPARE = 4


class Features(NamedTuple):
    """Of one stretch. `steepness` is the QRS band's share of the height, `prominence` that band's
    peak over its usual level, `correlation` that of one peak's surroundings with another's,
    and `envelope` the band's size at each sample. `ringing` is the faster activity that comes with
    a complex, as a share of its height. `swing` is the share of the height that is not drift."""

    steepness: float
    prominence: float
    correlation: float
    ringing: float
    swing: float
    envelope: np.ndarray


def looks_of(signal: np.ndarray, fs: float) -> np.ndarray:
    """Return a `Look` for each column of samples × channels."""
    looks = _judged(signal, fs, HUMAN)
    if Look.ECG not in looks and fs > 2 * RODENT.qrs_hz[1]:
        is_rodent = (_judged(signal, fs, RODENT) == Look.ECG) & (looks != Look.MARKER)
        looks[is_rodent] = Look.ECG
    return looks


def _features_of(samples: np.ndarray, fs: float, scale: TimeScale = HUMAN) -> Features | None:
    """Return None for a stretch that is too short or flat."""
    block = round(scale.block_s * fs)
    known = np.flatnonzero(np.isfinite(samples))
    if len(known) < block or len(np.unique(samples[known])) < _FEWEST_LEVELS:
        return None
    filled = np.interp(np.arange(len(samples)), known, samples[known])
    # Mirrored, its ends meet, and so the transform sees no step there.
    spectrum = np.fft.rfft(np.concatenate([filled, filled[::-1]]) - filled.mean())
    hertz = np.fft.rfftfreq(2 * len(filled), 1 / fs)
    low, high = scale.qrs_hz
    analytic = np.fft.ifft(2 * spectrum * _band(hertz, low, high), 2 * len(filled))
    envelope = abs(analytic[: len(filled)])
    whole = np.fft.irfft(spectrum * _band(hertz, scale.drift_hz, high))[: len(filled)]
    # A printout or a lead that came off leaves part of the time empty.
    usable = known[: len(known) // block * block].reshape(-1, block)
    usable = usable[np.ptp(filled[usable], axis=1) > 0]
    if not len(usable):
        return None
    peaks = envelope[usable].max(axis=1)
    centres = usable[np.arange(len(usable)), envelope[usable].argmax(axis=1)]
    reach = round(_REACH * block)
    around = centres[:, None] + np.arange(-reach, reach + 1)
    complexes = whole.take(around, mode="clip")
    fast = np.fft.irfft(spectrum * _high_pass(hertz, 2 * high))[: len(filled)]
    return Features(
        steepness=np.median(peaks / np.ptp(whole[usable], axis=1)),
        prominence=np.median(peaks / np.quantile(envelope[usable], _QUIET_SHARE, axis=1)),
        correlation=_correlation(complexes, centres),
        ringing=_ringing(abs(fast), complexes, around),
        swing=np.median(np.ptp(whole[usable], axis=1) / np.ptp(filled[usable], axis=1)),
        envelope=envelope,
    )


def _ringing(fast: np.ndarray, complexes: np.ndarray, around: np.ndarray) -> float:
    """Hum is there all the time, and a pacing spike is too brief to move the quantile."""
    width = around.shape[1]
    pieces = fast[: len(fast) // width * width].reshape(-1, width)
    quietest = np.quantile(pieces, _LASTING, axis=1).min()
    near = np.quantile(fast.take(around, mode="clip"), _LASTING, axis=1)
    return np.median(near - quietest) / np.median(np.ptp(complexes, axis=1))


def _correlation(complexes: np.ndarray, centres: np.ndarray) -> float:
    """Return how well the complex at each centre matches its nearest twin, as a median."""
    if len(centres) < _FEWEST_TO_COMPARE:
        return 1
    reach = complexes.shape[1] // 2
    matches = np.corrcoef(complexes)
    # A complex on the edge of two blocks is the peak of both.
    matches[abs(centres[:, None] - centres) < reach] = 0
    return np.median(np.nan_to_num(matches).max(axis=1))


def _judged(signal: np.ndarray, fs: float, scale: TimeScale) -> np.ndarray:
    """Of the stretches where it has a signal, a third make an ECG, and half something else."""
    length = round(_BLOCKS_IN_STRETCH * scale.block_s * fs)
    count = min(max(len(signal) // length, 1), _STRETCHES)
    votes = np.zeros((len(Look), signal.shape[1]))
    for middle in (np.arange(count) + 0.5) * len(signal) / count:
        start = max(round(middle - length / 2), 0)
        stretch = signal[start : start + length].astype(float)
        for k, look in enumerate(_looks_in(stretch, fs, scale)):
            if look is not None:
                votes[look, k] += 1
    tried = votes.sum(axis=0).clip(min=1)
    shares = {Look.ECG: 1 / 3, Look.MARKER: 1 / 2, Look.OTHER_WAVE: 1 / 2}
    return np.select([votes[look] / tried >= share for look, share in shares.items()], [*shares])


def _looks_in(stretch: np.ndarray, fs: float, scale: TimeScale) -> list[Look | None]:
    """None stands for a channel without a signal here."""
    known = [samples[np.isfinite(samples)] for samples in stretch.T]
    markers = [is_marker(samples, round(scale.block_s * fs)) for samples in known]
    features = [
        None if marker else _features_of(samples, fs, scale)
        for samples, marker in zip(stretch.T, markers, strict=True)
    ]
    clear = [own for own in features if own and _is_clear(own)]
    looks: list[Look | None] = []
    for samples, marker, own in zip(known, markers, features, strict=True):
        if own is None:
            looks.append(Look.MARKER if marker else None)
        elif _is_clear(own) or _keeps_step(own, clear):
            looks.append(Look.ECG)
        elif _is_pulse_or_sound(own) or (own.swing < _FAINT and is_breathing(samples, fs)):
            looks.append(Look.OTHER_WAVE)
        else:
            looks.append(Look.UNCLEAR)
    return looks


def _is_pulse_or_sound(features: Features) -> bool:
    is_pulse = features.steepness <= _STEEP and features.swing > _FAINT
    is_sound = features.ringing >= _RINGING and features.prominence > _PROMINENT
    return (is_pulse or is_sound) and features.correlation > _REPEATED


def _is_clear(features: Features) -> bool:
    stands_out = features.steepness > _STEEP and features.prominence > _PROMINENT
    return stands_out and features.ringing < _RINGING and features.correlation > _CORRELATED


def _keeps_step(features: Features, clear: list[Features]) -> bool:
    """A noisy or blunt lead peaks together with a clear one. A pulse wave comes later."""
    return any(np.corrcoef(features.envelope, other.envelope)[0, 1] > _IN_STEP for other in clear)


def _band(hertz: np.ndarray, low: float, high: float) -> np.ndarray:
    """Return the gain of a gentle band-pass filter, which rings little."""
    return _high_pass(hertz, low) / (1 + (hertz / high) ** 8)


def _high_pass(hertz: np.ndarray, low: float) -> np.ndarray:
    rising = (hertz / low) ** 4
    return rising / (1 + rising)
