"""Training clips: a piece of a strip, with leads mixed, speed changed, a hard rhythm and noise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ecgtune.datasets.mitdb import UNTYPED
from ecgtune.dsp.resampling import resample
from ecgtune.marks import FS, SUPRAVENTRICULAR, VENTRICULAR
from ecgtune.training.augmentation import rhythms, shapes
from ecgtune.training.augmentation.beat_parts import Parts
from ecgtune.training.augmentation.noise import Noises, burst, not_an_ecg
from ecgtune.training.augmentation.rhythms import Complex, Random, qrs_height
from ecgtune.training.augmentation.strips import AT, END, ONSET, TYPE, Strip, of_excerpt

# Shares of the clips.
_LONG_RECORDS, _NO_ECG, _NOISY, _LOW_RATE, _CLIPPED = 0.45, 0.06, 0.6, 0.06, 0.03
# Without late and flat T waves, the network takes a QRS that no T follows soon for a blocked P.
_OTHER_T = 0.14
_T_GAINS, _LONGEST_T_DELAY = (0, 0.4, 1, 1, 1, 2), 0.45 * FS
# A tall, narrow T wave after a wide QRS looks most like a beat, so it is this share of the odd shapes.
_ABNORMAL, _PEAKED_T = 0.08, 0.6
_RHYTHMS = {
    "own": 0.55,
    "block": 0.17,
    "spikes": 0.07,
    "paced": 0.05,
    "ectopics": 0.11,
    "run": 0.05,
}
_BLOCKABLE_RR = 0.45 * FS
_SNRS_DB = (-8, 26)
_LOG_SPEEDS = (-0.4, 0.55)
# Beyond this change of speed, a QRS is too wide or too narrow for its label.
_TYPE_KEEPING_LOG_SPEED = 0.25


class Clip(NamedTuple):
    """One lead with its beats; the noise that it holds; and the QRS's height before any change."""

    strip: Strip
    noise: np.ndarray
    height: float


