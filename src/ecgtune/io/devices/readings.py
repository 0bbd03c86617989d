"""Exports with a row for each reading, which has all of its samples in one cell."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.names import column_key
from ecgtune.io.text.rows import numbers_of
from ecgtune.io.text.signals import opened_text


def read_readings(path: Path, samples: str, *others: str) -> pd.DataFrame:
    """Return these columns of the rows that hold samples: an array in `samples`, and else text."""
    wanted = (samples, *others)
    with opened_text(path) as file:
        row, header = next(
            (k, line) for k, line in enumerate(file) if wanted[-1] in column_key(line)
        )
        file.seek(0)
        table = pd.read_csv(
            file,
            sep=max(",;\t|", key=header.count),
            skiprows=row,
            skipinitialspace=True,
            skip_blank_lines=False,
            usecols=lambda name: column_key(name) in wanted,
            dtype="str",
        )
    table = table.rename(columns=column_key).fillna("").set_axis(table.index + row + 2)
    if missing := [name for name in wanted if name not in table]:
        raise EcgtuneError(f"it has no column {missing[0]}; export it again")
    table = table[table[samples].str.contains(r"\d")]
    if table.empty:
        raise EcgtuneError("none of its readings holds samples; export it again")
    arrays = {line: _samples_in(cell, line) for line, cell in table[samples].to_dict().items()}
    return table.assign(**{samples: pd.Series(arrays, dtype=object)})


def _samples_in(cell: str, line: int) -> np.ndarray:
    return numbers_of(re.split(r"\s*,\s*|\s+", cell.strip("[], \r\n")), line)
