"""A recording's PR, QRS and QT, as a person or a machine measured them."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.names import column_key
from ecgtune.io.recording import Recording
from ecgtune.io.text.numbers import is_missing, quoted
from ecgtune.marks import MARKS

# The interval that each spelling of a column means, such as "QT (ms)" or "QRSDuration".
SPELLINGS = {
    f"{start}{word}{unit}": interval
    for start, interval in {"pr": "pr", "pq": "pr", "qrs": "qrs", "qt": "qt"}.items()
    for word in ("", "interval", "_interval", "duration", "_duration")
    for unit in ("", "_ms", "ms", "_msec")
}
_PLAUSIBLE_MS = (20, 1500)


class Measured(NamedTuple):
    """A recording with some of the intervals "pr", "qrs" and "qt", in ms."""

    recording: Recording
    ms: dict[str, float]


def is_row_of_intervals(given: object) -> bool:
    """A table of beats has intervals too, but beside its marks."""
    if isinstance(given, pd.DataFrame):
        return bool(interval_columns(given)) and not set(given) & set(MARKS)
    return isinstance(given, Mapping | pd.Series)


def interval_columns(names: Iterable[Any]) -> dict[str, Any]:
    """Return the column of each interval that has one."""
    columns: dict[str, Any] = {}
    for name in names:
        if (interval := SPELLINGS.get(column_key(str(name)))) in columns:
            raise EcgtuneError(f"both {columns[interval]} and {name} give {interval}_ms; drop one")
        if interval:
            columns[interval] = name
    return columns


def intervals_in(row: Mapping[str, Any] | pd.Series | pd.DataFrame) -> dict[str, float]:
    """Return the intervals that are filled in. Machines print 0 or * for one that is not there."""
    if isinstance(row, pd.DataFrame):
        if len(row) != 1:
            raise EcgtuneError(f"its intervals fill {len(row)} rows; give one for each recording")
        row = row.iloc[0]
    if not (columns := interval_columns(row.keys())):
        raise EcgtuneError("its row has no pr_ms, qrs_ms or qt_ms; give one, or a table of marks")
    given = {interval: _ms(row[name], name) for interval, name in columns.items()}
    return {interval: ms for interval, ms in given.items() if ms > 0}


def _ms(cell: object, name: str) -> float:
    text = str(cell).strip().casefold().removesuffix("ms").strip()
    if is_missing(text.strip("*")):
        return np.nan
    try:
        ms = float(text.replace(",", "."))
    except ValueError:
        raise EcgtuneError(
            f"{quoted(str(cell))} in {name} is not a number; correct it or leave it empty"
        ) from None
    if ms and not _PLAUSIBLE_MS[0] <= ms <= _PLAUSIBLE_MS[1]:
        raise EcgtuneError(f"{name} is {ms:g}, which no such interval lasts; give it in ms")
    return ms
