"""Withings' signal.csv: a row for each recording of a watch or a blood pressure monitor."""

from pathlib import Path

import pandas as pd

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.devices.blocks import joined
from ecgtune.io.devices.readings import read_readings
from ecgtune.io.limits import check_rate
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import source_of_signals
from ecgtune.io.text.numbers import parse_numbers
from ecgtune.io.units import MILLIVOLTS

# By `wearposition`, as the export's own README has it: either wrist, then either arm.
_UNITS = {0: "uV", 1: "uV", 2: "mV", 3: "mV"}
# One of the monitors has a stethoscope too.
_SOUND = "phono|ph?cg|st[eé]th|sound"
_NUMBERS = ("frequency", "duration", "wearposition")
_NEARLY_WHOLE = 0.9


def open_file(path: Path) -> Source:
    table = read_readings(path, "signal", "type", *_NUMBERS)
    table = table.assign(**{name: parse_numbers(table[name], name) for name in _NUMBERS})
    table["unit"] = table["wearposition"].map(_UNITS).fillna("")
    kept = _alike(table[~table["type"].str.contains(_SOUND, case=False)])
    if len(kept) < len(table):
        warn(
            f"{path.name}: left out {len(table) - len(kept)} of its rows, which hold no ECG or one "
            "of another rate or an unknown unit; save such an ECG to a file of its own"
        )
    fs = check_rate(kept["frequency"].iloc[0])
    unit = kept["unit"].iloc[0]
    # A spreadsheet's cell holds 32,767 characters, which is less than many a recording.
    for line in kept.index[kept["signal"].map(len) < _NEARLY_WHOLE * fs * kept["duration"]]:
        warn(f"{path.name}: line {line} holds fewer samples than its duration states")
    scales = kept["unit"].map(MILLIVOLTS).fillna(1) / MILLIVOLTS.get(unit, 1)
    blocks = [samples * scale for samples, scale in zip(kept["signal"], scales, strict=True)]
    return source_of_signals([Column("I", joined(blocks, fs, path.name), unit)], None, fs)


def _alike(ecgs: pd.DataFrame) -> pd.DataFrame:
    """Return the largest group that has one rate, and units that are all known or all unknown."""
    groups = [rows for _, rows in ecgs.groupby(["frequency", ecgs["unit"] != ""], sort=False)]
    if not groups:
        raise EcgtuneError("none of its rows is an ECG with a frequency; export it again")
    return max(groups, key=len)
