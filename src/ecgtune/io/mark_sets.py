"""A set of marks, and how a table becomes one."""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, reading
from ecgtune.io import corrections
from ecgtune.io.corrections import AUTO_MARKS, DECISION, REJECTED, REMOVED, REVIEWED, STATUS
from ecgtune.io.encodings import encoding_of
from ecgtune.io.general.parquet import read_parquet
from ecgtune.io.limits import RATE_TOLERANCE
from ecgtune.io.text.named_tables import read_named_table
from ecgtune.io.text.numbers import is_number, parse_numbers
from ecgtune.io.text.workbooks import is_workbook
from ecgtune.io.write import marks_of
from ecgtune.marks import MARKS, beat_positions

# The key of marks that hold for every lead.
ALL_LEADS = ""
_BEAT_COLUMNS = ("sample", "samples", "position", "r")
_SUMMING_ROWS = ("total", "sum", "mean", "average")
_LONGEST_RR_S = 5


class NoReferenceError(EcgtuneError):
    """A recording has no marks by a person."""


@dataclass(frozen=True)
class MarkSet:
    """Marks by lead name, their rate if known, and the files and table that they came from.

    Work from the editor is a list of `saves`, until those of one recording are merged into one
    table. `beside` is the recording beside which they were found.
    """

    leads: dict[str, np.ndarray]
    fs: float | None = None
    files: tuple[Path, ...] = ()
    table: pd.DataFrame | None = field(default=None, repr=False)
    saves: tuple["MarkSet", ...] = field(default=(), repr=False)
    beside: Path | None = None

    @property
    def name(self) -> str:
        return str(self.files[0]) if self.files else "table"

    @property
    def is_from_editor(self) -> bool:
        return bool(self.saves) or (self.table is not None and STATUS in self.table)

    @cached_property
    def recording(self) -> str:
        """What a save calls its recording."""
        return self.cell("recording")

    def cell(self, column: str) -> str:
        """Return the first text in a column that says something of the whole recording."""
        if self.table is None or column not in self.table:
            return ""
        return next(filter(None, map(str, self.table[column].dropna())), "")

    def as_reference(self) -> tuple["MarkSet", np.ndarray]:
        """Return the beats that a person vouches for, and the positions of those left unreviewed."""
        if self.table is None or not self.is_from_editor:
            return self, np.zeros(0)
        if self.cell(DECISION) == REJECTED:
            raise NoReferenceError(f"{self.name}: the reader rejected this recording; leave it out")
        reviewed = self.table[STATUS].isin(REVIEWED)
        if not reviewed.any():
            raise NoReferenceError(
                f"{self.name}: no beat in it is confirmed or changed; confirm some in the editor"
            )
        unreviewed = marks_of(self.table[self.table[STATUS] == corrections.AUTOMATIC])
        return replace(self, leads=_by_lead(self.table[reviewed])), beat_positions(unreviewed)

    def at_rate(self, fs: float) -> "MarkSet":
        """Refuse marks that count samples at another rate."""
        if self.fs and abs(self.fs - fs) > RATE_TOLERANCE * fs:
            raise EcgtuneError(
                f"{self.name}: its marks are at {self.fs:g} Hz, not {fs:g} Hz; correct one of the rates"
            )
        return self

    def of_lead(self, name: str, number: int) -> np.ndarray | None:
        """Return the marks for a lead, by its name in any case or, failing that, its number."""
        if name in self.leads:
            return self.leads[name]
        by_key = {key.casefold(): marks for key, marks in self.leads.items()}
        keys = (name.casefold(), str(number), ALL_LEADS, "fused")
        return next((by_key[key] for key in keys if key in by_key), None)


def read_mark_table(path: Path) -> MarkSet:
    with reading(path, "marks"):
        return mark_set_of(_read_table(path), path)


