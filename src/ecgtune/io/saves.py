"""Several saves of one recording, merged. A later one changes only the beats that it speaks of."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.corrections import (
    ALL_BEATS,
    AUTO_MARKS,
    AUTOMATIC,
    DECISION,
    RESTORED,
    REVIEWED,
    REVIEWED_BEATS,
    STATUS,
    original_positions,
)
from ecgtune.io.mark_sets import MarkSet, set_of_rows
from ecgtune.io.write import marks_of
from ecgtune.marks import beat_positions

# Version 1 was always measured from its reviewed beats. This many are taken to have meant that.
_FEWEST_MEANT = 3


def merged(saves: Sequence[MarkSet], reach: float) -> MarkSet:
    """Return one table with a decision. Beats within `reach` samples of each other are the same."""
    table = None
    decision = reader = ""
    saves = sorted(saves, key=_time_of)
    for save in saves:
        assert save.table is not None
        table = save.table if table is None else _overlaid(table, save.table, reach)
        decision = _decision_of(save) or decision
        if not decision and _is_released(save):
            is_meant = released_decision(table[STATUS].to_numpy(str)) == REVIEWED_BEATS
            decision = REVIEWED_BEATS if is_meant else ""
        reader = save.cell("reader") or reader
    assert table is not None
    statuses = table[STATUS].replace(RESTORED, AUTOMATIC)
    table = table.assign(reader=reader, **{STATUS: statuses, DECISION: decision or ALL_BEATS})
    if len(saves) > 1:
        table = table.iloc[np.argsort(beat_positions(marks_of(table)), kind="stable")]
        table = table.assign(lead=next(filter(None, (s.cell("lead") for s in saves[::-1])), ""))
    files = dict.fromkeys(file for save in saves[::-1] for file in save.files)
    return set_of_rows(table, *files)


def released_decision(statuses: np.ndarray) -> str:
    """Return what marks mean that come from version 1 of the file, or from another program."""
    return REVIEWED_BEATS if np.isin(statuses, REVIEWED).sum() >= _FEWEST_MEANT else ALL_BEATS


def _is_released(save: MarkSet) -> bool:
    return float(save.cell("marks_version") or 1) < 2


def _decision_of(save: MarkSet) -> str:
    """In a spreadsheet it is enough to type it into one row."""
    assert save.table is not None
    stated = set(save.table.get(DECISION, ())) - {""}
    if len(chosen := sorted(stated - {ALL_BEATS})) > 1:
        raise EcgtuneError(f"{save.name}: its decision is both {' and '.join(chosen)}; keep one")
    return next(iter(chosen or stated), "")


def _time_of(save: MarkSet) -> tuple[float, float]:
    """The file's own time puts a spreadsheet's copy after its original."""
    written = save.files[0].stat().st_mtime if save.files else 0
    try:
        saved = datetime.fromisoformat(save.cell("saved_at"))
    except ValueError:
        return written, written
    return saved.replace(tzinfo=saved.tzinfo or UTC).timestamp(), written


def _overlaid(earlier: pd.DataFrame, later: pd.DataFrame, reach: float) -> pd.DataFrame:
    is_silent = (later[STATUS] == AUTOMATIC).to_numpy()
    earlier = earlier[~_are_among(earlier, later[~is_silent], reach)]
    later = later[~(is_silent & _are_among(later, earlier, reach))]
    return pd.concat([earlier, later], ignore_index=True)


def _are_among(beats: pd.DataFrame, others: pd.DataFrame, reach: float) -> np.ndarray:
    """Flag the beats that lie, or were found, where one of the `others` does or was."""
    flags = np.zeros(len(beats), bool)
    for own, theirs in zip(_places(beats), _places(others), strict=True):
        known = np.append(np.sort(theirs[~np.isnan(theirs)]), np.inf)
        flags |= known[np.searchsorted(known[:-1], own - reach)] <= own + reach
    return flags


def _places(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    marks = marks_of(table)
    return beat_positions(marks), original_positions(marks, marks_of(table, AUTO_MARKS))
