"""Signals that are already in memory: arrays, pandas' tables, MNE's Raw and wfdb's Record."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.lazy import LazyArray
from ecgtune.io.limits import check_length
from ecgtune.io.names import Kind
from ecgtune.io.recording import Channel, Column, Source
from ecgtune.io.tables.columns import columns_of_frame, source_of
from ecgtune.io.tables.ramps import rises

_GLANCE = 2000
# MNE calls every channel of an EDF file "eeg", so that type says nothing.
_VAGUE_TYPES = ("eeg", "misc", "bio")
_FIFF_VOLTS = 107


def source_in_memory(signal: Any, named: int = 0) -> Source:
    """MNE and wfdb are slow to import, so their objects are told by their attributes.

    If the caller has `named` as many leads as an array has columns, none of them holds times.
    """
    if isinstance(signal, pd.Series):
        columns = columns_of_frame(signal.to_frame(""))
        return _as_leads(source_of(columns), [str(signal.name or "")])
    if isinstance(signal, pd.DataFrame):
        return source_of(columns_of_frame(signal))
    if hasattr(signal, "get_channel_types"):
        return _raw_source(signal)
    if hasattr(signal, "sig_name"):
        return _record_source(signal)
    return array_source(signal, named=named)


def array_source(
    signal: Any, names: Sequence[str] = (), fs: float | None = None, named: int = 0
) -> Source:
    """Every column of an array is a lead, as its caller has chosen them, unless it holds times."""
    if isinstance(signal, LazyArray) and signal.ndim == 2:
        channels = _leads(names, signal.shape, fs)
        return Source(channels, lambda chosen, rows: signal[rows, chosen], on_demand=True)
    try:
        array = (
            np.ma.filled(signal.astype(float), np.nan)
            if np.ma.isMaskedArray(signal)
            else np.asarray(signal)
        )
        array = array.astype(float) if array.dtype == object else array
    except (TypeError, ValueError) as error:
        raise EcgtuneError(f"the signal is not an array of numbers ({error})") from error
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2):
        raise EcgtuneError(
            f"the signal has {array.ndim} dimensions of {array.dtype}; "
            "give real numbers, as one lead or as samples × leads"
        )
    array = array[:, None] if array.ndim == 1 else array
    channels = _leads(names, array.shape, fs)
    may_hold_times = not names and 1 < array.shape[1] != named
    if may_hold_times and any(map(rises, array[:_GLANCE].T.astype(float))):
        source = source_of([Column("", lead) for lead in array.T])
        return _as_leads(source, [""] * len(source.channels))
    everything = list(range(array.shape[1]))

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        return array[rows] if chosen == everything else array[rows, chosen]

    return Source(channels, load)


def _leads(names: Sequence[str], shape: tuple[int, ...], fs: float | None) -> list[Channel]:
    size, count = shape
    check_length(size, count)
    if names and len(names) != count:
        raise EcgtuneError(f"{len(names)} names for {count} leads; give one for each")
    return [Channel(name, size, fs, kind=Kind.ECG) for name in names or [""] * count]


def _as_leads(source: Source, names: list[str]) -> Source:
    channels = [
        replace(channel, name=name, kind=Kind.ECG)
        for channel, name in zip(source.channels, names, strict=False)
    ]
    return replace(source, channels=channels)


def _raw_source(raw: Any) -> Source:
    if not hasattr(raw, "n_times"):
        raise EcgtuneError("MNE's epochs and averages are no continuous ECG; give the Raw")
    channels = []
    for about, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True):
        stated = None if kind in _VAGUE_TYPES else Kind.ECG if kind == "ecg" else Kind.OTHER
        unit = "V" if about["unit"] == _FIFF_VOLTS else ""
        channels.append(
            Channel(about["ch_name"], int(raw.n_times), raw.info["sfreq"], unit, stated)
        )
    return Source(channels, lambda chosen, rows: raw.get_data(chosen, rows.start, rows.stop).T)


def _record_source(record: Any) -> Source:
    if getattr(record, "segments", None):
        raise EcgtuneError("the record is in segments; read it with m2s=True, or give its path")
    signals, counts = _physical_signals(record)
    blank = [""] * len(signals)
    channels = [
        Channel(name or "", len(samples), record.fs and record.fs * count, unit or "")
        for name, samples, count, unit in zip(
            record.sig_name or blank, signals, counts, record.units or blank, strict=True
        )
    ]
    return Source(channels, lambda chosen, rows: np.array([signals[k][rows] for k in chosen]).T)


def _physical_signals(record: Any) -> tuple[list[np.ndarray], list[int]]:
    """Return each channel of a wfdb Record, and its samples in a frame."""
    for name in ("e_p_signal", "e_d_signal", "p_signal", "d_signal"):
        if (stored := getattr(record, name, None)) is None:
            continue
        expanded = name.startswith("e_")
        signals = record.dac(expanded=expanded) if name.endswith("d_signal") else stored
        if expanded:
            return list(signals), record.samps_per_frame
        return list(signals.T), [1] * signals.shape[1]
    raise EcgtuneError("the record holds no samples; read it with wfdb.rdrecord, not rdheader")
