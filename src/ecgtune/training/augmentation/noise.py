"""Noise to train on, recorded and synthetic, and signals that are no ECG."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from ecgtune.marks import FS

Random = np.random.Generator
_TRACK = 1200 * FS


class Noises:
    """Long tracks of each kind of noise, to cut pieces from. Each has a usual RMS of 1."""

    def __init__(self, recorded: Sequence[np.ndarray], random: Random) -> None:
        """`recorded` are NSTDB's wander, muscle and electrode motion, or any others, or none."""
        pieces = range(_TRACK // (10 * FS))
        made = [
            np.concatenate([make(10 * FS, random) for _ in pieces]) for make in (jolts, coloured)
        ]
        self._tracks = [(track / _usual_rms(track)).astype(np.float32) for track in recorded]
        # Electrode motion looks most like beats, so it comes three times as often.
        self._tracks += [*self._tracks[-1:] * 2, *made, made[0]]

    def draw(self, size: int, random: Random) -> np.ndarray:
        """Return one kind or a blend of two, each at its own speed and sign."""
        noise = self._piece(size, random)
        if random.random() < 0.5:
            share = random.uniform(0.1, 1)
            noise = (noise + share * self._piece(size, random)) / np.hypot(1, share)
        return noise.astype(np.float32)

    def _piece(self, size: int, random: Random) -> np.ndarray:
        track = self._tracks[random.integers(len(self._tracks))]
        speed = min(np.exp(random.uniform(-0.4, 0.7)), (len(track) - 2) / size)
        start = int(random.uniform(0, len(track) - size * speed - 1))
        source = track[start : start + int(size * speed) + 2][:: random.choice((1, 1, 1, -1))]
        piece = np.interp(np.arange(size) * speed, np.arange(len(source)), source)
        return (piece - piece.mean()) * random.choice((-1, 1))


def burst(size: int, random: Random) -> np.ndarray:
    """Return a gain that is 1 for a part of the time, and fades in and out."""
    middle, half = random.random() * size, np.exp(random.uniform(np.log(FS / 4), np.log(size)))
    fade = random.uniform(0.05, 1) * FS
    return ((half - abs(np.arange(size) - middle)) / fade + 1).clip(0, 1).astype(np.float32)


def jolts(size: int, random: Random) -> np.ndarray:
    """Return motion artefacts: rounded pulses and steps, which the recorded channel has few of."""
    total = np.zeros(size)
    for _ in range(3):
        impulses = random.random(size) < random.uniform(0.2, 1.5) / FS
        signs = np.where(random.random(size) < random.choice((0, 0.5, 1)), -1, 1)
        rise, decay = np.exp(random.uniform(np.log((0.005, 0.01)), np.log((0.05, 0.4)))) * FS
        rounded = gaussian_filter1d(impulses * signs * random.lognormal(0, 0.5, size), rise)
        pulses = lfilter([1], [1, -np.exp(-1 / decay)], rounded)
        total += pulses / (pulses.std() or 1)
    return (1.3 * total / (total.std() or 1)).astype(np.float32)


def coloured(size: int, random: Random) -> np.ndarray:
    memory = random.choice((0, 0.7, 0.9, 0.99, 1))
    noise = lfilter([1], [1, -memory], random.standard_normal(size))
    noise -= np.linspace(noise[0], noise[-1], size) * (memory > 0.9)
    return (noise / _usual_rms(noise)).astype(np.float32)


def not_an_ecg(size: int, random: Random) -> np.ndarray:
    """Return a pulse wave, calibration pulses or breathing, of height about 1."""
    period = np.exp(random.uniform(np.log(0.4), np.log(1.6))) * FS
    kind = random.random()
    if kind < 0.3:
        on = np.arange(size) % (period * random.choice((1, 2))) < random.uniform(0.08, 0.3) * FS
        wave = gaussian_filter1d(on.astype(float), random.uniform(0.2, 1.5))
        return lfilter([1, -1], [1, -random.choice((1, 0.999, 0.99))], wave)
    if kind < 0.4:
        return np.sin(2 * np.pi * np.arange(size) / period / random.uniform(2, 6))
    gaps = period * random.normal(1, random.choice((0.02, 0.1)), int(size / period) + 9).clip(0.5)
    starts = (np.cumsum(gaps) - gaps[0]).astype(int)
    beats = np.zeros(size + 2 * FS)
    beats[starts[starts < len(beats)]] = 1
    seconds = np.arange(2 * FS) / FS
    rise, steepness, notch, fall = random.uniform((0.08, 1.2, 0, 0), (0.22, 4, 0.5, 1))
    pulse = (seconds / rise * np.exp(1 - seconds / rise)) ** steepness
    pulse += notch * np.exp(-(((seconds - rise - random.uniform(0.2, 0.3)) / 0.08) ** 2))
    pulse += fall * (1 - np.exp(-((seconds / rise) ** 2))) * np.exp(-seconds / 0.4)
    return np.convolve(beats, pulse, "valid")[:size]


def _usual_rms(noise: np.ndarray) -> float:
    return float(np.median(noise[: len(noise) // FS * FS].reshape(-1, FS).std(axis=1)))
