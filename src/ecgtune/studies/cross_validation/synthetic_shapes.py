"""Synthetic abnormal shapes, made in held-out patients' recordings by another recipe than training's.

Training builds a strip anew from one mean beat. Here each beat of the real recording is edited where
it lies, and what is added are Gaussians and triangles.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ecgtune.io.recording import Annotated
from ecgtune.marks import BOUNDARIES, P_OFF, P_ON, QRS_OFF, QRS_ON, T_OFF, T_ON
from ecgtune.training.augmentation.av_block import chord, roughness_of
from ecgtune.training.augmentation.warping import times_of, warp_marks, warp_signal

Random = np.random.Generator
# A Gaussian ends, to the eye, this many SDs from its middle.
_FOOT = 2.3
# A lower T wave, as a share of the QRS and over the noise, has no shape to speak of.
_VISIBLE_T = 0.08


@dataclass(frozen=True)
class Lead:
    """A run of beats whose boundaries are all marked."""

    signal: np.ndarray
    marks: np.ndarray
    fs: float

    def usual(self, first: int, last: int) -> float:
        """Return the median time between two marks, in seconds."""
        return float(np.median(self.marks[:, last] - self.marks[:, first]) / self.fs)

    def waves(self, first: int, last: int) -> list[np.ndarray]:
        pieces = (self.signal[a : b + 1] for a, b in self.marks[:, [first, last]].astype(int))
        return [piece - chord(piece) for piece in pieces]

    def peak(self, first: int, last: int) -> tuple[float, float]:
        """Return a wave's usual signed height, and the seconds from its onset to that."""
        waves = self.waves(first, last)
        height, at = np.median([(w[abs(w).argmax()], abs(w).argmax()) for w in waves], axis=0)
        return height, at / self.fs

    def plus(self, mark: int, wave: Callable[[np.ndarray], np.ndarray]) -> "Lead":
        """Add to each beat a function of the seconds since `mark`."""
        seconds = (np.arange(len(self.signal)) - self.marks[:, [mark]]) / self.fs
        return replace(self, signal=self.signal + wave(seconds).sum(axis=0))

    def scaled(self, first: int, last: int, gain: float) -> "Lead":
        signal = self.signal.copy()
        starts = self.marks[:, first].astype(int)
        for start, wave in zip(starts, self.waves(first, last), strict=True):
            signal[start : start + len(wave)] += (gain - 1) * wave
        return replace(self, signal=signal)

    def moved(self, mark: int, seconds: float) -> "Lead":
        marks = self.marks.copy()
        marks[:, mark] += seconds * self.fs
        return replace(self, marks=marks)

    def lengthened(self, first: int, last: int, seconds: float) -> "Lead":
        """Stretch the time from one mark to another, which is the next beat's if it comes earlier."""
        starts, stops = self.marks[:, first], self.marks[:, last]
        if last < first:
            stops = np.append(stops[1:], len(self.signal))
        durations = np.ones(len(self.signal))
        for start, stop in zip(starts.astype(int), stops.astype(int), strict=True):
            length = max(stop - start, 1)
            durations[start + 1 : start + 1 + length] = max(1 + seconds * self.fs / length, 0.1)
        times = times_of(durations)
        return Lead(warp_signal(self.signal, times), warp_marks(self.marks, times), self.fs)


def shapes_of(record: Annotated, random: Random) -> Iterator[tuple[str, Lead]]:
    """Yield each of `SHAPES` from a record's only lead, if it has four whole beats and a T wave."""
    marks, fs = record.marks[0], record.recording.fs
    (whole,) = np.nonzero((np.diff(marks[:, BOUNDARIES]) >= 0).all(axis=1))
    if len(whole) < 4 or np.ptp(whole) >= len(whole):
        return
    start = max(int(marks[whole[0], P_ON] - 0.05 * fs), 0)
    stop = int(marks[whole[-1], T_OFF] + 0.1 * fs)
    signal = record.recording.signal[start:stop, 0].astype(float)
    lead = Lead(np.pad(signal, (0, 2), "edge"), marks[whole] - start, fs)
    roughness, height = roughness_of(signal), abs(lead.peak(QRS_ON, QRS_OFF)[0])
    if abs(lead.peak(T_ON, T_OFF)[0]) < _VISIBLE_T * height + 2 * roughness:
        return
    for name, (shape, _) in SHAPES.items():
        made = shape(lead, random)
        # An edited stretch is smooth, which must not give it away.
        noise = 0.5 * roughness * random.standard_normal(len(made.signal))
        yield name, replace(made, signal=made.signal + noise)


