"""The columns by which a table of marks from the editor says what a person did to each beat."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.errors import EcgtuneError, reading
from ecgtune.io.text.workbooks import is_workbook, sheets_of
from ecgtune.marks import BEAT_TYPES, MARKS, beat_positions

MARKS_VERSION = 2
STATUS = "review_status"
AUTOMATIC = "automatic"
REMOVED = "removed"
# Given back to the automatic marks. Unlike `AUTOMATIC`, it overrides an earlier save.
RESTORED = "restored"
# A copied beat took its correction from a like one.
REVIEWED = ("confirmed", "changed", "copied")

# What a reader may decide of a whole recording.
DECISION = "decision"
ALL_BEATS = "all_beats"
REVIEWED_BEATS = "reviewed_beats"
ACCEPTED = "accepted"
REJECTED = "rejected"
DECISIONS = (ALL_BEATS, REVIEWED_BEATS, ACCEPTED, REJECTED)

# What a beat's marks and type were before a person touched it.
AUTO_MARKS = tuple(f"auto_{mark}" for mark in MARKS)
AUTO_TYPE = "auto_beat_type"
COLUMNS = (
    *("beat_type", STATUS, "recording", "saved_at", "marks_version"),
    *("fingerprint", DECISION, "reader", *AUTO_MARKS, AUTO_TYPE),
)
HEADER = ("lead", "beat", "time_s", *MARKS, *COLUMNS)
# What a spreadsheet may save the file as.
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_HEADER_BYTES = 1 << 14


def holds_corrections(path: Path) -> bool:
    """Tell a table that the editor saved, however a spreadsheet has saved it since."""
    if path.suffix.lower() not in SUFFIXES or not path.is_file():
        return False
    with reading(path, "marks"):
        return re.search(r"review[\W_]+status", _start_of(path), re.IGNORECASE) is not None


def original_positions(marks: np.ndarray, auto_marks: np.ndarray) -> np.ndarray:
    """Return where each beat was found or, if that is not known, where it is."""
    found = beat_positions(auto_marks)
    return np.where(np.isnan(found), beat_positions(marks), found)


def with_checked_statuses(table: pd.DataFrame) -> pd.DataFrame:
    """Refuse what this version would misread. A row added in a spreadsheet counts as changed."""
    if STATUS not in table:
        return table
    if "marks_version" in table:
        newest = pd.to_numeric(table["marks_version"], errors="coerce").max()
        if newest > MARKS_VERSION:
            raise EcgtuneError(f"the marks are of version {newest:g}; upgrade ecgtune to read them")
    table = table.assign(**{STATUS: _texts(table[STATUS]).str.lower().replace("", "changed")})
    _check_among(table[STATUS], (AUTOMATIC, *REVIEWED, REMOVED, RESTORED))
    if "beat_type" in table:
        table = table.assign(beat_type=_texts(table["beat_type"]).str.upper().replace("", "N"))
        _check_among(table["beat_type"], BEAT_TYPES)
    if DECISION in table:
        decisions = _texts(table[DECISION]).str.lower().str.replace(r"[\s-]+", "_", regex=True)
        table = table.assign(**{DECISION: decisions})
        _check_among(table[DECISION][decisions != ""], DECISIONS)
    names = ("recording", "fingerprint", "saved_at", "reader")
    return table.assign(**{name: _texts(table[name]) for name in names if name in table})


def _start_of(path: Path) -> str:
    if not is_workbook(path):
        with path.open("rb") as file:
            # Without its zeros, UTF-16 reads as plain text.
            return file.read(_HEADER_BYTES).replace(b"\0", b"").decode("latin-1")
    starts = []
    for sheet in sheets_of(path):
        with sheet:
            starts.append(sheet.read(_HEADER_BYTES))
    return "".join(starts)


def _texts(column: pd.Series) -> pd.Series:
    return column.astype(object).fillna("").astype(str).str.strip()


def _check_among(column: pd.Series, allowed: tuple[str, ...]) -> None:
    if len(unknown := column[~column.isin(allowed)]):
        raise EcgtuneError(f"{unknown.iloc[0]!r} is no {column.name}; use {', '.join(allowed)}")
