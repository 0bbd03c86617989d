"""NumPy's .npy and .npz files."""

import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.io.general.variables import is_long_signal, source_of_variables
from ecgtune.io.lazy import mapped_array
from ecgtune.io.packing import check_zip
from ecgtune.io.recording import Source
from ecgtune.io.tables.columns import columns_of_frame, source_of


def open_file(path: Path) -> Source | None:
    with path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
    if is_archive:
        return _open_archive(path)
    loaded = np.load(path, mmap_mode="r", allow_pickle=False)
    if loaded.dtype.names:
        return source_of(columns_of_frame(pd.DataFrame(loaded)))
    if is_long_signal(loaded):
        return source_of_variables({"": mapped_array(path, loaded, int(np.argmax(loaded.shape)))})
    return source_of_variables({"": loaded})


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
