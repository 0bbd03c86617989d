"""A table of beats some rows at a time, since weeks of them would double the memory in use."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np
import pandas as pd

from ecgtune.api import tables
from ecgtune.api.analysis import Analysis
from ecgtune.delineators.fusion import FUSED
from ecgtune.delineators.measuring import Beats

_ROWS = 20_000


def table_in_parts(analysis: Analysis, fuse: bool) -> Iterator[pd.DataFrame]:
    """Yield the rows of `analysis.fused`, or else of `analysis.beats`."""
    arrays, recording = analysis.delineation, analysis.recording
    leads = [lead.beats for lead in arrays.leads]
    if sum(len(beats.marks) for beats in leads) <= _ROWS or arrays.corrections is not None:
        yield analysis.fused if fuse else analysis.beats
        return
    if fuse:
        leads, numbers = [arrays.fused], [np.arange(len(arrays.fused), dtype=float)]
        lone = {FUSED: arrays.fused_lone_p_waves}
    else:
        numbers = arrays.fused_numbers
        lone = dict(zip(recording.leads, arrays.lone_p_waves, strict=True))
    attrs = tables.described(pd.DataFrame(), recording, arrays.settings.species, lone).attrs
    for beats, fused_numbers in zip(leads, numbers, strict=True):
        for first in range(0, max(len(beats.marks), 1), _ROWS):
            rows = slice(first, first + _ROWS)
            columns = tables.beat_columns(recording, [_rows_of(beats, rows)], [fused_numbers[rows]])
            columns["beat"] += first
            part = tables.table_of(columns)
            part.attrs = attrs
            yield part


def _rows_of(beats: Beats, rows: slice) -> Beats:
    arrays = (getattr(beats, field.name) for field in fields(Beats) if field.name != "lead")
    return Beats(beats.lead, *(values[rows] for values in arrays))
