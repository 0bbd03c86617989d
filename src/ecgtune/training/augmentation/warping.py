"""Time warping: each sample moves to a new time, and the marks move with it."""

import numpy as np


def times_of(durations: np.ndarray) -> np.ndarray:
    """Return each sample's new time, given how long the step to it lasts. The first stays at 0."""
    return np.cumsum(durations) - durations[0]


def warp_signal(signal: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.interp(np.arange(times[-1]), times, signal)


def warp_marks(marks: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Marks outside the signal become NaN."""
    return np.interp(marks, np.arange(len(times)), times, np.nan, np.nan)
