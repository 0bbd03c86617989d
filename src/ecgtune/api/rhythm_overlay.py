"""What a strip shows of the rhythm: the beats' types, and the P waves that are not conducted."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ecgtune.api.p_waves import find_p_waves
from ecgtune.delineators.fusion import FUSED
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.read_marks import ALL_LEADS, MarkSet
from ecgtune.io.recording import Recording
from ecgtune.io.write import marks_of
from ecgtune.plots.strip import label_beat_types, shade_blocked_p_waves

# The detector takes its scale from this much on each side.
_CONTEXT_S = 30


def add_rhythm(
    panels: dict[str, Axes], recording: Recording, marks: MarkSet, start: float, end: float
) -> None:
    """Show the beats' types and, with a table of `delineate`'s own, the P waves between its beats."""
    table = marks.table
    if table is None or not {"lead", "r_peak", "beat_type"} <= set(table):
        return
    blocked = _blocked_p_waves(recording, table, start, end) if "species" in table.attrs else {}
    for name, axes in panels.items():
        rows = table[table["lead"].isin([name, FUSED, ALL_LEADS])]
        times = marks_of(rows, ["r_peak"])[:, 0] / recording.fs
        label_beat_types(axes, times, rows["beat_type"].to_numpy(object, na_value=""))
        if (spans := blocked.get(name, blocked.get(FUSED))) is not None:
            shade_blocked_p_waves(axes, spans)


def _blocked_p_waves(
    recording: Recording, table: pd.DataFrame, start: float, end: float
) -> dict[str, np.ndarray]:
    """Return onsets and ends in seconds, for each lead that has any in view."""
    first = max(round((start - _CONTEXT_S) * recording.fs), 0)
    signal = recording.signal[first : round((end + _CONTEXT_S) * recording.fs)]
    fuse = bool((table["lead"] == FUSED).any())
    # `delineate` has given the same warnings.
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        waves = find_p_waves(
            replace(recording, signal=signal), fuse=fuse, species=table.attrs["species"]
        )
    waves = waves.assign(
        on=(waves["p_on"] + first) / recording.fs, off=(waves["p_off"] + first) / recording.fs
    )
    lone = waves[waves["beat"].isna() & (waves["off"] > start) & (waves["on"] < end)]
    return {str(name): marks_of(own, ["on", "off"]) for name, own in lone.groupby("lead")}
