"""Columns that only rise: times and counters, but also a lead that has come off and drifts."""

import numpy as np

from ecgtune.io.names import TWELVE_LEADS, Kind, is_lead_name, kind_of, standard_name
from ecgtune.io.rates import seconds_per_unit
from ecgtune.io.recording import Column
from ecgtune.io.units import unit_of

_SHORTEST_RAMP = 10
# The share of a packet counter's steps that are 1.
_COUNTING = 0.9
_PARTS = 8
# How far, as a share, most of a clock's steps or parts are from the usual one.
_EVEN = 0.1
# Rounding leaves less than this share of a lead's height.
_EINTHOVEN = 0.1


def rises(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() and np.count_nonzero(steps) >= _SHORTEST_RAMP)


def wraps(values: np.ndarray) -> bool:
    """Tell a packet counter, which goes up by one and may start again."""
    return len(values) >= _SHORTEST_RAMP and bool(np.mean(np.diff(values) == 1) > _COUNTING)


def has_default_names(columns: list[Column]) -> bool:
    """R calls columns without a name V1, V2 and so on, which need not be chest leads."""
    names = [column.name for column in columns]
    runs = ([f"V{k + first}" for k in range(len(names))] for first in (1, 2))
    return len(names) > 1 and names in runs


def is_drifting_lead(
    column: Column, known: np.ndarray, columns: list[Column], is_timed: bool
) -> bool:
    """Tell whether a column that rises or counts is a lead, by its name or by its values.

    A table `is_timed` if another column is named as its times.
    """
    name = column.name
    if seconds_per_unit(f"{column.unit} {name}") or kind_of(name, column.unit) is Kind.OTHER:
        return False
    is_default = name.startswith("V") and has_default_names([c for c in columns if c.name])
    if wraps(known):
        # Row numbers are often called i, and a capital I is a lead only among its like.
        is_lead = name in TWELVE_LEADS and not is_default
        return is_lead and (name != "I" or _names_lead_ii(columns))
    if (is_lead_name(name) and not is_default) or (name and unit_of(name, "")):
        return True
    # Times that start before zero come first.
    if (known[0] < 0 and column is not columns[0]) or _is_limb_lead(column, columns):
        return True
    # Beside the times, a named column may add something up, such as a distance.
    return not (name and is_timed) and not _runs_evenly(known)


def _is_limb_lead(column: Column, columns: list[Column]) -> bool:
    """Tell one of the first three columns, if those obey Einthoven's law: I + III = II."""
    if len(columns) < 3 or not any(column is other for other in columns[:3]):
        return False
    first, second, third = (other.values.astype(float) for other in columns[:3])
    # Of two columns of times beside an ECG, the sum is off by all of the ECG.
    lowest = min(np.ptp(np.nan_to_num(lead)) for lead in (first, second, third))
    return bool(np.ptp(np.nan_to_num(first + third - second)) < _EINTHOVEN * lowest)


def _names_lead_ii(columns: list[Column]) -> bool:
    return any(standard_name(column.name) == "II" for column in columns)


def _runs_evenly(values: np.ndarray) -> bool:
    """A clock that loses rows still has even steps, and one that jitters has even parts."""
    changes = np.flatnonzero(np.diff(values)) + 1
    steps = np.diff(values[changes]) / np.diff(changes)
    parts = np.diff(values[np.linspace(0, len(values) - 1, _PARTS + 1).astype(int)])
    return _are_alike(steps) or _are_alike(parts)


def _are_alike(steps: np.ndarray) -> bool:
    usual = np.quantile(steps, 0.5, method="lower")
    return bool(usual > 0 and np.mean(abs(steps - usual) <= _EVEN * usual) >= 1 / 2)
