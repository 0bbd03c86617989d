"""From reference marks, which may be incomplete, to what the U-Net should say at each sample."""

import numpy as np

from ecgtune.delineators.unet.inputs import CLASSES, NONE, P_FALL, P_RISE, QRS, T_FALL, T_RISE
from ecgtune.marks import (
    FS,
    P_OFF,
    P_ON,
    P_PEAK,
    QRS_OFF,
    QRS_ON,
    T_OFF,
    T_ON,
    T_PEAK,
    beat_positions,
)

_MARGIN, _P_ROOM = round(0.08 * FS), round(0.3 * FS)
_ANYTHING = (1 << CLASSES) - 1
_SPANS = (
    (P_ON, P_PEAK, P_RISE),
    (P_PEAK, P_OFF, P_FALL),
    (QRS_ON, QRS_OFF, QRS),
    (T_ON, T_PEAK, T_RISE),
    (T_PEAK, T_OFF, T_FALL),
)


def allowed_classes(marks: np.ndarray, beats: np.ndarray, size: int) -> np.ndarray:
    """Return, as bits, the classes that each sample may have. What nobody marked may be anything."""
    allowed = np.full(size, _ANYTHING, np.uint8)

    def paint(start: float, stop: float, bits: int) -> None:
        if start < stop:
            allowed[max(int(np.ceil(start)), 0) : max(int(np.ceil(stop)), 0)] = bits

    positions = beat_positions(marks)
    firsts = np.fmin(marks[:, P_ON] - _MARGIN, positions - _P_ROOM)
    unbroken = np.diff(np.searchsorted(beats, positions + 2 * _MARGIN)) <= 1
    firsts[1:] = np.where(unbroken, positions[:-1], firsts[1:])
    for first, position, row in zip(firsts, positions, marks, strict=True):
        paint(first, np.fmax(row[T_OFF], position) + _MARGIN, 1 << NONE)
    for position, row in zip(positions, marks, strict=True):
        qrs_on, qrs_off = np.fmin(row[QRS_ON], position), np.fmax(row[QRS_OFF], position)
        if np.isnan(row[T_PEAK] + row[T_OFF]):
            paint(
                qrs_off,
                np.fmin(row[T_OFF], qrs_off + 2 * _P_ROOM),
                1 << NONE | 1 << T_RISE | 1 << T_FALL,
            )
        if np.isnan(row[T_ON]):
            paint(qrs_off, row[T_PEAK] - _MARGIN / 4, 1 << NONE | 1 << T_RISE)
            paint(row[T_PEAK] - _MARGIN / 4, row[T_PEAK], 1 << T_RISE)
        if 0 < np.isnan(row[P_ON : P_OFF + 1]).sum() < 3:
            paint(position - _P_ROOM, qrs_on, 1 << NONE | 1 << P_RISE | 1 << P_FALL)
        if np.isnan(row[QRS_ON] + row[QRS_OFF]):
            paint(position - 1.5 * _MARGIN, position + 1.5 * _MARGIN, 1 << NONE | 1 << QRS)
    for row in marks:
        for start, stop, label in _SPANS:
            paint(row[start], row[stop], 1 << label)
    return allowed
