"""Confidence in a beat's marks, from features that go with large QT errors.

For each method, the log of the absolute QT error is a quadratic in the features, fitted on patients
that the method had not seen.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ecgtune.delineators.quality import heights
from ecgtune.dsp.arrays import numbered, or_zero, spacings_within
from ecgtune.dsp.neighbours import running_median_within
from ecgtune.io.model_files import Model
from ecgtune.marks import FS, MS_PER_SAMPLE, QRS_OFF, QRS_ON, R_PEAK, T_OFF, T_ON, T_PEAK

FEATURES = (
    "t_height", "t_over_noise", "qt_jump", "qt_unrest", "qtc_oddness", "qt_length", "t_fall",
    "t_rise", "t_tail", "t_end_level", "qrs_width", "rr_change", "doubt", "usual_doubt",
)  # fmt: skip
_HALVING_ERROR_MS = 30
_USUAL_QTC_MS = 415
_UNKNOWN_MS = 100
_LARGEST_SDS = 3
_RR_MS = (200, 2000)
_TAIL = 0.06 * FS
# Added before the log is taken, since differences below these are rounding or normal variation.
_JUMP_FLOOR_MS = 8
_UNREST_FLOOR_MS = 4
_QTC_FLOOR_MS = 30
_DOUBT_FLOOR_MS = 1
_TAIL_FLOOR = 0.1
_LEVEL_FLOOR = 0.2
_RR_CHANGE_FLOOR = 0.1
_SMALLEST_RATIO = 1e-3


class ErrorModel(NamedTuple):
    """Each feature's mean and SD, and the quadratic form over `terms`."""

    mean: np.ndarray
    sd: np.ndarray
    form: np.ndarray

    @classmethod
    def of(cls, method: str, stored: Model) -> "ErrorModel":
        return cls(*(stored.arrays[f"{method}.{field}"] for field in cls._fields))

    def arrays(self, method: str) -> dict[str, np.ndarray]:
        return {f"{method}.{field}": values for field, values in self._asdict().items()}


def terms(features: np.ndarray, mean: np.ndarray, sd: np.ndarray) -> np.ndarray:
    """Return a 1 and the standardised features, clipped so that the quadratic never extrapolates far."""
    scaled = ((features - mean) / sd).clip(-_LARGEST_SDS, _LARGEST_SDS)
    return np.column_stack([np.ones(len(features)), scaled])


def error_features(
    signals: Sequence[np.ndarray],
    rows: Sequence[slice],
    marks: np.ndarray,
    doubts: np.ndarray,
    noise: np.ndarray,
    qrs_height: np.ndarray,
) -> np.ndarray:
    """Return a column for each of `FEATURES`, given each signal's `rows` of marks. No QT gives NaN."""
    ms = marks * MS_PER_SAMPLE
    sizes = [own.stop - own.start for own in rows]
    usual = partial(running_median_within, lead=numbered(sizes))
    qt = ms[:, T_OFF] - ms[:, QRS_ON]
    rr = _rr_ms(ms[:, R_PEAK], rows).clip(*_RR_MS)
    peak, end, after = _t_levels(signals, rows, marks).T
    t_height = abs(peak - end) + noise
    jump = abs(qt - usual(qt))
    doubts_ms = doubts * MS_PER_SAMPLE + _DOUBT_FLOOR_MS
    ratios = (
        t_height / qrs_height,
        t_height / noise,
        jump + _JUMP_FLOOR_MS,
        usual(jump) + _UNREST_FLOOR_MS,
        abs(qt / np.cbrt(rr / 1000) - _USUAL_QTC_MS) + _QTC_FLOOR_MS,
        qt,
        ms[:, T_OFF] - ms[:, T_PEAK],
        _or_unknown(ms[:, T_PEAK] - ms[:, T_ON]),
        abs(after - end) / t_height + _TAIL_FLOOR,
        abs(end) / t_height + _LEVEL_FLOOR,
        _or_unknown(ms[:, QRS_OFF] - ms[:, QRS_ON]),
        abs(np.log(rr / usual(rr))) + _RR_CHANGE_FLOOR,
        doubts_ms,
        usual(doubts_ms),
    )
    features = np.column_stack(ratios)
    return np.log(np.maximum(features, _SMALLEST_RATIO, out=features), out=features)


def _rr_ms(r_ms: np.ndarray, rows: Sequence[slice]) -> np.ndarray:
    """The first beat borrows the second's RR, and a lone one gets a second."""
    rr = spacings_within(r_ms, rows, np.nan)
    rr = np.where(np.isnan(rr[:-1]), rr[1:], rr[:-1])
    return np.where(np.isnan(rr), 1000, rr)


def _t_levels(
    signals: Sequence[np.ndarray], rows: Sequence[slice], marks: np.ndarray
) -> np.ndarray:
    """Return the signal at each T wave's peak, at its end, and a little after that."""
    at = marks.take((T_PEAK, T_OFF, T_OFF), axis=1)
    at[:, -1] += _TAIL
    return np.concatenate([*map(heights, signals, (at[own] for own in rows))])


def _or_unknown(ms: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(ms), _UNKNOWN_MS, ms)


def expected_error_ms(features: np.ndarray, model: ErrorModel) -> np.ndarray:
    """Return the absolute QT error to expect, or NaN where there is no QT."""
    rows = terms(features, model.mean, model.sd)
    return np.exp(np.einsum("ij,ij->i", rows @ model.form, rows))


def confidence(features: np.ndarray, model: ErrorModel) -> np.ndarray:
    """Return 0.9 for an expected QT error of 10 ms, 0.5 for 30 ms, and 0 where there is no QT."""
    return or_zero(1 / (1 + (expected_error_ms(features, model) / _HALVING_ERROR_MS) ** 2))


def fused_confidence(of_leads: np.ndarray, t_end_spread_ms: np.ndarray) -> np.ndarray:
    """Lower the leads' median confidence by how far their T ends lie apart."""
    return or_zero(of_leads / (1 + (t_end_spread_ms / _HALVING_ERROR_MS) ** 2))
