"""A patient's mean beat taken apart, and a strip put together again from parts that were reshaped."""

from dataclasses import dataclass

import numpy as np

from ecgtune.dsp.cleaning import clean
from ecgtune.io.recording import Annotated
from ecgtune.marks import (
    BOUNDARIES,
    FS,
    P_ON,
    R_PEAK,
    T_OFF,
    T_PEAK,
    beat_positions,
    no_marks,
)
from ecgtune.training.augmentation.av_block import chord
from ecgtune.training.augmentation.excerpts import Excerpt, Random

_STRIP = 8 * FS
_SHORTEST_WAVE = round(0.03 * FS)
_LONGEST_TAIL = round(0.3 * FS)
# The atria's recovery lowers the PR segment, and wears off in about this time.
_ATRIAL_RECOVERY = round(0.25 * FS)
_SHORTEST_T_FALL = 3


@dataclass(frozen=True)
class Parts:
    """Pieces of signal, with zero at the level before the P wave. Times count samples.

    `qrs`, `st`, `t` and `tail` follow each other, and the beat lies `at` so far into the QRS.
    `p` starts `pr` before the QRS, and `pause` after the last T end: on that wave, if negative.
    It is empty where there is no P wave. `noise` is what the beats do not share.
    """

    p: np.ndarray
    qrs: np.ndarray
    st: np.ndarray
    t: np.ndarray
    tail: np.ndarray
    noise: np.ndarray
    at: float
    pr: float
    pause: float

    @property
    def height(self) -> float:
        return float(np.ptp(self.qrs))

    @property
    def qt(self) -> int:
        return len(self.qrs) + len(self.st) + len(self.t)

    @property
    def t_hump(self) -> np.ndarray:
        """The T wave without the step from the ST segment's level."""
        return self.t - step(self.t[0], self.t[-1], len(self.t))


def step(first: float, last: float, size: int) -> np.ndarray:
    """Return a smooth change from one level to another."""
    return last + (first - last) * (1 + np.cos(np.arange(size) * np.pi / max(size - 1, 1))) / 2


def whole_beats(marks: np.ndarray) -> np.ndarray:
    return marks[~np.isnan(marks[:, BOUNDARIES]).any(axis=1)]


def parts_of(excerpt: Excerpt) -> Parts | None:
    """Return None without two beats whose every boundary is marked, in order."""
    marks, beats = whole_beats(excerpt.marks), excerpt.beats
    marks = marks[(marks[:, P_ON] > 0) & (marks[:, T_OFF] < len(excerpt.signal))]
    if min(len(marks), len(beats)) < 2:
        return None
    nearest = beats[abs(beats - beat_positions(marks)[:, None]).argmin(axis=1)]
    offsets = np.ceil(np.median(marks[:, BOUNDARIES] - nearest[:, None], axis=0)).astype(int)
    bounds = offsets - offsets[0]
    _, p_off, qrs_on, qrs_off, t_on, t_off = bounds
    at = -offsets[0] - qrs_on
    lengths = np.diff(bounds)
    if lengths.min() < 0 or lengths[::2].min() < _SHORTEST_WAVE or not 0 < at < qrs_off - qrs_on:
        return None
    tail = np.clip(np.diff(beats).min() - t_off, 1, _LONGEST_TAIL)
    samples = nearest[:, None] + offsets[0] + np.arange(t_off + tail)
    cycles = excerpt.signal.take(samples, mode="clip").astype(float)
    cycles -= chord(cycles.T).T
    mean = cycles.mean(axis=0)
    residues = (cycles - mean)[:, qrs_off:].T
    p = mean[:p_off].copy()
    mean[qrs_on:] -= step(mean[qrs_on], 0, len(mean) - qrs_on)
    qrs, st, t, rest = np.split(mean, [qrs_on, qrs_off, t_on, t_off])[1:]
    if not np.ptp(qrs) > 0:
        return None
    pause = np.median(np.diff(beats)) - t_off
    return Parts(p, qrs, st, t, rest, (residues - chord(residues)).T.ravel(), at, qrs_on, pause)


def parts_in(record: Annotated) -> list[Parts]:
    """Return the parts of each lead that has them."""
    found = []
    for k, marks in record.marks.items():
        lead = clean(record.recording.signal[:, k], record.recording.fs)
        marks = lead.from_input(marks)
        beats = np.rint(beat_positions(marks)).astype(np.int64)
        found.append(parts_of(Excerpt(lead.signal, beats, marks, 0)))
    return [parts for parts in found if parts]


def strip_of(parts: Parts, unsteadiness: float, random: Random) -> Excerpt:
    """Repeat the beat, with every mark known. `unsteadiness` is the SD of the log of the RR."""
    rr = max(parts.qt + parts.pause + parts.pr, parts.qt + _SHORTEST_WAVE)
    rrs = rr * np.exp(random.normal(0, unsteadiness, max(int(_STRIP / rr), 5)))
    onsets = parts.pr + np.cumsum(rrs.clip(parts.qt + _SHORTEST_WAVE)) - rr / 2
    signal = np.zeros(int(onsets[-1] + rr))
    gains = random.normal(1, random.choice((0, 0.03, 0.07)), len(onsets))
    _add(signal, np.concatenate([parts.qrs, parts.st, parts.t, parts.tail, [0]]), onsets, gains)
    if len(parts.p):
        atrial = np.append(parts.p, step(parts.p[-1], 0, _ATRIAL_RECOVERY))
        _add(signal, atrial, onsets - parts.pr, gains)
    signal += random.choice((0, 0.5, 1)) * np.resize(parts.noise, len(signal))
    signal += parts.height * np.exp(random.uniform(-7, -4)) * random.standard_normal(len(signal))
    marks = _marks(parts, onsets)
    return Excerpt(signal, np.rint(marks[:, R_PEAK]).astype(np.int64), marks, len(signal) / 2)


def _add(signal: np.ndarray, wave: np.ndarray, onsets: np.ndarray, gains: np.ndarray) -> None:
    """Add a copy at each onset, which may lie between samples."""
    firsts, shares = np.divmod(onsets[:, None], 1)
    copies = gains[:, None] * ((1 - shares) * np.append(wave, 0) + shares * np.append(0, wave))
    samples = firsts.astype(int) + np.arange(len(wave) + 1)
    inside = (samples >= 0) & (samples < len(signal))
    signal += np.bincount(samples[inside], copies[inside], len(signal))


def _marks(parts: Parts, onsets: np.ndarray) -> np.ndarray:
    """A sample has one class, so a T wave ends where a P wave starts on it."""
    t_on = parts.qt - len(parts.t)
    p_on = -parts.pr if len(parts.p) else np.nan
    p_off = np.minimum(p_on + len(parts.p), 0)
    marks = no_marks(len(onsets))
    # The pieces start on the first whole sample of each wave.
    marks[:, BOUNDARIES] = onsets[:, None] + [p_on, p_off, 0, len(parts.qrs), t_on, parts.qt] - 0.5
    marks[:, R_PEAK] = onsets + parts.at
    marks[:-1, T_OFF] = np.fmin(marks[:-1, T_OFF], marks[1:, P_ON])
    peaks = onsets + t_on + abs(parts.t_hump).argmax()
    marks[:, T_PEAK] = np.minimum(peaks, marks[:, T_OFF] - _SHORTEST_T_FALL)
    return marks
