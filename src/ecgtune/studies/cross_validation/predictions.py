"""A method's marks for each lead of each record, as the studies pass them on."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.io.recording import Annotated
from ecgtune.marks import MARKS, no_marks


class Predictions:
    def __init__(self, path: Path) -> None:
        self._table = pd.read_parquet(path)
        self._marks = self._table[list(MARKS)].to_numpy()
        self._rows = self._table.groupby(["record", "lead"]).indices

    def marks(self, record: Annotated) -> list[np.ndarray]:
        """Return each lead's marks. A lead that gave nothing has no beats."""
        keys = [(record.recording.name, lead) for lead in record.marks]
        return [self._marks[self._rows[key]] if key in self._rows else no_marks(0) for key in keys]

    def columns(self, names: Iterable[str]) -> np.ndarray:
        return self._table[list(names)].to_numpy()

    def rows(self, record: Annotated, lead: int) -> np.ndarray:
        return self._rows.get((record.recording.name, lead), np.zeros(0, int))

    def covers(self, records: Iterable[Annotated]) -> bool:
        return any(len(self.rows(record, 0)) for record in records)


def write_predictions(
    leads: Iterable[tuple[str, int, np.ndarray]], path: Path, extra: Iterable[str] = ()
) -> None:
    """Write each record's name, lead and marks. The marks may be followed by `extra` columns."""
    records, numbers, arrays = zip(*leads, strict=True)
    counts = [*map(len, arrays)]
    table = pd.DataFrame(np.vstack(arrays), columns=[*MARKS, *extra])
    table.assign(record=np.repeat(records, counts), lead=np.repeat(numbers, counts)).to_parquet(
        path
    )
