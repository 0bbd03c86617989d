"""The signal among the named arrays of a NumPy, MATLAB or HDF5 file."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.lazy import LONG, LazyArray, view
from ecgtune.io.limits import check_length
from ecgtune.io.rates import rate_of_period, seconds_per_unit
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import is_rate_name, source_of
from ecgtune.io.tables.long_columns import source_of_long

_SIGNAL_NAME = re.compile(r"e[ck]g.*|sig(nal)?s?|val|data|x", re.I)
_NAMES = r"desc|labels?|(lead|sig|signal|ch|chan|channel)?_?names?|leads?|channels?|titles"
_NAMES_OF_ONE = r"desc|labels?|(lead|sig|signal|ch|chan|channel)_?names?|leads?|channels?"
_PERSONAL = re.compile("patient|subj", re.I)
# Another channel may be sampled this much faster than the ECG; a list of peaks is far shorter still.
_FASTER = 20

# Each is an array, or a `LazyArray`.
Variables = dict[str, Any]


def source_of_variables(variables: Variables) -> Source:
    """Take the longest numeric variables, whichever way round they lie, and a rate among the rest."""
    numeric = {name: _squeezed(v) for name, v in variables.items() if v.dtype.kind in "iuf"}
    _check_is_one_recording(numeric)
    arrays = {name: v for name, v in numeric.items() if v.ndim in (1, 2) and v.size}
    if not arrays:
        raise EcgtuneError("it holds no vector or matrix of numbers; save the signal as one")
    size = _signal_length(arrays)
    columns = []
    for name, values in arrays.items():
        if size / _FASTER < max(values.shape) != size:
            warn(f"skipped variable {name}, whose length differs from the signal's")
        elif max(values.shape) == size:
            check_length(size, count := values.size // size)
            upright = values if len(values) == size else values.T
            leads = [view(upright, columns=k) for k in range(count)]
            several = values.ndim > 1
            stem = "" if len(arrays) == 1 and several else _shortened(name, arrays)
            columns += [
                Column(stem and f"{stem}{k if several else ''}", v) for k, v in enumerate(leads)
            ]
    any_lazy = any(isinstance(column.values, LazyArray) for column in columns)
    source = source_of_long if any_lazy else source_of
    return source(_described(columns, variables), _rate(variables, numeric))


def is_long_signal(array: Any) -> bool:
    """Tell a long vector or matrix of numbers, which its reader should offer as a `LazyArray`."""
    sides = [side for side in array.shape or () if side > 1]
    return array.dtype.kind in "iuf" and 0 < len(sides) <= 2 and array.size > LONG


def _squeezed(values: Any) -> Any:
    if isinstance(values, LazyArray):
        return view(values, columns=0) if values.shape[1] == 1 else values
    return np.squeeze(values)


def _check_is_one_recording(numeric: Variables) -> None:
    if {"datastart", "dataend"} <= set(numeric):
        raise EcgtuneError("it is LabChart's MATLAB export; export it from LabChart as text")
    largest = max(numeric, key=lambda name: numeric[name].size, default="")
    if numeric and numeric[largest].ndim > 2:
        shape = " × ".join(map(str, numeric[largest].shape))
        raise EcgtuneError(
            f"{largest or 'its array'} is {shape}, which is several recordings; "
            "save one to a file, or pass it as an array"
        )


def _signal_length(arrays: Variables) -> int:
    longest = max(max(v.shape) for v in arrays.values())
    named = [
        v
        for name, v in arrays.items()
        if _SIGNAL_NAME.fullmatch(_field(name)) and max(v.shape) > longest / _FASTER
    ]
    return max(max(v.shape) for v in named or arrays.values())


def _rate(variables: Variables, numeric: Variables) -> float | None:
    rates = {float(v) for name, v in numeric.items() if v.ndim == 0 and is_rate_name(_field(name))}
    # AcqKnowledge saves the interval between samples.
    if (unit := _texts(variables, "isi_units", 1)) and "isi" in numeric:
        rates.add(rate_of_period(float(numeric["isi"]) * (seconds_per_unit(unit[0]) or 1)))
    if len(rates) > 1:
        raise EcgtuneError(
            f"it states several rates, {sorted(rates)}; save one recording to a file"
        )
    return min(rates, default=None)


def _described(columns: list[Column], variables: Variables) -> list[Column]:
    """Give the columns the names and units that other variables list."""
    count = len(columns)
    # One text called "name" is likely the patient's.
    if names := _texts(variables, _NAMES if count > 1 else _NAMES_OF_ONE, count):
        columns = [replace(c, name=n, alias=c.name) for c, n in zip(columns, names, strict=True)]
    units = _texts(variables, "units?", count) or _texts(variables, "units?", 1) * count
    # Beside a gain, the samples are counts and the unit is what they would have once divided.
    gains = [v for name, v in variables.items() if _field(name).lower() in ("gain", "adc_gain")]
    if units and all(np.all(gain == 1) for gain in gains):
        columns = [replace(c, unit=unit) for c, unit in zip(columns, units, strict=True)]
    return columns


def _texts(variables: Variables, pattern: str, count: int) -> list[str]:
    """Return the `count` texts of a variable whose name fits, or none."""
    for name, values in variables.items():
        fits = re.fullmatch(pattern, _field(name), re.I) and not _PERSONAL.search(name)
        if fits and values.size == count and values.dtype.kind in "SUO":
            texts = [v.decode(errors="replace") if isinstance(v, bytes) else v for v in values.flat]
            if all(isinstance(text, str) for text in texts):
                return [text.strip() for text in texts]
    return []


def _shortened(name: str, others: Collection[str]) -> str:
    in_one_struct = len({other.rpartition(".")[0] for other in others}) == 1
    return _field(name) if in_one_struct else name


def _field(name: str) -> str:
    return name.rpartition(".")[2]
