"""A database's WFDB records. They are known to be plain, so they need none of the checks of a user's."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import wfdb

from ecgtune.io.recording import Recording
from ecgtune.io.units import voltage_unit


def read_whole(record: Path) -> tuple[Recording, list[str]]:
    """Return every channel of a database's record, and its header's comments."""
    read = wfdb.rdrecord(str(record), return_res=32)
    signal = np.asfortranarray(read.p_signal)
    units = tuple(map(voltage_unit, read.units))
    return Recording(signal, read.fs, tuple(read.sig_name), record.name, units=units), read.comments


def write_wfdb(recording: Recording, folder: Path, comments: Sequence[str] = ()) -> None:
    """Write a recording in mV with a resolution of 1 µV."""
    count = len(recording.leads)
    wfdb.wrsamp(
        recording.name, recording.fs, ["mV"] * count, list(recording.leads),
        p_signal=recording.signal.astype(float), fmt=["16"] * count, adc_gain=[1000] * count,
        baseline=[0] * count, comments=list(comments), write_dir=str(folder),
    )  # fmt: skip
