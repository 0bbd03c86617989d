"""NumPy's .npy and .npz files."""

import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.io.general.variables import is_long_signal, source_of_variables
from ecgtune.io.lazy import LONG, mapped_array
from ecgtune.io.packing import check_zip
from ecgtune.io.recording import Source
from ecgtune.io.tables.columns import columns_of_frame, source_of


def open_file(path: Path) -> Source | None:
    with path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
    if is_archive:
        return _open_archive(path)
    array = _unmapped(path)
    if array.dtype.names:
        return source_of(columns_of_frame(pd.DataFrame(array)))
    return source_of_variables({"": array})


def _unmapped(path: Path) -> Any:
    """Windows neither deletes nor replaces a mapped file, so no map outlives this call."""
    mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    if is_long_signal(mapped):
        return mapped_array(path, mapped, int(np.argmax(mapped.shape)))
    if mapped.size > LONG and not mapped.dtype.names:
        # It is no signal, and its shape and type are enough to say why.
        return np.broadcast_to(np.zeros((), mapped.dtype), mapped.shape)
    return np.array(mapped)


def _open_archive(path: Path) -> Source | None:
    with zipfile.ZipFile(path) as archive:
        if not all(name.endswith(".npy") for name in archive.namelist()):
            return None
    check_zip(path)
    variables = {}
    with np.load(path, allow_pickle=False) as loaded:
        for name in loaded:
            # NumPy refuses an array of objects, which is never the signal.
            with suppress(ValueError):
                variables[name] = loaded[name]
    return source_of_variables(variables)
