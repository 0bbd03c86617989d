"""Synthetic rhythms for the beat network, which the databases have few patients with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ecgtune.marks import FS, PACED, VENTRICULAR
from ecgtune.training.augmentation.av_block import chord, cut_out, roughness_of
from ecgtune.training.augmentation.strips import AT, END, ONSET, TYPE, Strip
from ecgtune.training.augmentation.warping import times_of, warp_signal

Random = np.random.Generator
_QRS = np.arange(-20, 21)
_QRS_TAIL = 0.08 * FS
_ROUGHNESS_SAMPLES = 4 * FS


class Complex(NamedTuple):
    """A QRS of height 1 with its T wave, starting and ending at zero. The beat lies at `at`."""

    wave: np.ndarray
    at: float


def qrs_height(strip: Strip) -> float:
    """Return the usual range of a QRS, or of the whole signal if there is none."""
    if not len(strip.beats):
        return float(np.ptp(strip.signal)) + 1e-6
    at = strip.beats[:: len(strip.beats) // 9 + 1, AT].astype(int)
    heights = np.ptp(strip.signal.take(at[:, None] + _QRS, mode="clip"), axis=1)
    return float(np.sort(heights)[len(heights) // 2]) + 1e-6


def complex_of(signal: np.ndarray, beat: np.ndarray) -> Complex:
    start = max(int(beat[ONSET]), 0)
    wave = signal[start : max(int(beat[END]), start + 2)]
    wave = wave - np.linspace(wave[0], wave[-1], len(wave), dtype=np.float32)
    return Complex(wave / (np.ptp(wave) + 1e-6), beat[AT] - start)


def blocked(strip: Strip, dropped: np.ndarray, random: Random) -> Strip:
    """Cut out these beats' QRS and T, and leave their P waves."""
    roughness = roughness_of(strip.signal[:_ROUGHNESS_SAMPLES])
    signal = cut_out(strip.signal, strip.beats[dropped][:, [ONSET, END]], roughness, random)
    return replace(strip, signal=signal, beats=strip.beats[~dropped])


def with_taller_p(strip: Strip, gain: float) -> Strip:
    signal = strip.signal.copy()
    for end, onset in zip(strip.beats[:, END], strip.beats[1:, ONSET], strict=False):
        piece = signal[max(int(max(end, onset - 0.3 * FS)), 0) : max(int(onset), 0)]
        if len(piece):
            piece += (gain - 1) * (piece - chord(piece))
    return replace(strip, signal=signal)


def with_other_t(strip: Strip, gain: float, delay: float, evenly: bool) -> Strip:
    """Scale every T wave, and end it `delay` samples later: by a longer ST segment, or `evenly`."""
    signal, slowness = strip.signal.copy(), np.ones(len(strip.signal))
    for at, onset, end in strip.beats[:, :TYPE]:
        start = max(int(at + max(_QRS_TAIL, at - onset)), 0)
        piece = signal[start : max(int(end), 0)]
        if len(piece) > _QRS_TAIL:
            piece += (gain - 1) * (piece - chord(piece))
            length = len(piece) if evenly else len(piece) // 3
            slowness[start : start + length] += delay / length
    samples, times = np.arange(len(signal)), times_of(slowness)
    beats = strip.beats.copy()
    beats[:, :TYPE] += np.interp(beats[:, :TYPE], samples, times - samples)
    warped = warp_signal(signal, times).astype(np.float32)
    return Strip(warped, beats, np.interp(strip.known, samples, times))


def with_spikes(strip: Strip, times: np.ndarray, height: float, random: Random) -> Strip:
    """Add pacing spikes of one shape: a pulse as a filter widens it, and a slow opposite tail."""
    signal = strip.signal.copy()
    width, tail, decay = random.uniform((0.4, -0.05, 2), (1.6, 0.3, 15))
    rebound = random.choice((0, 0, random.uniform(0.2, 1)))
    sway = random.choice((0.05, 0.3))
    for time in times:
        samples = np.arange(max(int(time) - 6, 0), min(int(time) + 50, len(signal)))
        since = samples - time
        shape = np.exp(-((since / width) ** 2)) - rebound * np.exp(-((since / width - 1.5) ** 2))
        shape -= tail * (since > width) * np.exp(-abs(since) / decay)
        signal[samples] += height * random.normal(1, sway) * shape
    return replace(strip, signal=signal)


def with_ectopics(
    strip: Strip, chosen: np.ndarray, donor: Complex, height: float, random: Random
) -> Strip:
    """Put a ventricular complex in place of these beats, as early as there is room for."""
    early = random.choice((0, random.uniform(0.05, 0.35) * FS), p=(0.15, 0.85))
    earliest = np.append(-np.inf, strip.beats[:-1, END] - 0.04 * FS)[chosen]
    starts = np.maximum(strip.beats[chosen, ONSET] - early, earliest)
    return _added(blocked(strip, chosen, random), starts, donor, height, random)


def with_run(
    strip: Strip, span: Sequence[float], rr: float, donor: Complex, height: float, random: Random
) -> Strip:
    """Put ventricular tachycardia in place of the beats that touch `span`."""
    replaced = (strip.beats[:, END] > span[0]) & (strip.beats[:, ONSET] < span[1] + 0.1 * FS)
    starts = span[0] + np.cumsum(random.normal(rr, 0.03 * rr, int((span[1] - span[0]) / rr))) - rr
    # At a fast rate the complex shortens and runs into the next.
    squeezed = stretched(donor, min(max(random.uniform(1, 1.3) * rr / len(donor.wave), 0.55), 1))
    return _added(blocked(strip, replaced, random), starts, squeezed, height, random)


def paced(strip: Strip, donor: Complex, height: float, random: Random) -> Strip:
    """Put a spike and a wide complex in place of every beat."""
    emptied = blocked(strip, np.ones(len(strip.beats), bool), random)
    wide = _added(emptied, strip.beats[:, ONSET], donor, height, random)
    wide.beats[:, TYPE] = PACED
    spike = height * random.choice((-1, 1)) * np.exp(random.uniform(-1.7, 1.5))
    return with_spikes(wide, wide.beats[:, ONSET] + random.uniform(-12, 3), spike, random)


def stretched(donor: Complex, factor: float) -> Complex:
    times = np.arange(len(donor.wave)) * factor
    return Complex(np.interp(np.arange(times[-1] + 1), times, donor.wave), donor.at * factor)


def _added(
    strip: Strip, starts: np.ndarray, donor: Complex, height: float, random: Random
) -> Strip:
    signal, size = strip.signal.copy(), len(donor.wave)
    starts = starts.astype(int)
    for start in starts[(starts > -size) & (starts < len(signal))]:
        piece = signal[max(start, 0) : start + size]
        piece += height * random.normal(1, 0.1) * donor.wave[max(-start, 0) :][: len(piece)]
    beats = np.column_stack([starts + donor.at, starts, starts + size, 0 * starts + VENTRICULAR])
    beats = np.vstack([strip.beats, beats])
    return replace(strip, signal=signal, beats=beats[np.argsort(beats[:, AT])])
