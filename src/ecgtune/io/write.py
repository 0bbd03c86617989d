"""Tables out, in each format."""

import csv
import functools
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.outputs import atomic
from ecgtune.io.text.cells import guarded
from ecgtune.marks import BEAT_TYPES, MARKS

# Such as -1.5 or a visit's -12h. With no bracket or operator, no spreadsheet can run it.
_SIGNED_AMOUNT = re.compile(r"-(\d+\.?\d*|\.\d+)|[+-]\d+(\.\d+)? ?[^\W\d_]+")
_OUTPUT_FORMATS = {".csv": "csv", ".parquet": "parquet", ".json": "json"}
_OUTPUT_FORMATS |= dict.fromkeys((".ann", ".atr", ".qrs", ".wfdb"), "wfdb")


def output_format(path: Path, chosen: str | None = None) -> str:
    if chosen is None and path.suffix.lower() not in _OUTPUT_FORMATS:
        raise EcgtuneError(
            f"{path}: unknown format; use {', '.join(_OUTPUT_FORMATS)}, or give --format"
        )
    if chosen not in (None, *_OUTPUT_FORMATS.values()):
        raise EcgtuneError(f"unknown format {chosen!r}; use csv, parquet, json or wfdb")
    return chosen or _OUTPUT_FORMATS[path.suffix.lower()]


def write_table(
    table: pd.DataFrame, path: str | os.PathLike, format: str | None = None, fs: float | None = None
) -> None:
    """Write a table of marks as CSV, Parquet, JSON or WFDB annotations.

    WFDB annotations hold each wave's onset, peak and end, with the lead's number as `chan`.

    Parameters
    ----------
    table
        A table such as `delineate` returns.
    path
        Where to write. A file that is there is replaced, but only once the new one is whole.
    format
        "csv", "parquet", "json" or "wfdb". By default the extension tells: .csv, .parquet or .json,
        or .ann, .atr, .qrs or .wfdb for annotations.
    fs
        Samples per second, for annotations. By default the rate that `delineate` leaves in
        `table.attrs`.

    Raises
    ------
    EcgtuneError
        If the format is unknown, the file cannot be written, or annotations have no rate.

    Examples
    --------
    >>> import ecgtune
    >>> table = ecgtune.delineate(ecgtune.example())
    >>> ecgtune.write_table(table, "beats.csv")
    >>> ecgtune.write_table(table, "beats.ann")
    """
    write_parts([table], Path(path), format, fs)


def write_parts(
    parts: Iterable[pd.DataFrame], path: Path, format: str | None = None, fs: float | None = None
) -> None:
    """Write a table that comes some rows at a time, so that it is never in memory whole."""
    kind = output_format(path, format)
    with atomic(path) as draft:
        if kind == "parquet":
            _write_parquet(iter(parts), draft)
        elif kind == "wfdb":
            # Annotations are in order of time across all leads.
            table = pd.concat(parts)
            _write_annotations(table, draft, fs or table.attrs.get("fs"))
        else:
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_text(parts, file, kind)


def write_text(parts: Iterable[pd.DataFrame], file: TextIO, kind: str = "csv") -> None:
    if kind == "json":
        _write_json(parts, file)
        return
    for number, part in enumerate(parts):
        _write_csv(part, file, header=number == 0)


def _write_parquet(parts: Iterator[pd.DataFrame], path: Path) -> None:
    import pyarrow.parquet

    first = next(parts)
    # pandas knows how to keep the columns' types and `attrs` in the schema.
    schema = pyarrow.parquet.read_schema(io.BytesIO(first.to_parquet(index=False)))
    with pyarrow.parquet.ParquetWriter(path, schema) as file:
        for part in chain([first], parts):
            file.write_table(pyarrow.Table.from_pandas(part, schema, preserve_index=False))


def _write_json(parts: Iterable[pd.DataFrame], file: TextIO) -> None:
    lists = (part.to_json(orient="records", force_ascii=False) for part in parts if len(part))
    file.write("[")
    for number, records in enumerate(lists):
        file.write("," * bool(number) + records[1:-1])
    file.write("]\n")


def _write_csv(table: pd.DataFrame, file: TextIO, header: bool) -> None:
    text = [name for name, dtype in table.dtypes.items() if dtype.kind in "OU"]
    safe = table.assign(**{name: _cells(table[name]) for name in text})
    # The writer quotes only for the line ending that it uses, which leaves a carriage return bare.
    cells = [*table.columns, *(cell for name in text for cell in safe[name].unique())]
    quoting = (
        csv.QUOTE_NONNUMERIC if any("\r" in str(cell) for cell in cells) else csv.QUOTE_MINIMAL
    )
    safe.rename(columns=guarded).to_csv(
        file, header=header, index=False, lineterminator="\n", quoting=quoting
    )


def marks_of(table: pd.DataFrame, names: Sequence[str] = MARKS) -> np.ndarray:
    """Return a table's marks as the package's float array. Absent columns are missing marks."""
    return table.reindex(columns=list(names)).to_numpy(float, na_value=np.nan)


def flags_of(table: pd.DataFrame, name: str) -> np.ndarray:
    """Return a column of booleans. What is absent, as in an older table, is false."""
    return table.reindex(columns=[name])[name].isin([True]).to_numpy()


def _cells(column: pd.Series) -> pd.Series:
    """A day's table repeats a few names 200,000 times, so each is looked at once."""
    return column.map(functools.lru_cache(typed=True)(_cell), na_action="ignore")


def _cell(value: object) -> str:
    text = str(value)
    return text if _SIGNED_AMOUNT.fullmatch(text) else guarded(text)


def _write_annotations(table: pd.DataFrame, path: Path, fs: float | None) -> None:
    from ecgtune.io.wfdb.annotations import write_marks

    if fs is None:
        raise EcgtuneError("WFDB annotations need the sampling rate; give fs")
    numbers = table.attrs.get("channels", {})
    leads = list(table.groupby("lead", sort=False)) if "lead" in table else [("", table)]
    channels = {numbers.get(name, k): (str(name), rows) for k, (name, rows) in enumerate(leads)}
    marks = {k: marks_of(rows) for k, (_, rows) in channels.items()}
    names = {k: name for k, (name, _) in channels.items()}
    types = {k: _beat_symbols(rows) for k, (_, rows) in channels.items()}
    write_marks(path, marks, fs, names, types)


def _beat_symbols(table: pd.DataFrame) -> np.ndarray:
    """Return WFDB's symbols, which the types are too. A beat without one is written as normal."""
    given = table.reindex(columns=["beat_type"])["beat_type"]
    symbols = np.where(given.isin(BEAT_TYPES), given.to_numpy(object), "N")
    # S, unlike A, does not claim to know whether the atria or the junction fired.
    symbols[(symbols == "N") & flags_of(table, "premature")] = "S"
    symbols[flags_of(table, "paced")] = "/"
    return symbols
