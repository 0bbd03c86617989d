"""A cohort's recordings, from a folder or a sample sheet."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from ecgtune.errors import EcgtuneError, reading
from ecgtune.io.folders import recordings_in
from ecgtune.io.rates import parse_rate
from ecgtune.io.text.named_tables import read_named_table
from ecgtune.io.text.numbers import is_missing

PATH_COLUMNS = ("path", "file", "filename", "file_name", "file_path", "filepath")
_RATE_COLUMNS = ("rate", "fs", "sampling_rate", "rate_hz")
_LEAD_COLUMNS = ("leads", "lead")


@dataclass(frozen=True)
class Entry:
    """One recording. `rate` stays text until it is used, so that a bad cell fails only its own row."""

    recording: str
    path: str
    rate: str = ""
    leads: str = ""
    columns: dict[str, str] = field(default_factory=dict)

    @property
    def fs(self) -> float | None:
        try:
            return (
                None
                if is_missing(self.rate)
                else parse_rate(self.rate.lower().removesuffix("hz").strip())
            )
        except ValueError:
            raise EcgtuneError(
                f"the sheet's rate {self.rate!r} is not a number; give it in Hz"
            ) from None

    @property
    def lead_names(self) -> list[str]:
        return [name.strip() for name in re.split(r"[,;|]", self.leads) if name.strip()]


def read_entries(source: Path, output: Path) -> list[Entry]:
    if source.is_dir():
        paths = recordings_in(source, without=output)
        entries = [
            Entry(printable(path.relative_to(source).as_posix()), str(path.absolute()))
            for path in paths
        ]
    else:
        with reading(source, "a sample sheet"):
            entries = _read_sheet(source)
    seen: Counter[str] = Counter()
    return [_numbered(entry, seen) for entry in entries]


def printable(text: str) -> str:
    """A file's name may hold bytes that are no text, which no table could store."""
    return text.encode("utf-8", "backslashreplace").decode()


def _read_sheet(sheet: Path) -> list[Entry]:
    table = read_named_table(
        sheet, (*PATH_COLUMNS, "subject", "visit", *_RATE_COLUMNS, *_LEAD_COLUMNS)
    )
    if not set(PATH_COLUMNS) & set(table) or table.empty:
        raise EcgtuneError("it lists no recordings; add a column named path, with a row for each")
    entries = []
    for line, row in zip(table.index, table.to_dict("records"), strict=True):
        path, rate, leads = (
            next((row[name] for name in names if name in row), "")
            for names in (PATH_COLUMNS, _RATE_COLUMNS, _LEAD_COLUMNS)
        )
        located = str(_located(sheet.absolute().parent, path)) if path else ""
        entries.append(Entry(path or f"line {line}", located, rate, leads, row))
    return entries


def _located(folder: Path, text: str) -> Path:
    """Paths count from the sheet's folder, and may have been typed on Windows."""
    as_typed = folder / Path(text).expanduser() if text.startswith("~/") else folder / text
    return folder / text.replace("\\", "/") if "\\" in text and not as_typed.exists() else as_typed


def _numbered(entry: Entry, seen: Counter[str]) -> Entry:
    """A file may be listed twice, with other leads perhaps."""
    seen[entry.recording] += 1
    count = seen[entry.recording]
    return entry if count == 1 else replace(entry, recording=f"{entry.recording} ({count})")
