"""The columns by which a table of marks from the editor says what a person did to each beat."""

from pathlib import Path

import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.marks import BEAT_TYPES, MARKS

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
_HEADER_BYTES = 1 << 14


def holds_corrections(path: Path) -> bool:
    """Tell a table that the editor saved, also once a spreadsheet has saved it as UTF-16."""
    if path.suffix.lower() != ".csv" or not path.is_file():
        return False
    with path.open("rb") as file:
        return STATUS.encode() in file.read(_HEADER_BYTES).replace(b"\0", b"")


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
    return table


def _texts(column: pd.Series) -> pd.Series:
    return column.astype(object).fillna("").astype(str).str.strip()


def _check_among(column: pd.Series, allowed: tuple[str, ...]) -> None:
    if len(unknown := column[~column.isin(allowed)]):
        raise EcgtuneError(f"{unknown.iloc[0]!r} is no {column.name}; use {', '.join(allowed)}")
