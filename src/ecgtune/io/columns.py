"""From the columns of a table to channels: times and row numbers are not signals."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.rates import Clock, clock_of, seconds_per_unit
from ecgtune.io.recording import Channel, Source
from ecgtune.io.text import column_key

_TIME = re.compile(
    r"(.*_)?(time|times|timestamps?|zeit|temps|tiempo|elapsed|datetime)(_.*|ms|s|sec)?|t(_.*)?|ts|ms|s|secs?|(milli)?seconds"
)
_COUNTER = re.compile(r"unnamed_\d+|index|idx|row|n|no|nr|seq|sample_(no|nr|index|number)")
_RATE = re.compile(r"fs|sfreq|srate|sampl[a-z]*_?(rate|freq[a-z]*)(_hz)?|freq|frequency")
_SHORTEST_RAMP = 20


@dataclass(frozen=True)
class Column:
    name: str
    values: np.ndarray
    unit: str = ""


def is_rate_name(name: str) -> bool:
    return bool(_RATE.fullmatch(column_key(name)))


def is_time_name(name: str) -> bool:
    return bool(_TIME.fullmatch(column_key(name)))


def columns_of_frame(frame: pd.DataFrame) -> list[Column]:
    """Return a frame's numeric and time columns, and its index if that holds times."""
    items = [(str(name), frame.iloc[:, k]) for k, name in enumerate(frame.columns)]
    if frame.index.dtype.kind in "mM" or is_time_name(str(frame.index.name)):
        items.insert(0, (str(frame.index.name or "time"), frame.index.to_series()))
    columns = []
    for name, values in items:
        if values.dtype.kind in "mM":
            columns.append(
                Column("time", (values - values.min()).dt.total_seconds().to_numpy(), "s")
            )
        elif (values := values.infer_objects()).dtype.kind in "iuf":
            columns.append(Column(name, values.to_numpy(float, na_value=np.nan)))
        else:
            warn(f"skipped column {name}, which does not hold numbers")
    return columns


def source_of(columns: list[Column], stated_fs: float | None = None) -> Source:
    """Return the signals among the columns, at the rate that a column or `stated_fs` gives."""
    signals: list[Column] = []
    clocks: list[tuple[Column, float | None]] = []
    for column in columns:
        if is_rate_name(column.name) and np.nanmin(column.values) == np.nanmax(column.values):
            stated_fs = float(np.nanmax(column.values))
        elif is_time_name(column.name):
            clocks.insert(0, (column, seconds_per_unit(f"{column.unit} {column.name}")))
        elif _COUNTER.fullmatch(column_key(column.name)):
            continue
        elif not _rises(column.values):
            signals.append(column)
        elif not column.name or seconds_per_unit(column.unit):
            clocks.append((column, seconds_per_unit(column.unit)))
    if not signals:
        raise EcgtuneError("no column holds a signal, only times or row numbers; add the samples")
    clock = next((c for column, unit in clocks if (c := clock_of(column.values, unit))), None)
    return _source(signals, clock, stated_fs)


def _source(signals: list[Column], clock: Clock | None, stated_fs: float | None) -> Source:
    tolerance = max(clock.tolerance if clock else 0, 1e-3)
    if clock and stated_fs and abs(clock.fs - stated_fs) > max(tolerance, 0.01) * stated_fs:
        raise EcgtuneError(
            f"it states {stated_fs:g} Hz but its times show {clock.fs:g} Hz; correct one of them"
        )
    fs = stated_fs or (clock.fs if clock else None)
    rows = clock.samples if clock else None
    size = len(signals[0].values) if rows is None else rows[-1] + 1

    def load(chosen: list[int]) -> np.ndarray:
        signal = np.full((size, len(chosen)), np.nan, order="F")
        for lead, k in zip(signal.T, chosen, strict=True):
            lead[slice(None) if rows is None else rows] = signals[k].values
        return signal

    channels = [Channel(column.name, size, fs, column.unit) for column in signals]
    return Source(channels, load, fs_tolerance=tolerance)


def _rises(values: np.ndarray) -> bool:
    """Tell whether a column only ever rises, as no ECG does."""
    return len(values) >= _SHORTEST_RAMP and bool((values[1:] > values[:-1]).all())