def _after_t(lead: Lead, share: float, delay: float, sd: float) -> Lead:
    """Add a hump, `delay` after the T end and a `share` of that wave's height, and room for it."""
    height = share * lead.peak(T_ON, T_OFF)[0]
    lead = lead.lengthened(T_OFF, P_ON, delay + _FOOT * sd)
    return lead.plus(T_OFF, lambda seconds: height * np.exp(-(((seconds - delay) / sd) ** 2) / 2))


def _notched_t(lead: Lead, random: Random) -> Lead:
    share, delay, sd = random.uniform((0.7, 0, 0.03), (1.2, 0.04, 0.045))
    return _after_t(lead, share, delay, sd).moved(T_OFF, delay + _FOOT * sd)


def _biphasic_t(lead: Lead, random: Random) -> Lead:
    share, delay, sd = random.uniform((0.6, 0, 0.03), (1.3, 0.03, 0.045))
    return _after_t(lead, -share, delay, sd).moved(T_OFF, delay + _FOOT * sd)


def _u_wave(lead: Lead, random: Random) -> Lead:
    return _after_t(lead, *random.uniform((0.15, 0.08, 0.03), (0.4, 0.12, 0.04)))


def _long_qt(lead: Lead, random: Random) -> Lead:
    extra = random.uniform(0.65, 0.8) - lead.usual(QRS_ON, T_OFF)
    in_st = random.uniform(0.2, 1) * extra
    return lead.lengthened(QRS_OFF, T_ON, in_st).lengthened(T_ON, T_OFF, extra - in_st)


def _delta_wave(lead: Lead, random: Random) -> Lead:
    early, share = random.uniform((0.03, 0.2), (0.06, 0.4))
    lead = lead.lengthened(P_OFF, QRS_ON, max(early - lead.usual(P_OFF, QRS_ON), 0))
    height, at = lead.peak(QRS_ON, QRS_OFF)
    corners = (-early, 0.6 * at, at + 0.02), (0, share * height, 0)
    return lead.plus(QRS_ON, lambda seconds: np.interp(seconds, *corners)).moved(QRS_ON, -early)


def _p_on_t(lead: Lead, random: Random) -> Lead:
    pr, overlap = random.uniform((0.3, 0.02), (0.4, 0.08))
    p = lead.waves(P_ON, P_OFF)[len(lead.marks) // 2]
    times = np.arange(len(p)) / lead.fs - pr
    gap = np.median(lead.marks[1:, QRS_ON] - lead.marks[:-1, T_OFF]) / lead.fs
    lead = lead.scaled(P_ON, P_OFF, 0).lengthened(T_OFF, QRS_ON, pr - overlap - gap)
    lead = lead.plus(QRS_ON, lambda seconds: np.interp(seconds, times, p))
    return lead.moved(P_ON, lead.usual(P_ON, QRS_ON) - pr)


def _small_p(lead: Lead, random: Random) -> Lead:
    gain, delay, wider = random.uniform((0.3, 0.06, 0.04), (0.5, 0.16, 0.07))
    lead = lead.scaled(P_ON, P_OFF, gain).lengthened(P_OFF, QRS_ON, delay)
    return lead.lengthened(QRS_ON, QRS_OFF, wider)


def _hyperkalaemia(lead: Lead, random: Random) -> Lead:
    share, wider = random.uniform((0.6, 0.04), (1, 0.08))
    gain = share * abs(lead.peak(QRS_ON, QRS_OFF)[0] / lead.peak(T_ON, T_OFF)[0])
    lead = lead.scaled(T_ON, T_OFF, gain).lengthened(T_ON, T_OFF, -0.02)
    return _junctional(lead.lengthened(QRS_ON, QRS_OFF, wider), random)


def _junctional(lead: Lead, random: Random) -> Lead:
    lead = lead.scaled(P_ON, QRS_ON, 0).lengthened(T_OFF, QRS_ON, random.uniform(0.1, 0.5))
    return lead.moved(P_ON, np.nan)


# How each is made, and the intervals that it is judged by.
SHAPES: dict[str, tuple[Callable[[Lead, Random], Lead], tuple[str, ...]]] = {
    "unchanged": (lambda lead, _: lead, ("pr", "qrs", "qt")),
    "notched T": (_notched_t, ("qt",)),
    "biphasic T": (_biphasic_t, ("qt",)),
    "U wave": (_u_wave, ("qt",)),
    "QT over 650 ms": (_long_qt, ("qt",)),
    "delta wave": (_delta_wave, ("pr", "qrs")),
    "P on T": (_p_on_t, ("pr",)),
    "small P, wide QRS": (_small_p, ("pr",)),
    "hyperkalaemia": (_hyperkalaemia, ("pr", "qrs", "qt")),
    "junctional rhythm": (_junctional, ("pr",)),
}
