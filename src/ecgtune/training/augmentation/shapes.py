"""Abnormal shapes, made from the parts of a real beat. Sizes are shares of the QRS's height.

Each has a look-alike that is marked otherwise, so that the network must learn the difference:
a notched T wave and a U wave, a P wave on the T wave and none at all, a small one and fibrillation.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ecgtune.marks import FS
from ecgtune.training.augmentation.av_block import chord
from ecgtune.training.augmentation.beat_parts import Parts, step, strip_of
from ecgtune.training.augmentation.excerpts import Excerpt, Random, fibrillation

Shape = Callable[[Parts, Random], Parts]

# A smaller wave is mostly noise. A T wave must be clearer still to be the model for a larger one.
_VISIBLE, _CLEAR_T = 0.04, 0.08
_FIBRILLATING = 0.12


def abnormal(parts: Parts, random: Random) -> Excerpt:
    """Return a strip with one of the `SHAPES`."""
    shapes = list(SHAPES)
    shape = shapes[random.choice(len(shapes), p=list(SHAPES.values()))]
    return strip_with(shape, parts, random)


def strip_with(shape: Shape, parts: Parts, random: Random) -> Excerpt:
    parts = shape(_varied(parts, random), random)
    fibrillates = shape not in (delta_wave, p_on_t) and random.random() < _FIBRILLATING
    if not fibrillates:
        unsteadiness = random.choice((0, 0.01, 0.025, 0.06))
        return strip_of(parts, unsteadiness, random)
    # A pacemaker or a complete block makes fibrillation regular.
    unsteadiness = random.uniform(0.1, 0.25) * (random.random() < 0.8)
    strip = strip_of(replace(parts, p=np.zeros(0)), unsteadiness, random)
    waves = parts.height * fibrillation(len(strip.signal), random)
    return replace(strip, signal=strip.signal + waves)


def notched_t(parts: Parts, random: Random) -> Parts:
    """Two humps that run into each other, or a broad one with a dent."""
    if random.random() < 0.25:
        wave = _t_lobe(parts, _samples(0.22, 0.42, random), random)
        middle = wave.argmax() + random.uniform(-0.1, 0.2) * len(wave)
        dent = np.exp(-(((np.arange(len(wave)) - middle) / _samples(0.02, 0.05, random)) ** 2))
        wave = wave * (1 - random.uniform(0.2, 0.65) * dent)
    else:
        wave = _two_lobes(parts, _between(0.5, 1.6, random), random.uniform(0.35, 0.68), random)
    parts = _with_t(parts, _t_height(parts, random) * _sign(0.2, random) * wave, random)
    return _with_st(parts, len(parts.st) * _between(0.6, 2.2, random))


def biphasic_t(parts: Parts, random: Random) -> Parts:
    ratio = _between(0.45, 2.2, random)
    if random.random() < 0.35:
        phase = np.linspace(0, 1, _samples(0.15, 0.38, random)) ** _between(0.8, 1.5, random)
        wave = np.sin(2 * np.pi * phase) * np.sin(np.pi * phase).clip(0) ** random.uniform(0, 1)
        wave[wave < 0] *= ratio
    else:
        wave = _two_lobes(parts, -ratio, random.uniform(0.45, 0.85), random)
    parts = _with_t(parts, _t_height(parts, random) * _sign(0.5, random) * wave, random)
    return _with_st(parts, len(parts.st) * _between(0.3, 1.6, random))


def u_wave(parts: Parts, random: Random) -> Parts:
    """It is lower than the T wave, and starts once that is back at the baseline."""
    if random.random() < 0.4 or _size(parts.t_hump) < _VISIBLE * parts.height:
        wave = _t_lobe(parts, _samples(0.14, 0.26, random), random)
        parts = _with_t(parts, _t_height(parts, random) * _sign(0.15, random) * wave, random)
    t_peak = parts.t_hump[abs(parts.t_hump).argmax()]
    u = t_peak * _between(0.15, 0.7, random) * _bump(_samples(0.12, 0.24, random), random)
    if random.random() < 0.12:
        u *= -0.4
    delay = max(_samples(-0.03, 0.07, random), 0)
    pause = max(parts.pause, (delay + len(u)) * random.uniform(0.7, 1.5))
    return replace(parts, tail=_sum(parts.tail, u, delay), pause=pause)


def long_qt(parts: Parts, random: Random) -> Parts:
    """A late T wave, a broad one, or both."""
    rest = _samples(0.55, 0.9, random) - len(parts.qrs)
    width = round(random.uniform(0.25, 0.85) * rest)
    if random.random() < 0.5 and _size(parts.t_hump) > _VISIBLE * parts.height:
        parts = replace(parts, t=_resized(parts.t, width))
    else:
        height = _t_height(parts, random) * _sign(0.25, random)
        parts = _with_t(parts, height * _t_lobe(parts, width, random), random)
    return _with_st(parts, rest - width)


def delta_wave(parts: Parts, random: Random) -> Parts:
    """A slow start of the QRS takes up the PR segment, and may swallow the Q wave."""
    early = _samples(0.025, 0.07, random)
    qrs, at = np.append(np.zeros(early), parts.qrs), int(parts.at) + early
    foot = min(int((abs(qrs) > 0.3 * _size(qrs)).argmax()), at)
    top = min(max(foot + int(random.integers(-4, 2)), early), at)
    if random.random() < 0.5:
        qrs[:top] = np.linspace(0, qrs[top], top)
    rise = np.linspace(0, 1, top) ** _between(0.75, 1.8, random)
    fall = step(1, 0, int(random.integers(min(at + 2, len(qrs)), len(qrs) + 1)) - top)
    height = np.sign(qrs[at]) * _sign(0.12, random) * _between(0.12, 0.55, random) * _size(qrs)
    qrs = _sum(qrs, height * np.append(rise, fall), 0)
    p = _resized(parts.p, round(len(parts.p) * random.uniform(0.75, 1.05)))
    pr = len(p) + max(_samples(-0.015, 0.05, random), 0)
    return replace(parts, p=p, qrs=qrs, at=at, pr=pr)


def p_on_t(parts: Parts, random: Random) -> Parts:
    """The P wave starts between about the last T wave's peak and its end."""
    t_size = _size(parts.t_hump)
    p_size = max(_size(parts.p), t_size * _between(0.1, 0.5, random), 0.035 * parts.height)
    fall = len(parts.t) - abs(parts.t_hump).argmax()
    overlap = min(random.triangular(-0.3, 0.2, 1) * (fall + 0.04 * FS), 0.75 * len(parts.t))
    if random.random() < 0.5 or _size(parts.p) < _VISIBLE * parts.height:
        parts = _with_p(parts, p_size, random)
    return replace(parts, pr=_samples(0.24, 0.46, random), pause=-overlap)


