"""From the columns of a table to channels: times and row numbers are not signals."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.limits import MOST_LEADS, RATE_TOLERANCE
from ecgtune.io.names import Kind, column_key, kind_of
from ecgtune.io.rates import seconds_per_unit
from ecgtune.io.recording import Channel, Column, Source
from ecgtune.io.tables.clocks import Clock, clock_of
from ecgtune.io.tables.measurements import split_by_label, without_foreign_rows
from ecgtune.io.tables.ramps import has_default_names, is_drifting_lead, rises, wraps
from ecgtune.io.units import unit_of

_TIME = re.compile(
    r".*(time|zeit|temps|tiempo|tijd|elapsed).*|t(_.*)?|ts|m?s|m?secs?|millis|(milli)?seconds?"
)
_COUNTER = re.compile(r"unnamed_\d+|index|idx|row|no|nr|n?seq|counter|sample_(no|nr|index|number)")
_RATE = re.compile(r"(fs|sfreq|srate|sampl[a-z]*_?(rate|freq[a-z]*)|freq|frequency)(_hz)?")
_SPARSE = 0.02
# The share of its steps that a column of times may go back by, as it does between packets.
_BACKWARDS = 0.15
# How far, as a share, a device's clock may be from its nominal rate.
_CLOCK_DRIFT = 0.01


def is_rate_name(name: str) -> bool:
    return bool(_RATE.fullmatch(column_key(name)))


def is_time_name(name: str) -> bool:
    return bool(_TIME.fullmatch(column_key(name)))


def columns_of_frame(frame: pd.DataFrame) -> list[Column]:
    """Return a frame's columns, and its index if that holds times."""
    items = [(str(name), frame.iloc[:, k]) for k, name in enumerate(frame.columns)]
    if frame.index.dtype.kind in "mMf" or is_time_name(str(frame.index.name)):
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
            labels: dict[str, int] = {}
            codes = label_codes(values.astype("str").fillna(""), labels)
            columns.append(Column(name, codes, labels=tuple(labels)))
    return columns


def label_codes(cells: pd.Series, labels: dict[str, int]) -> np.ndarray:
    """Return each cell's number among `labels`, which grow. Free text gets NaN once they are full."""
    for label in cells.unique()[: MOST_LEADS + 1]:
        if label and len(labels) < MOST_LEADS:
            labels.setdefault(label, len(labels))
    return cells.map(labels).to_numpy(float, na_value=np.nan)


def source_of(columns: list[Column], stated_fs: float | None = None) -> Source:
    """Return the signals among the columns, at the rate that a column or `stated_fs` gives."""
    if measurements := split_by_label(columns):
        return _joined(measurements, stated_fs)
    numeric = _with_stated_unit(columns)
    untimed = [column for column in numeric if not is_time_name(column.name)]
    if len(untimed) < len(numeric):
        numeric = without_foreign_rows(numeric, untimed)
    signals: list[Column] = []
    timers: list[Column] = []
    for column in numeric:
        known = _known(column)
        if is_rate_name(column.name) and len(known) and known.min() == known.max():
            stated_fs = float(known[0])
        elif is_time_name(column.name) and np.sum(np.diff(known) < 0) <= _BACKWARDS * len(known):
            timers.insert(0, column)
        elif _is_signal(column, known, numeric):
            signals.append(column)
        elif rises(known):
            timers.append(column)
    if not signals:
        raise EcgtuneError("no column holds a signal, only times or row numbers; add the samples")
    filled = [np.count_nonzero(~np.isnan(column.values)) for column in signals]
    sparse = [count < _SPARSE * max(filled) for count in filled]
    if names := [column.name for column, skip in zip(signals, sparse, strict=True) if skip]:
        warn(f"skipped column {', '.join(names)}, which is nearly empty")
    signals = [column for column, skip in zip(signals, sparse, strict=True) if not skip]
    if has_default_names(signals):
        signals = [replace(column, kind=Kind.PERHAPS) for column in signals]
    return source_of_signals(signals, _best_clock(timers), stated_fs)


def _is_signal(column: Column, known: np.ndarray, columns: list[Column]) -> bool:
    if _COUNTER.fullmatch(column_key(column.name)):
        return False
    if not rises(known) and not wraps(known):
        return True
    is_timed = any(is_time_name(other.name) for other in columns)
    return is_drifting_lead(column, known, columns, is_timed)


def is_plain_signal(column: Column) -> bool:
    """Tell whether `source_of` is sure to take a column as it is, with a sample in each row."""
    if is_rate_name(column.name) or is_time_name(column.name):
        return False
    known = _known(column)
    counts = _COUNTER.fullmatch(column_key(column.name)) or rises(known) or wraps(known)
    filled = ~np.isnan(column.values)
    return not counts and np.mean(filled[1:] & filled[:-1]) > _SPARSE


