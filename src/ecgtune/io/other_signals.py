"""Signs that a stretch of a channel is a marker or breathing, which a bad lead does not show."""

import numpy as np

_FEWEST_LEVELS = 8
# A dead lead flickers between its few levels more often than this.
_HELD = 0.1
_ONE_WAY = 0.95
# A trigger's edge is shorter than this share of a block, 10 ms for a human.
_EDGE = 0.007
# Between a marker's pulses, this share of the time lies within this share of their height.
_SILENT_TIME = 0.8
_SILENT_HEIGHT = 0.005
# Averaging over this share of a block, 40 ms for a human, removes hum and noise but no P or T wave.
_SMOOTHING = 0.027
_BREATHING_HZ = (0.12, 0.7)
_FEWEST_BREATHS = 1.5
# The share of the variance that one sine explains.
_REGULAR = 0.8
_POINTS_PER_S = 10


def is_marker(samples: np.ndarray, block: int) -> bool:
    """Tell a trigger, a mask or a counter. `block` is a number of samples that would hold a beat."""
    steps = np.diff(samples)
    changes = steps[steps != 0]
    # A lead that comes off may jump once, or drift one way.
    if len(samples) < block or not (changes > 0).any() or not (changes < 0).any():
        return False
    if len(np.unique(samples)) < _FEWEST_LEVELS:
        return len(changes) < _HELD * len(steps)
    return (
        _is_sawtooth(changes) or _has_two_levels(samples, block) or _is_only_pulses(samples, block)
    )


def is_breathing(samples: np.ndarray, fs: float) -> bool:
    """Tell a slow and regular wave."""
    seconds = len(samples) / fs
    lowest = max(_BREATHING_HZ[0], _FEWEST_BREATHS / seconds)
    points = samples[:: max(round(fs / _POINTS_PER_S), 1)]
    times = np.linspace(0, seconds, len(points))
    points = points - np.polyval(np.polyfit(times, points, 1), times)
    hertz = np.arange(lowest, _BREATHING_HZ[1], 0.1 / seconds)
    sines = abs(np.exp(2j * np.pi * np.outer(hertz, times)) @ points) / len(points)
    return bool(2 * sines.max(initial=0) ** 2 > _REGULAR * points.var())


def _is_sawtooth(changes: np.ndarray) -> bool:
    """It goes one way, and falls back by most of its height at once."""
    way = np.sign(changes).mean()
    falls_back = (-np.sign(way) * changes).max() > np.ptp(np.cumsum(changes)) / 2
    return bool(abs(way) > _ONE_WAY and falls_back)


def _has_two_levels(samples: np.ndarray, block: int) -> bool:
    """Each has noise on it. A lead that clips has two as well, but flickers or glides between them."""
    bottom, *between, top = np.histogram(samples, bins=5)[0]
    switches = np.count_nonzero(np.diff(samples > samples.min() + np.ptp(samples) / 2))
    jumps = sum(between) <= _EDGE * block * switches
    return bool(
        min(bottom, top) > 3 * sum(between) and jumps and 1 < switches < _HELD * len(samples)
    )


def _is_only_pulses(samples: np.ndarray, block: int) -> bool:
    """Between its complexes an ECG has P and T waves, and a marker nothing."""
    blocks = samples[: len(samples) // block * block].reshape(-1, block)
    heights = np.ptp(blocks, axis=1, keepdims=True)
    # Averaging would silence hum too.
    is_low = abs(blocks - np.median(blocks, axis=1, keepdims=True)) <= heights / 4
    if is_low.mean() < _SILENT_TIME:
        return False
    width = max(round(_SMOOTHING * block), 1)
    smooth = blocks[:, : block // width * width].reshape(len(blocks), -1, width).mean(axis=2)
    is_silent = abs(smooth - np.median(smooth, axis=1, keepdims=True)) <= _SILENT_HEIGHT * heights
    # One pulse is as likely a loose electrode, and among taller ones a lead's own beats are small.
    pulsing = heights[:, 0] > heights.max() / 4
    return bool(pulsing.sum() > 1 and (is_silent[pulsing].mean(axis=1) > _SILENT_TIME).all())
