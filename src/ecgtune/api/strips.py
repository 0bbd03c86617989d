"""A table of marks, ours or a user's, drawn over its recording."""

import json
import os

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgtune.api.given import marks_by_lead, types_of
from ecgtune.api.own_marks import required_marks
from ecgtune.api.tables import LONE_P_WAVES, seconds_of
from ecgtune.delineators.fusion import FUSED
from ecgtune.errors import EcgtuneError
from ecgtune.io.read_marks import ALL_LEADS, MarkSet, MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.io.write import marks_of
from ecgtune.marks import beat_intervals_ms, beat_positions, no_marks
from ecgtune.plots.leads import Overlay, draw_leads
from ecgtune.plots.saving import check_picture, saved

_STRIP_S = 10
_LONG_S = 60


def plot_table(
    recording: Recording,
    table: MarksSource,
    start: float | None,
    end: float | None,
    trends: bool | None,
    path: str | os.PathLike | None,
) -> Figure:
    check_picture(path, *recording.files)
    start, end = strip_range(recording, start, end)
    if not isinstance(table, MarksSource):
        raise EcgtuneError("the table must be a DataFrame, such as `delineate` returns, or a path")
    marks = read_mark_set(table)
    if marks.is_from_editor:
        marks = required_marks(marks, recording)
    rows = table if isinstance(table, pd.DataFrame) else _with_intervals(marks, recording.fs)
    by_lead = marks_by_lead(marks, recording)
    if "lead" in rows and any(lead is not None for lead in by_lead):
        rows = rows[rows["lead"].isin([*recording.leads, FUSED, ALL_LEADS])]
    elif len(marks.leads) == len(recording.leads):
        by_lead = list(marks.leads.values())
    elif marks.leads and all(lead is None for lead in by_lead):
        raise EcgtuneError(
            f"the table's leads ({', '.join(marks.leads)}) are not the signal's; name them alike"
        )
    overlays = [
        _overlay(own, marks.table, name) for own, name in zip(by_lead, recording.leads, strict=True)
    ]
    if trends is None:
        trends = recording.end_s - recording.start_s > _LONG_S
    figure = draw_leads(
        recording, overlays, start, end, rows if trends and "qtc_ms" in rows else None
    )
    return saved(figure, path)


def strip_range(
    recording: Recording, start: float | None, end: float | None
) -> tuple[float, float]:
    start = recording.start_s if start is None else start
    end = min(start + _STRIP_S if end is None else end, recording.end_s)
    if not (0 <= start < end and end > recording.start_s):
        raise EcgtuneError(
            f"{recording.name}: nothing lies from {start:g} to {end:g} s; "
            f"choose a range within {recording.start_s:g} to {recording.end_s:g} s"
        )
    return max(start, recording.start_s), end


def _overlay(marks: np.ndarray | None, table: pd.DataFrame | None, lead: str) -> Overlay:
    """Annotations give only the waves. A table may also give types, and one of ours lone P waves."""
    if table is None or "lead" not in table:
        table = pd.DataFrame(columns=["lead"])
    rows = table[table["lead"].isin([lead, FUSED, ALL_LEADS])]
    lone = json.loads(table.attrs.get(LONE_P_WAVES, "{}"))
    return Overlay(
        no_marks(0) if marks is None else marks,
        marks_of(rows, ["r_peak"])[:, 0],
        types_of(rows),
        np.reshape(lone.get(lead, lone.get(FUSED, [])), (-1, 3)),
    )


def _with_intervals(marks: MarkSet, fs: float) -> pd.DataFrame:
    """Return what the trends need of marks from a file."""
    tables = []
    for name, own in marks.at_rate(fs).leads.items():
        positions = beat_positions(own)
        intervals = beat_intervals_ms(own, np.diff(positions, prepend=np.nan), fs)
        table = pd.DataFrame(intervals).add_suffix("_ms")
        tables.append(table.assign(lead=name, time_s=seconds_of(positions, fs)))
    return pd.concat(tables) if tables else pd.DataFrame()
