"""Marks from WFDB annotation files and from tables."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from ecgtune.errors import EcgtuneError, reading
from ecgtune.io.finding_corrections import corrections_beside, marks_path
from ecgtune.io.mark_sets import ALL_LEADS, MarkSet, NoReferenceError, mark_set_of, read_mark_table
from ecgtune.io.wfdb.files import has_header, spelt_for_wfdb, wfdb_record

_TABLES = (".csv", ".tsv", ".txt", ".parquet", ".json", ".xlsx")
_USUAL_ANNOTATORS = ("marks.csv", "marks.xlsx", "q1c", "ann", "atr")

# A table like that of `delineate`, or the path of one, of WFDB annotations or of their record.
MarksSource: TypeAlias = pd.DataFrame | str | os.PathLike | MarkSet


def read_mark_set(source: MarksSource) -> MarkSet:
    if isinstance(source, MarkSet):
        return source
    if isinstance(source, pd.DataFrame):
        return mark_set_of(source)
    if not isinstance(source, str | os.PathLike):
        raise EcgtuneError(
            f"marks are a table or a path, not {type(source).__name__}; put beats in a column r_peak"
        )
    path = Path(source)
    if wfdb_record(path):
        return annotations_beside(path)
    if path.suffix.lower() in _TABLES:
        return read_mark_table(path)
    with reading(path, "marks"):
        return _from_annotations(path)


def annotations_beside(recording: Path, annotator: str | None = None) -> MarkSet:
    """Return a recording's reference: `NAME.annotator`, or a file for each lead, or a usual name."""
    stem = wfdb_record(recording) or recording.with_suffix("")
    if annotator:
        return read_mark_set(f"{stem}.{annotator.lstrip('.')}")
    if saved := corrections_beside(recording):
        return saved
    if (own := marks_path(recording)).is_file() and own != Path(f"{stem}.marks.csv"):
        return read_mark_set(own)
    by_lead = [Path(f"{stem}.{lead.lower()}") for lead in _lead_names(stem)]
    if sets := [read_mark_set(path) for path in by_lead if path.is_file()]:
        leads = {lead: marks for found in sets for lead, marks in found.leads.items()}
        return MarkSet(leads, sets[0].fs, tuple(found.files[0] for found in sets))
    for usual in _USUAL_ANNOTATORS:
        if Path(f"{stem}.{usual}").is_file():
            return read_mark_set(f"{stem}.{usual}")
    raise NoReferenceError(
        f"{recording}: found no annotations; put {own.name} beside it, or give --annotator"
    )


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
