"""From reference marks, which may be incomplete, to what the U-Net should say at each sample.

Targets have two rows. `ALLOWED` holds the classes that a sample may have, as bits: what nobody
marked may be anything. `BAG` numbers the stretches that hold a P wave somewhere, from 1.
"""

import numpy as np

from ecgtune.delineators.unet.inputs import CLASSES, NONE, P_FALL, P_RISE, QRS, T_FALL, T_RISE
from ecgtune.marks import (
    FS,
    P_OFF,
    P_ON,
    QRS_OFF,
    QRS_ON,
    T_OFF,
    T_ON,
    T_PEAK,
    WAVES,
    beat_positions,
)

ALLOWED, BAG = range(2)
_MARGIN, _P_ROOM = round(0.08 * FS), round(0.3 * FS)
_ANYTHING = (1 << CLASSES) - 1
_NONE, _QRS = 1 << NONE, 1 << QRS
_P, _T = 1 << P_RISE | 1 << P_FALL, 1 << T_RISE | 1 << T_FALL
_HALVES = ((WAVES["p"], P_RISE, P_FALL), (WAVES["t"], T_RISE, T_FALL))
# A peak that nobody marked lies at least this share of its wave from either end.
_FLANK = 0.15


def of_marks(marks: np.ndarray, beats: np.ndarray, size: int) -> np.ndarray:
    targets = _blank(_ANYTHING, size)
    marks = marks[abs(beat_positions(marks) - size / 2) < size]
    positions = beat_positions(marks)
    firsts = np.fmin(marks[:, P_ON] - _MARGIN, positions - _P_ROOM)
    unbroken = np.diff(np.searchsorted(beats, positions + 2 * _MARGIN)) <= 1
    firsts[1:] = np.where(unbroken, positions[:-1], firsts[1:])
    lasts = np.fmax(marks[:, T_OFF], positions) + _MARGIN
    for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
        _paint(targets[ALLOWED], first, last, _NONE)
    for position, row in zip(positions, marks, strict=True):
        _paint_unmarked(targets[ALLOWED], position, row)
    for row in marks.tolist():
        _paint(targets[ALLOWED], row[QRS_ON], row[QRS_OFF], _QRS)
        for columns, rise, fall in _HALVES:
            onset, peak, end = (row[column] for column in columns)
            flank = _FLANK * (end - onset)
            latest_rise, first_fall = (
                (onset + flank, end - flank) if np.isnan(peak) else (peak, peak)
            )
            _paint(targets[ALLOWED], onset, latest_rise, 1 << rise)
            _paint(targets[ALLOWED], latest_rise, first_fall, 1 << rise | 1 << fall)
            _paint(targets[ALLOWED], first_fall, end, 1 << fall)
    return targets


def of_rhythm(has_p_waves: bool, beats: np.ndarray, size: int) -> np.ndarray:
    """All that is known is whether each beat has a P wave before it, or none has."""
    targets = _blank(_ANYTHING & ~_P, size)
    if has_p_waves:
        room = np.minimum(0.45 * np.diff(beats, prepend=-np.inf), _P_ROOM)
        for bag, (beat, reach) in enumerate(zip(beats, room, strict=True), 1):
            _paint(targets[ALLOWED], beat - reach - _MARGIN, beat, _ANYTHING)
            if reach <= beat < size:
                _paint(targets[BAG], beat - reach, beat - _MARGIN / 2, bag)
    return targets


def clear(targets: np.ndarray, spans: np.ndarray) -> None:
    """Say that these spans hold no wave."""
    for start, stop in spans:
        _paint(targets[ALLOWED], start, stop, _NONE)


def _blank(allowed: int, size: int) -> np.ndarray:
    targets = np.zeros((2, size), np.uint8)
    targets[ALLOWED] = allowed
    return targets


def _paint(row: np.ndarray, start: float, stop: float, value: int) -> None:
    if start < stop:
        row[max(int(np.ceil(start)), 0) : max(int(np.ceil(stop)), 0)] = value


def _paint_unmarked(allowed: np.ndarray, position: float, row: np.ndarray) -> None:
    """Leave room for what is missing of a beat's waves. Only a P wave may be absent."""
    missing = np.isnan(row)
    qrs_on, qrs_off = np.fmin(row[QRS_ON], position), np.fmax(row[QRS_OFF], position)
    if missing[T_OFF] or (missing[T_ON] and missing[T_PEAK]):
        _paint(allowed, qrs_off, np.fmin(row[T_OFF], qrs_off + 2 * _P_ROOM), _NONE | _T)
    if missing[T_ON]:
        _paint(allowed, qrs_off, row[T_PEAK] - _MARGIN / 4, _NONE | 1 << T_RISE)
        _paint(allowed, row[T_PEAK] - _MARGIN / 4, row[T_PEAK], 1 << T_RISE)
    if (missing[P_ON] or missing[P_OFF]) and not missing[P_ON : P_OFF + 1].all():
        _paint(allowed, position - _P_ROOM, qrs_on, _NONE | _P)
    if missing[QRS_ON] or missing[QRS_OFF]:
        _paint(allowed, position - 1.5 * _MARGIN, position + 1.5 * _MARGIN, _NONE | _QRS)
