"""A reader's habits: how much later than the network they put each wave's onset and end."""

from collections.abc import Mapping

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.marks import BOUNDARIES, MARKS, MS_PER_SAMPLE, P_PEAK, R_PEAK, T_PEAK

# The names of a model's values, in the order of `BOUNDARIES`.
OFFSETS = tuple(f"{MARKS[mark]}_offset_ms" for mark in BOUNDARIES)
LARGEST_MS = 150
_PEAKS = (P_PEAK, R_PEAK, T_PEAK)
# In samples at the working rate.
_CLEAR_OF_PEAK = 2


def offsets_in(values: Mapping[str, float]) -> np.ndarray:
    """Return the offset of each of the `BOUNDARIES`, in ms. One that is not named is zero."""
    for name, ms in values.items():
        if name not in OFFSETS:
            raise EcgtuneError(f"there is no parameter {name!r}; choose from {', '.join(OFFSETS)}")
        if not abs(ms) <= LARGEST_MS:
            raise EcgtuneError(f"{name} is {ms:g}; give one from -{LARGEST_MS} to {LARGEST_MS}")
    return np.array([values.get(name, 0.0) for name in OFFSETS], float)


def shifted(marks: np.ndarray, offsets_ms: np.ndarray) -> np.ndarray:
    """Move the boundaries of marks at the working rate. Each stops short of a peak in its way.

    A boundary that passed a peak would cost that beat a wave when the marks are put in order.
    """
    moved = marks.copy()
    for mark, ms in zip(BOUNDARIES, offsets_ms, strict=True):
        own = marks[:, mark]
        in_the_way = [peak for peak in _PEAKS if (peak - mark) * ms > 0]
        distance = np.fmin.reduce(abs(marks[:, in_the_way] - own[:, None]), axis=1, initial=np.inf)
        room = (distance - _CLEAR_OF_PEAK).clip(0)
        moved[:, mark] = own + np.clip(ms / MS_PER_SAMPLE, -room, room)
    return moved