def small_p(parts: Parts, random: Random) -> Parts:
    """Mostly in a first-degree block, and often beside a wide QRS."""
    if random.random() < 0.6:
        parts = _widened(parts, random)
    parts = _with_p(parts, parts.height * _between(0.02, 0.1, random), random)
    return replace(parts, pr=max(_samples(0.17, 0.42, random), len(parts.p)))


def hyperkalaemia(parts: Parts, random: Random) -> Parts:
    """A wide QRS and a tall, narrow T wave. The P wave is flat and early, or gone."""
    parts = _widened(parts, random)
    size = _samples(0.12, 0.26, random)
    tent = 1 - abs(np.linspace(-1, 1, size))
    wave = _t_lobe(parts, size, random) * (1 + random.choice((0, 0.5, 1.5)) * tent)
    parts = _with_t(parts, parts.height * _between(0.35, 1.4, random) * wave, random)
    parts = _with_st(parts, _samples(0.01, 0.15, random))
    if random.random() < 0.55:
        return replace(parts, p=np.zeros(0))
    parts = _with_p(parts, parts.height * _between(0.03, 0.1, random), random)
    return replace(parts, pr=max(_samples(0.16, 0.3, random), len(parts.p)))


def junctional(parts: Parts, random: Random) -> Parts:
    """No P wave, or an inverted one just after the QRS, which is no beat's own."""
    if random.random() < 0.2:
        retrograde = -parts.height * _between(0.03, 0.12, random) * _bump(len(parts.p), random)
        after = _sum(np.append(parts.st, parts.t), retrograde, 0)[: parts.qt - len(parts.qrs)]
        parts = replace(parts, st=after[: len(parts.st)], t=after[len(parts.st) :])
    elif random.random() < 0.3:
        # At a faster rate, nothing tells its U wave from a P wave.
        return replace(u_wave(parts, random), p=np.zeros(0), pause=_samples(0.4, 1.1, random))
    return replace(parts, p=np.zeros(0), pause=FS * random.triangular(-0.1, 0.2, 1.1))


SHAPES: dict[Shape, float] = {
    notched_t: 0.08, biphasic_t: 0.12, u_wave: 0.09, long_qt: 0.09, delta_wave: 0.12,
    p_on_t: 0.19, small_p: 0.1, hyperkalaemia: 0.12, junctional: 0.09,
}  # fmt: skip