class Clips:
    """Draws clips from `long` records with typed beats and from `short` ones of many patients.

    Those with an abnormal shape are built from `parts`.
    """

    def __init__(
        self, long: Sequence[Strip], short: Sequence[Strip], parts: Sequence[Parts],
        noises: Sequence[np.ndarray], seed: int,
    ) -> None:  # fmt: skip
        self.random = np.random.default_rng(seed)
        self.long, self._short, self._parts = long, short, parts
        self._noises = Noises(noises, self.random)
        donors = [(s, s.beats[s.beats[:, TYPE] == VENTRICULAR]) for s in (*long, *short)]
        self._donors = [(strip, beats) for strip, beats in donors if len(beats)]

    def draw(self, size: int) -> Clip:
        """Return a clip of at most `size` samples."""
        random = self.random
        if random.random() < _NO_ECG:
            return self._no_ecg(size)
        is_long = size > self._short[0].signal.shape[1]
        if self._parts and not is_long and random.random() < _ABNORMAL:
            strip = self._abnormal(size)
            height = qrs_height(strip)
        else:
            strip, height = self._from_record(size, is_long)
        noise = np.zeros_like(strip.signal)
        if random.random() < _NOISY:
            gain = height / np.sqrt(8 * 10 ** (random.uniform(*_SNRS_DB) / 10))
            noise = np.float32(gain) * self._noises.draw(len(noise), random)
            if random.random() < 0.5:
                noise *= burst(len(noise), random)
        signal = _as_recorded(strip.signal + noise, random)
        return Clip(replace(strip, signal=signal), noise, height)

    def _from_record(self, size: int, is_long: bool) -> tuple[Strip, float]:
        """Also return the QRS's height before the rhythm was changed."""
        random = self.random
        sources = self.long if is_long or random.random() < _LONG_RECORDS else self._short
        strip = _one_lead(sources[int(random.integers(len(sources)))], size, random)
        height = qrs_height(strip)
        if random.random() < _OTHER_T:
            strip = _with_other_t(strip, size, random)
        if len(strip.beats) > 2:
            strip = self._hard_rhythm(strip, height)
        return strip, height

    def _abnormal(self, size: int) -> Strip:
        random = self.random
        parts = self._parts[int(random.integers(len(self._parts)))]
        if random.random() < _PEAKED_T:
            excerpt = shapes.strip_with(shapes.hyperkalaemia, parts, random)
        else:
            excerpt = shapes.abnormal(parts, random)
        return of_excerpt(excerpt, int(random.integers(FS // 2)), size)

    def _no_ecg(self, size: int) -> Clip:
        signal = self._noises.draw(size, self.random)
        if self.random.random() < 0.45:
            signal = not_an_ecg(size, self.random) + np.exp(self.random.uniform(-8, -3)) * signal
        signal = _as_recorded(signal, self.random)
        return Clip(Strip(signal, np.zeros((0, 4)), np.array([0, size])), signal, 1e-3)

    def _hard_rhythm(self, strip: Strip, height: float) -> Strip:
        random, count = self.random, len(strip.beats)
        kind = random.choice(list(_RHYTHMS), p=list(_RHYTHMS.values()))
        if kind == "own":
            return strip
        if kind == "block":
            # At a fast rate the waves overlap, and what is left of them is no P wave.
            is_slow = np.median(np.diff(strip.beats[:, AT])) > _BLOCKABLE_RR
            return _with_block(strip, random) if is_slow else strip
        if kind == "spikes":
            lead = random.uniform(0.1, 0.3) * FS
            times = strip.beats[random.random(count) < random.choice((1, 1, 0.6)), ONSET] - lead
            spike = height * random.choice((-1, 1)) * np.exp(random.uniform(-1.5, 1.6))
            return rhythms.with_spikes(strip, times, spike, random)
        donor = self._donor()
        if kind == "paced":
            wider = rhythms.stretched(donor, random.uniform(1, 1.35))
            strip = rhythms.paced(strip, wider, height, random)
            if random.random() < 0.5:
                return strip
            times = strip.beats[:, ONSET] - random.uniform(0.12, 0.25) * FS
            return rhythms.with_spikes(strip, times, height * random.normal(), random)
        height *= np.exp(random.uniform(-0.4, 1.9 if kind == "ectopics" else 1.2))
        if kind == "ectopics":
            chosen = random.random(count) < random.uniform(0.1, 0.3)
            if random.random() < 0.25:
                chosen = np.arange(count) % 2 == random.integers(2)
            return rhythms.with_ectopics(strip, chosen, donor, height, random)
        middle, half = random.uniform(*strip.known), np.exp(random.uniform(-0.5, 2.5)) * FS
        span = np.clip((middle - half, middle + half), *strip.known)
        return rhythms.with_run(strip, span, random.uniform(0.2, 0.5) * FS, donor, height, random)

    def _donor(self) -> Complex:
        """Return a real ventricular complex, or a usual one made wide."""
        random = self.random
        if self._donors and random.random() < 0.8:
            strip, beats = self._donors[random.integers(len(self._donors))]
            widening = random.uniform(0.9, 1.2)
        else:
            strip = self._short[int(random.integers(len(self._short)))]
            beats, widening = strip.beats, random.uniform(1.7, 2.3)
        beat = beats[random.integers(len(beats))].copy()
        beat[END] = min(beat[END], beat[ONSET] + 0.55 * FS / widening)
        lead = (
            strip.signal[random.integers(len(strip.signal))]
            if len(strip.signal) > 2
            else strip.signal[0]
        )
        wave, at = rhythms.stretched(rhythms.complex_of(lead, beat), widening)
        return Complex(wave * random.choice((-1, 1)), at)


def _one_lead(strip: Strip, size: int, random: Random) -> Strip:
    """Cut a piece, often around a ventricular beat, mix two of its leads and change its speed."""
    log_speed = random.uniform(*_LOG_SPEEDS) * random.choice((0.3, 0.3, 1))
    speed, total = np.exp(log_speed), strip.signal.shape[1]
    length = min(int(size * speed) + 1, total)
    start = random.integers(total - length + 1)
    if random.random() < 0.3 and len(odd := strip.beats[strip.beats[:, TYPE] == VENTRICULAR, AT]):
        start = int(np.clip(random.choice(odd) - random.random() * length, 0, total - length))
    weights = random.permutation(len(strip.signal))[:2]
    main, other = strip.signal[weights, start : start + length]
    mixed = main + np.float32(random.choice((0, random.uniform(-0.7, 0.7)))) * other
    signal = np.interp(np.arange(0, length - 1, speed)[:size], np.arange(length), mixed)
    at = strip.beats[:, AT]
    beats = strip.beats[(at > start - FS / 2) & (at < start + length + FS / 8)].copy()
    beats[:, :TYPE] = (beats[:, :TYPE] - start) / speed
    if log_speed < -_TYPE_KEEPING_LOG_SPEED:
        beats[beats[:, TYPE] == SUPRAVENTRICULAR, TYPE] = UNTYPED
    known = ((strip.known - start) / speed).clip(0, len(signal))
    return Strip(signal.astype(np.float32), beats, known)


def _with_other_t(strip: Strip, size: int, random: Random) -> Strip:
    delay = max(random.uniform(-0.2, 1), 0) * _LONGEST_T_DELAY
    strip = rhythms.with_other_t(strip, random.choice(_T_GAINS), delay, random.random() < 0.4)
    beats = strip.beats[strip.beats[:, ONSET] < size]
    return Strip(strip.signal[:size], beats, strip.known.clip(max=size))


def _with_block(strip: Strip, random: Random) -> Strip:
    """Drop every other beat, a few, or a long run of them."""
    numbers = np.arange(len(strip.beats))
    if random.random() < 0.4:
        dropped = (numbers + random.integers(4)) % random.choice((2, 2, 3, 4)) == 0
    else:
        dropped = abs(numbers - random.choice(numbers)) <= random.uniform(0, 10)
    taller = rhythms.with_taller_p(strip, random.choice((1, random.uniform(1, 2.5))))
    return rhythms.blocked(taller, dropped, random)


def _as_recorded(signal: np.ndarray, random: Random) -> np.ndarray:
    """Give it either sign, and now and then a cheap recorder's low rate or narrow range."""
    signal = signal.astype(np.float32) * np.float32(random.choice((-1, 1)))
    if random.random() < _LOW_RATE:
        rate = random.choice((62.5, 100, 125))
        signal = resample(resample(np.pad(signal, (0, 8), "edge"), FS, rate), rate)[: len(signal)]
    if random.random() < _CLIPPED:
        middle = np.median(signal)
        reach = np.float32(random.uniform(0.4, 0.9)) * abs(signal - middle).max()
        signal = signal.clip(middle - reach, middle + reach)
    return signal
