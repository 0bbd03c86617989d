"""How many wrong figures of synthetic shapes the search for repeating signal doubts, by itself."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets.numbering import is_held_out
from ecgtune.measures.doubts import cut_waves
from ecgtune.measures.intervals import intervals_of
from ecgtune.measures.selection import select_beats
from ecgtune.studies.benchmark.shapes import is_right, limits_of
from ecgtune.studies.cross_validation.synthetic import resting_leads
from ecgtune.studies.cross_validation.synthetic_shapes import SHAPES, shapes_of
from ecgtune.studies.files import write_tables
from ecgtune.studies.summary.measuring import delineation_of

_CASES = ("unchanged", "U wave", "notched T", "biphasic T", "delta wave", "P on T")
_COUNTS = ("right", "right, but doubted", "wrong", "wrong, and doubted")


def summary_leftovers(rdb: Path, tables: list[Path], seed: int, synthetic: bool) -> None:
    random = np.random.default_rng(seed)
    counts = {case: np.zeros(len(_COUNTS), int) for case in _CASES}
    for record in (own for own in resting_leads(rdb) if is_held_out(own.patient)):
        for case, lead in (shape for shape in shapes_of(record, random) if shape[0] in _CASES):
            delineation = delineation_of(replace(record.recording, signal=lead.signal[:, None]))
            selection = select_beats(delineation.fused)
            figures = pd.Series(intervals_of(delineation.fused, selection))
            right = is_right(figures, limits_of(lead.marks, lead.fs, SHAPES[case][1]))
            doubted = bool(cut_waves(delineation, selection))
            counts[case] += right, right and doubted, not right, not right and doubted
    table = pd.DataFrame.from_dict(counts, "index", columns=list(_COUNTS))
    write_tables({"leftovers": table.reset_index(names="synthetic shape")}, tables, synthetic)