def _read_table(path: Path) -> pd.DataFrame:
    if path.suffix.lower() == ".parquet":
        return read_parquet(path)
    if path.suffix.lower() == ".json":
        table = pd.DataFrame(json.loads(path.read_text(encoding_of(path))))
        return table if len(table) else pd.DataFrame(columns=list(MARKS))
    words = [] if is_workbook(path) else path.read_text(encoding_of(path), "replace").split()
    if words and all(map(is_number, words)):
        return pd.DataFrame(
            {"r_peak": parse_numbers(pd.Series(words, range(1, len(words) + 1), "str"), "1")}
        )
    cells = read_named_table(path, (*MARKS, "lead", "time_s", *_BEAT_COLUMNS, *corrections.COLUMNS))
    cells = cells[~cells.iloc[:, 0].str.lower().isin(_SUMMING_ROWS)]
    numbers = (*MARKS, *AUTO_MARKS, "time_s", "marks_version", *_BEAT_COLUMNS)
    numeric = [name for name in cells if name in numbers]
    return cells.assign(**{name: _numbers(cells[name], name) for name in numeric})


def _numbers(cells: pd.Series, name: str) -> np.ndarray:
    """Plain digits need no search for a decimal mark, which would take most of a small file's time."""
    texts = cells.tolist()
    if all(text.isdecimal() or not text for text in texts):
        return np.array([float(text or "nan") for text in texts])
    return parse_numbers(cells, name)


def mark_set_of(table: pd.DataFrame, *files: Path) -> MarkSet:
    if "r_peak" not in table:
        table = table.rename(columns={next((c for c in _BEAT_COLUMNS if c in table), ""): "r_peak"})
    if DECISION in table and STATUS in table and "r_peak" not in table:
        table = table.assign(r_peak=np.nan)
    if not {"qrs_on", "r_peak", "qrs_off"} & set(table):
        raise EcgtuneError("the marks have no r_peak, qrs_on or qrs_off column; add one of them")
    marks = marks_of(table)
    if (marks < 0).any():
        raise EcgtuneError(f"{np.nanmin(marks):g} is no sample number; leave a missing mark empty")
    peaks = np.nanmax(marks, axis=1, initial=0)
    if len(peaks) > 1 and 0 < np.median(abs(np.diff(peaks))) < _LONGEST_RR_S and (peaks % 1).any():
        raise EcgtuneError("the marks look like seconds; give sample numbers, counted from zero")
    table = corrections.with_checked_statuses(table)
    whole = set_of_rows(table, *files)
    if not whole.is_from_editor:
        return whole
    return replace(whole, saves=tuple(set_of_rows(rows, *files) for rows in _saves_in(table)))


def set_of_rows(table: pd.DataFrame, *files: Path) -> MarkSet:
    """Return the marks of rows that have been checked, and are one recording's."""
    kept = table
    if STATUS in table:
        # A row without marks only carries a decision.
        has_marks = ~np.isnan(beat_positions(marks_of(table)))
        table = table.assign(**{STATUS: table[STATUS].where(has_marks, corrections.AUTOMATIC)})
        kept = table[has_marks & (table[STATUS] != REMOVED)]
    return MarkSet(_by_lead(kept), table.attrs.get("fs") or _rate_of(table), files, table)


def _saves_in(table: pd.DataFrame) -> list[pd.DataFrame]:
    """A row that was typed in without these cells belongs with the one above it."""
    table = table.reset_index(drop=True)
    cells = table.reindex(columns=["recording", "fingerprint", "saved_at"]).astype(object)
    cells = cells.mask(cells == "")
    cells["recording"] = cells["recording"].ffill().bfill().fillna("")
    for name in ("fingerprint", "saved_at"):
        above = cells.groupby("recording")[name].ffill()
        cells[name] = above.groupby(cells["recording"]).bfill().fillna("")
    table = table.assign(**cells)
    return [rows for _, rows in table.groupby(list(cells), sort=False)] or [table]


def _by_lead(table: pd.DataFrame) -> dict[str, np.ndarray]:
    marks = marks_of(table)
    names = table["lead"].astype(str) if "lead" in table else pd.Series(ALL_LEADS, table.index)
    return {name: marks[(names == name).to_numpy()] for name in names.unique()}


def _rate_of(table: pd.DataFrame) -> float | None:
    """A table that gives R peaks both as samples and as seconds shows its rate."""
    samples, seconds = marks_of(table, ("r_peak", "time_s")).T
    if not (seconds > 0).any() or np.isnan(samples[last := np.nanargmax(seconds)]):
        return None
    fs = samples[last] / seconds[last]
    is_whole = round(round(fs) * seconds[last] - samples[last]) == 0
    return float(round(fs) if is_whole else round(fs, ndigits=3))