def _varied(parts: Parts, random: Random) -> Parts:
    """Draw another rate, and make sure that the P wave shows: its marks may be another lead's."""
    if _size(parts.p) < _VISIBLE * parts.height or random.random() < 0.2:
        parts = _with_p(parts, parts.height * _between(0.04, 0.2, random), random)
    if random.random() < 0.4:
        # Without its tail, the beat must end at zero.
        parts = replace(parts, t=parts.t - step(0, parts.t[-1], len(parts.t)), tail=np.zeros(0))
    pr = max(parts.pr * _between(0.9, 1.25, random), len(parts.p))
    return replace(parts, pr=pr, pause=FS * random.triangular(0, 0.15, 0.8))


def _widened(parts: Parts, random: Random) -> Parts:
    """Slow the QRS evenly, or its end the most."""
    size = int(np.clip(len(parts.qrs) * random.uniform(1.25, 2.1), 0.11 * FS, 0.22 * FS))
    old = np.linspace(0, 1, len(parts.qrs))
    times = (size - 1) * (old + random.choice((0, 0, 0.3, 0.6)) * (old**2 - old))
    qrs = np.interp(np.arange(size), times, parts.qrs)
    return replace(parts, qrs=qrs, at=times[int(parts.at)])


def _with_p(parts: Parts, height: float, random: Random) -> Parts:
    size = int(np.clip(len(parts.p) * _between(0.85, 1.3, random), 0.07 * FS, 0.16 * FS))
    if _size(parts.p - chord(parts.p)) > _VISIBLE * parts.height and random.random() < 0.75:
        wave = _resized(parts.p - random.choice((0, 1)) * chord(parts.p), size)
    else:
        wave = _sign(0.15, random) * _bump(size, random)
    return replace(parts, p=height * wave / _size(wave))


def _with_t(parts: Parts, wave: np.ndarray, random: Random) -> Parts:
    """Put a wave of the size that it has in place of the T wave, on a fainter ST segment or not."""
    fading = np.linspace(1, random.choice((1, random.random())), len(parts.st) + 1)
    t = step(fading[-1] * parts.t[0], parts.t[-1], len(wave)) + wave
    return replace(parts, st=parts.st * fading[:-1], t=t)


def _with_st(parts: Parts, size: float) -> Parts:
    return replace(parts, st=_resized(np.append(parts.st, parts.t[0]), round(size)))


def _two_lobes(parts: Parts, ratio: float, overlap: float, random: Random) -> np.ndarray:
    """The second is `ratio` times as high, and starts at that share of the first."""
    first = _t_lobe(parts, _samples(0.11, 0.25, random), random)
    second = _t_lobe(parts, round(len(first) * _between(0.65, 1.2, random)), random)
    wave = _sum(first, ratio * second, round(overlap * len(first)))
    return wave / _size(wave)


def _t_lobe(parts: Parts, size: int, random: Random) -> np.ndarray:
    """Return the patient's own T wave or a smooth bump, upright and of height 1."""
    hump = parts.t_hump
    peak = hump[abs(hump).argmax()]
    is_model = abs(peak) > _CLEAR_T * parts.height and (hump / peak).min() > -0.1
    return (
        _resized(hump / peak, size) if is_model and random.random() < 0.5 else _bump(size, random)
    )


def _t_height(parts: Parts, random: Random) -> float:
    return parts.height * _between(0.06, 0.55, random)


def _bump(size: int, random: Random) -> np.ndarray:
    phase = np.linspace(0, 1, size) ** _between(0.85, 1.4, random)
    return np.sin(np.pi * phase).clip(0) ** random.uniform(1.1, 2.3)


def _sum(first: np.ndarray, second: np.ndarray, delay: int) -> np.ndarray:
    total = np.zeros(max(len(first), delay + len(second)))
    total[: len(first)] = first
    total[delay : delay + len(second)] += second
    return total


def _resized(wave: np.ndarray, size: int) -> np.ndarray:
    return np.interp(np.linspace(0, len(wave) - 1, size), np.arange(len(wave)), wave)


def _size(wave: np.ndarray) -> float:
    return float(abs(wave).max())


def _samples(shortest_s: float, longest_s: float, random: Random) -> int:
    return round(random.uniform(shortest_s, longest_s) * FS)


def _between(low: float, high: float, random: Random) -> float:
    """Draw evenly on a log scale."""
    return low * (high / low) ** random.random()


def _sign(inverted: float, random: Random) -> int:
    return -1 if random.random() < inverted else 1
