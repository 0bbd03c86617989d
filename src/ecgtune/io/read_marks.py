"""Marks from WFDB annotation files and from tables."""

import itertools
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, reading, warn
from ecgtune.io import corrections
from ecgtune.io.corrections import REMOVED, REVIEWED, STATUS
from ecgtune.io.encodings import encoding_of
from ecgtune.io.general.parquet import read_parquet
from ecgtune.io.limits import RATE_TOLERANCE
from ecgtune.io.text.named_tables import read_named_table
from ecgtune.io.text.numbers import is_number, parse_numbers
from ecgtune.io.text.workbooks import is_workbook
from ecgtune.io.wfdb.files import has_header, spelt_for_wfdb, wfdb_record
from ecgtune.io.write import marks_of
from ecgtune.marks import MARKS, beat_positions

# The key of marks that hold for every lead.
ALL_LEADS = ""
_TABLES = (".csv", ".tsv", ".txt", ".parquet", ".json", ".xlsx")
_USUAL_ANNOTATORS = ("marks.csv", "marks.xlsx", "q1c", "ann", "atr")
_BEAT_COLUMNS = ("sample", "samples", "position", "r")
_LONGEST_RR_S = 5


class NoReferenceError(EcgtuneError):
    """A recording has no marks by a person."""


@dataclass(frozen=True)
class MarkSet:
    """Marks by lead name, their rate if known, and the files and table that they came from."""

    leads: dict[str, np.ndarray]
    fs: float | None = None
    files: tuple[Path, ...] = ()
    table: pd.DataFrame | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return str(self.files[0]) if self.files else "table"

    @property
    def is_from_editor(self) -> bool:
        return self.table is not None and STATUS in self.table

    def as_reference(self) -> tuple["MarkSet", np.ndarray]:
        """Return the beats that a person vouches for, and the positions of those left unreviewed."""
        if self.table is None or not self.is_from_editor:
            return self, np.zeros(0)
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


# A table like that of `delineate`, or the path of one, of WFDB annotations or of their record.
MarksSource: TypeAlias = pd.DataFrame | str | os.PathLike | MarkSet


def read_mark_set(source: MarksSource) -> MarkSet:
    if isinstance(source, MarkSet):
        return source
    if isinstance(source, pd.DataFrame):
        return _from_table(source)
    if not isinstance(source, str | os.PathLike):
        raise EcgtuneError(
            f"marks are a table or a path, not {type(source).__name__}; put beats in a column r_peak"
        )
    path = Path(source)
    if wfdb_record(path):
        return annotations_beside(path)
    with reading(path, "marks"):
        if path.suffix.lower() in _TABLES:
            return _from_table(_read_table(path), path)
        return _from_annotations(path)


def annotations_beside(recording: Path, annotator: str | None = None) -> MarkSet:
    """Return a recording's reference: `NAME.annotator`, or a file for each lead, or a usual name."""
    stem = wfdb_record(recording) or recording.with_suffix("")
    if annotator:
        return read_mark_set(f"{stem}.{annotator.lstrip('.')}")
    if saved := corrections_beside(recording):
        return saved
    by_lead = [Path(f"{stem}.{lead.lower()}") for lead in _lead_names(stem)]
    if sets := [read_mark_set(path) for path in by_lead if path.is_file()]:
        leads = {lead: marks for found in sets for lead, marks in found.leads.items()}
        return MarkSet(leads, sets[0].fs, tuple(found.files[0] for found in sets))
    for usual in _USUAL_ANNOTATORS:
        if Path(f"{stem}.{usual}").is_file():
            return read_mark_set(f"{stem}.{usual}")
    raise NoReferenceError(
        f"{recording}: found no annotations; put {stem.name}.marks.csv beside it, or give --annotator"
    )


def marks_path(recording: Path) -> Path:
    """Return NAME.marks.csv."""
    return Path(f"{wfdb_record(recording) or recording.with_suffix('')}.marks.csv")


def corrections_beside(recording: Path) -> MarkSet | None:
    """Return a recording's NAME.marks.csv if the editor saved it."""
    path = marks_path(recording)
    _warn_of_later_copy(path)
    return read_mark_set(path) if corrections.holds_corrections(path) else None


def _warn_of_later_copy(path: Path) -> None:
    """A browser numbers a download rather than replace a file."""
    saved = path.stat().st_mtime if path.is_file() else 0
    for space in (" ", ""):
        copies = (path.with_stem(f"{path.stem}{space}({k})") for k in itertools.count(1))
        existing = itertools.takewhile(Path.is_file, copies)
        if later := [copy for copy in existing if copy.stat().st_mtime > saved]:
            warn(f"{later[-1]}: this later copy is not read; rename it to {path.name}")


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
    numeric = [name for name in cells if name in (*MARKS, "time_s", *_BEAT_COLUMNS)]
    return cells.assign(**{name: parse_numbers(cells[name], name) for name in numeric})


def _from_table(table: pd.DataFrame, *files: Path) -> MarkSet:
    if "r_peak" not in table:
        table = table.rename(columns={next((c for c in _BEAT_COLUMNS if c in table), ""): "r_peak"})
    if not {"qrs_on", "r_peak", "qrs_off"} & set(table):
        raise EcgtuneError("the marks have no r_peak, qrs_on or qrs_off column; add one of them")
    marks = marks_of(table)
    if (marks < 0).any():
        raise EcgtuneError(f"{np.nanmin(marks):g} is no sample number; leave a missing mark empty")
    peaks = np.nanmax(marks, axis=1, initial=0)
    if len(peaks) > 1 and 0 < np.median(abs(np.diff(peaks))) < _LONGEST_RR_S and (peaks % 1).any():
        raise EcgtuneError("the marks look like seconds; give sample numbers, counted from zero")
    table = corrections.with_checked_statuses(table)
    kept = table[table[STATUS] != REMOVED] if STATUS in table else table
    return MarkSet(_by_lead(kept), table.attrs.get("fs") or _rate_of(table), files, table)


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


def _lead_names(record: Path) -> Sequence[str]:
    if not has_header(record):
        return ()
    import wfdb

    with reading(Path(f"{record}.hea"), "a WFDB header"), spelt_for_wfdb(record) as spelt:
        header = wfdb.rdheader(str(spelt), rd_segments=True)
    return [name or "" for name in header.sig_name]


def _from_annotations(path: Path) -> MarkSet:
    from ecgtune.io.wfdb.annotations import read_channels

    path.stat()
    names = _lead_names(path.with_suffix(""))
    channels, noted, fs = read_channels(path.with_suffix(""), path.suffix[1:])
    if noted:
        return MarkSet({noted[k]: marks for k, marks in channels.items()}, fs, (path,))
    own = [name for name in names if name.casefold() == path.suffix[1:].casefold()]
    if len(channels) == 1 and (own or 0 in channels):
        return MarkSet({own[0] if own else ALL_LEADS: next(iter(channels.values()))}, fs, (path,))
    leads = {names[k] if k < len(names) else str(k): marks for k, marks in channels.items()}
    return MarkSet(leads, fs, (path,))
