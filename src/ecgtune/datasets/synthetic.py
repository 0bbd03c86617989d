"""Synthetic ECGs whose marks are known exactly, because every wave has a finite support."""

from dataclasses import dataclass

import numpy as np

from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import R_PEAK, WAVES, no_marks


@dataclass(frozen=True)
class Shape:
    """The heights of one lead's waves, in mV."""

    p: float = 0.15
    q: float = -0.12
    r: float = 1.1
    s: float = -0.3
    t: float = 0.32


@dataclass(frozen=True)
class Rhythm:
    bpm: float = 70
    irregularity: float = 0.03
    pr_s: float = 0.17
    qrs_s: float = 0.09
    qtc_s: float = 0.40
    has_p: bool = True


def synthesize(
    seconds: float = 10,
    fs: float = 500,
    leads: dict[str, Shape] | None = None,
    rhythm: Rhythm | None = None,
    noise_mv: float = 0.005,
    seed: int = 0,
    name: str = "synthetic",
) -> Annotated:
    """Return a recording with white noise of `noise_mv` and ten times as much baseline wander."""
    leads = leads or {"II": Shape()}
    rhythm = rhythm or Rhythm()
    random = np.random.default_rng(seed)
    marks = _timings(seconds, rhythm, random)
    times = np.arange(round(seconds * fs)) / fs
    signal = np.zeros((len(times), len(leads)), order="F")
    for column, shape in zip(signal.T, leads.values(), strict=True):
        for beat in marks:
            _add_beat(column, times, beat, shape)
        column += 10 * noise_mv * np.sin(2 * np.pi * (0.22 * times + random.random()))
        column += noise_mv * random.standard_normal(len(times))
    recording = Recording(signal, fs, tuple(leads), name, units=("mV",) * len(leads))
    notes = [f"Rhythm: {'Sinus rhythm' if rhythm.has_p else 'Atrial fibrillation'}."]
    return Annotated(recording, dict.fromkeys(range(len(leads)), marks * fs), name, notes)


def random_patient(
    name: str, seconds: float, fs: float, leads: tuple[str, ...], seed: int
) -> Annotated:
    """Return a recording of varied rate, polarity and noise. Every sixth seed has no P waves."""
    random = np.random.default_rng(seed)
    fibrillating = seed % 6 == 5
    rhythm = Rhythm(
        bpm=random.uniform(45, 115),
        irregularity=0.15 if fibrillating else 0.03,
        pr_s=random.uniform(0.14, 0.2),
        qrs_s=random.uniform(0.08, 0.13),
        qtc_s=random.uniform(0.37, 0.44),
        has_p=not fibrillating,
    )
    morphologies = {}
    for lead in leads:
        sign, t_sign = random.choice([1, 1, 1, -1], 2)
        heights = random.uniform([0.08, -0.2, 0.7, -0.5, 0.15], [0.2, -0.1, 1.6, -0.15, 0.5])
        morphologies[lead] = Shape(*(sign * heights * [1, 1, 1, 1, t_sign]))
    return synthesize(seconds, fs, morphologies, rhythm, random.uniform(0.003, 0.02), seed, name)


def _timings(seconds: float, rhythm: Rhythm, random: np.random.Generator) -> np.ndarray:
    """Return the marks, in seconds, of the beats that fit whole."""
    rr = 60 / rhythm.bpm
    gaps = rr * (1 + rhythm.irregularity * random.uniform(-1.7, 1.7, int(1.5 * seconds / rr) + 1))
    peaks = 0.4 + np.cumsum(gaps) - gaps[0]
    onset = -0.45 * rhythm.qrs_s
    # Every wave shortens at a fast rate, so that a T wave ends before the next P wave.
    squeeze = min(1, rr / 0.6)
    p_on = onset - rhythm.pr_s * squeeze
    t_off = onset + rhythm.qtc_s * np.sqrt(rr * squeeze**0.5)
    t_span = 0.62 * (t_off - onset - rhythm.qrs_s)
    beat = no_marks(1)[0]
    if rhythm.has_p:
        beat[list(WAVES["p"])] = p_on + squeeze * np.array([0, 0.05, 0.1])
    beat[list(WAVES["qrs"])] = onset, 0, onset + rhythm.qrs_s
    beat[list(WAVES["t"])] = t_off - t_span * np.array([1, 0.42, 0])
    return peaks[peaks + t_off < seconds - 0.02, None] + beat


def _add_beat(signal: np.ndarray, times: np.ndarray, beat: np.ndarray, shape: Shape) -> None:
    onset, end = beat[WAVES["qrs"][0]], beat[WAVES["qrs"][-1]]
    r = beat[R_PEAK]
    corners = (onset, 0.6 * onset + 0.4 * r, r, 0.5 * (r + end), end)
    _add_curve(signal, times, np.array(corners), (0, shape.q, shape.r, shape.s, 0))
    for wave, height in (("p", shape.p), ("t", shape.t)):
        if not np.isnan(corner_times := beat[list(WAVES[wave])]).any():
            _add_curve(signal, times, corner_times, (0, height, 0))


def _add_curve(signal: np.ndarray, times: np.ndarray, corners: np.ndarray, heights: tuple) -> None:
    """Join the corners with half cosines."""
    span = slice(*np.searchsorted(times, corners[[0, -1]]))
    index = np.arange(len(corners))
    part, whole = np.modf(np.interp(times[span], corners, index))
    signal[span] += np.interp(whole + (1 - np.cos(np.pi * part)) / 2, index, heights)