def _known(column: Column) -> np.ndarray:
    """Differences of unsigned or small integers would wrap round, so these are floats."""
    return column.values[~np.isnan(column.values)].astype(float, copy=False)


def _with_stated_unit(columns: list[Column]) -> list[Column]:
    """Return the numeric columns, with the unit that a column of text may give on every row."""
    unit = ""
    for column in columns:
        if column.labels is None:
            continue
        codes = np.unique(_known(column))
        if column_key(column.name) in ("unit", "units") and len(codes) == 1:
            unit = column.labels[int(codes[0])]
        else:
            warn(f"skipped column {column.name}, which does not hold numbers")
    return [
        column if column.unit or is_time_name(column.name) else replace(column, unit=unit)
        for column in columns
        if column.labels is None
    ]


def _best_clock(timers: list[Column]) -> Clock | None:
    """Return the first clock with a rate. A phone's may go backwards beside a sound sensor's."""
    clocks = []
    errors = []
    for column in timers:
        unit_s = seconds_per_unit(f"{column.unit} {column.name}")
        try:
            clock = clock_of(column.values.astype(float, copy=False), unit_s)
        except EcgtuneError as error:
            errors.append(error)
            continue
        # Whole numbers under some other name count something, in steps that tell no rate.
        is_time = (
            is_time_name(column.name) or not column.name or unit_s or (_known(column) % 1).any()
        )
        if is_time and clock.fs:
            return clock
        clocks.append(replace(clock, fs=None))
    if errors:
        raise errors[0]
    return clocks[0] if clocks else None


def _joined(measurements: dict[str, list[Column]], stated_fs: float | None) -> Source:
    """Return the channels of each measurement of a long table, named after it."""
    channels = []
    places = []
    for label, columns in measurements.items():
        filled = [column for column in columns if len(_known(column))]
        if kind_of(label) is Kind.OTHER and len(measurements) > 1:
            warn(f"skipped the rows of {label}, which is not an ECG")
            continue
        source = source_of(filled, stated_fs)
        for k, channel in enumerate(source.channels):
            name = label if len(source.channels) == 1 else f"{label} {channel.name}"
            unit = unit_of(channel.name, channel.unit)
            channels.append(replace(channel, name=name, unit=unit, alias=channel.name))
            places.append((source, k))
    if not channels:
        raise EcgtuneError("none of its rows is of an ECG; export the ECG's samples")

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        return np.hstack([places[k][0].load([places[k][1]], rows) for k in chosen])

    return Source(channels, load, fs_tolerance=max(source.fs_tolerance for source, _ in places))


def source_of_signals(
    signals: list[Column], clock: Clock | None, stated_fs: float | None
) -> Source:
    """Return columns that are all signals."""
    tolerance = max(clock.tolerance if clock else 0, RATE_TOLERANCE)
    shown_fs = clock.fs if clock else None
    if shown_fs and stated_fs and abs(shown_fs / stated_fs - 1) > max(tolerance, _CLOCK_DRIFT):
        raise EcgtuneError(
            f"it states {stated_fs:g} Hz but its times show {shown_fs:g} Hz; correct one of them"
        )
    fs = stated_fs or shown_fs
    samples = clock.samples if clock else None
    size = len(signals[0].values) if samples is None else int(samples[-1]) + 1
    own_rows = [_own_rows(column) if fs and samples is None else slice(None) for column in signals]
    channels = [
        Channel(c.name, len(range(size)[own]), fs and fs / (own.step or 1), c.unit, c.kind, c.alias)
        for c, own in zip(signals, own_rows, strict=True)
    ]

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        signal = np.full((rows.stop - rows.start, len(chosen)), np.nan, order="F")
        held = rows if samples is None else slice(*samples.searchsorted([rows.start, rows.stop]))
        places = slice(None) if samples is None else samples[held] - rows.start
        for lead, k in zip(signal.T, chosen, strict=True):
            lead[places] = signals[k].values[own_rows[k]][held]
        return signal

    return Source(channels, load, fs_tolerance=tolerance)


def _own_rows(column: Column) -> slice:
    """A channel that is sampled more slowly than the others fills only every nth row."""
    missing = np.isnan(column.values)
    if 2 * missing.sum() < len(missing) - 1:
        return slice(None)
    filled = np.flatnonzero(~missing)
    steps = np.unique(np.diff(filled))
    if len(steps) == 1 and steps[0] > 1:
        return slice(int(filled[0]), None, int(steps[0]))
    return slice(None)
