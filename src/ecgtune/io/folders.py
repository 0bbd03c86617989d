"""The recordings in a folder."""

import os
import re
import zlib
from pathlib import Path

from ecgtune.errors import EcgtuneError
from ecgtune.io.formats import SUFFIXES, Start
from ecgtune.io.wfdb.files import files_of

_NOT_RECORDINGS = ("readme", "license", "licence", "sha256sums", "dicomdir")
_MARKS_FILE = re.compile(r"(.*)\.marks(?: ?\(\d+\)|[- ]\d+)?(?:\.csv)?", re.IGNORECASE)
_OWN_HEADERS = (b"lead,beat,time_s,", b"recording,beats,heart_rate_bpm,", b"recording,lead,usable,")


def recordings_in(folder: Path, without: Path | None = None) -> list[Path]:
    """Return the recordings under a folder, each once, leaving out the folder `without`."""
    found = []
    for parent, folders, names in os.walk(folder):
        skipped = without.resolve() if without else None
        folders[:] = [f for f in folders if f[0] != "." and Path(parent, f).resolve() != skipped]
        files = [Path(parent, name) for name in names if not _is_aside(Path(name))]
        headers = {file for file in files if file.suffix.lower() == ".hea"}
        parts = {part for header in headers for part in files_of(header.with_suffix(""))[1:]}
        found += [f for f in files if f not in parts and (f in headers or _may_be_recording(f))]
    if not found:
        raise EcgtuneError(
            f"{folder}: it holds no recordings; ecgtune reads {', '.join(SUFFIXES)}, "
            "and the XML and Holter files of hospitals"
        )
    return sorted(found)


def is_marks_file(file: Path) -> bool:
    return marked_name(file) is not None


def marked_name(file: Path) -> str | None:
    """Return the NAME of NAME.marks.csv, also once a browser has numbered it, or it is a workbook."""
    found = _MARKS_FILE.fullmatch(file.stem)
    return found[1] if found else None


def _is_aside(file: Path) -> bool:
    is_hidden = file.name.startswith((".", "~$"))
    return is_hidden or file.stem.lower() in _NOT_RECORDINGS or is_marks_file(file)


def _may_be_recording(file: Path) -> bool:
    """A file that cannot be opened counts by its name, so that its failure is reported."""
    by_name = Path(file.name.lower().removesuffix(".gz")).suffix in SUFFIXES
    if not file.is_file():
        return by_name
    try:
        start = Start(file)
    except (OSError, EOFError, zlib.error):
        return by_name
    if by_name:
        return not start.stored.startswith(_OWN_HEADERS)
    refusal = start.refusal()
    # Many things are zip files.
    is_known = bool(start.formats()) and not start.stored.startswith(b"PK")
    return is_known or (refusal is not None and refusal.holds_signals)
