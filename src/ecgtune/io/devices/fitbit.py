"""Fitbit's export of ECG readings: a row for each, with all of its samples in one cell."""

from pathlib import Path

from ecgtune.io.devices.blocks import joined
from ecgtune.io.devices.readings import read_readings
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import source_of_signals

# The file does not state it. Fitbit's Web API does.
_FS = 250
_SAMPLES = "waveform_samples"


def open_file(path: Path) -> Source:
    readings = read_readings(path, _SAMPLES)[_SAMPLES].tolist()
    return source_of_signals([Column("ECG", joined(readings, _FS, path.name))], None, _FS)
