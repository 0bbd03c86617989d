"""Which channels look like an ECG, for files that do not say.

An ECG has short, steep complexes that stand out from what lies between them. A pulse wave, breathing
and skin conductance are not steep. EEG and noise do not stand out, and bursts of muscle are never
twice alike. A sound keeps ringing. No beat is detected here.
"""

from typing import NamedTuple

import numpy as np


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
_RINGING = 0.1
_LASTING = 0.8
_ONE_WAY = 0.95
_IN_STEP = 0.4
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
    a complex, as a share of its height."""

    steepness: float
    prominence: float
    correlation: float
    ringing: float
    envelope: np.ndarray


def look_like_ecg(signal: np.ndarray, fs: float) -> np.ndarray:
    """Tell for each column of samples × channels whether it looks like an ECG."""
    found = _judged(signal, fs, HUMAN)
    if not found.any() and fs > 2 * RODENT.qrs_hz[1]:
        return _judged(signal, fs, RODENT)
    return found


def _features_of(samples: np.ndarray, fs: float, scale: TimeScale = HUMAN) -> Features | None:
    """Return None for a stretch that is too short, flat or digital."""
    block = round(scale.block_s * fs)
    known = np.flatnonzero(np.isfinite(samples))
    if len(known) < block or _is_digital(samples[known]):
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
    """A channel must pass in a third of the stretches where it has a signal."""
    length = round(_BLOCKS_IN_STRETCH * scale.block_s * fs)
    count = min(max(len(signal) // length, 1), _STRETCHES)
    passed = np.zeros(signal.shape[1])
    tried = np.zeros(signal.shape[1])
    for middle in (np.arange(count) + 0.5) * len(signal) / count:
        start = max(round(middle - length / 2), 0)
        stretch = signal[start : start + length].astype(float)
        features = [_features_of(samples, fs, scale) for samples in stretch.T]
        clear = [f for f in features if f and _is_clear(f)]
        passed += [f is not None and (_is_clear(f) or _keeps_step(f, clear)) for f in features]
        tried += [f is not None for f in features]
    return (passed > 0) & (3 * passed >= tried)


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


def _is_digital(samples: np.ndarray) -> bool:
    """Tell a few levels, two with noise on them as a trigger has, or a sawtooth such as a counter."""
    if len(np.unique(samples)) < _FEWEST_LEVELS:
        return True
    steps = np.diff(samples)
    if abs(np.sign(steps[steps != 0]).mean()) > _ONE_WAY:
        return True
    bottom, *between, top = np.histogram(samples, bins=5)[0]
    return bool(min(bottom, top) > 3 * sum(between))
