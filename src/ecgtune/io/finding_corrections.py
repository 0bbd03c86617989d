"""Where a recording's corrections lie. They are found by name, and checked once it is read."""

import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.corrections import SUFFIXES, holds_corrections
from ecgtune.io.folders import marked_name
from ecgtune.io.mark_sets import MarkSet, read_mark_table
from ecgtune.io.wfdb.files import wfdb_record

# The end of ECG.001, or of a DICOM's UID, is no extension: it tells the files apart.
_EXTENSION = re.compile(r"(?<=.)\.[A-Za-z]+\d?$")
# A sheet's second entry for a file is "NAME (2)".
_REPEAT = re.compile(r"(.*?)( \(\d+\))?", re.DOTALL)


class Found(NamedTuple):
    """A file, and what the saves that are meant call the recording; None for all its saves."""

    path: Path
    names: list[str] | None = None


class Finder:
    """It looks through each folder once, so keep one for a run over many recordings."""

    def __init__(self) -> None:
        self._folders: dict[Path, _Folder] = {}

    def corrections(self, recording: Path) -> MarkSet | None:
        return read_found(self.files(recording), recording)

    def files(self, recording: Path, repeat: str = "") -> list[Found]:
        """Return those in its folder that are named after it, or name it in the column `recording`."""
        if (folder := self._folders.get(recording.parent)) is None:
            folder = self._folders[recording.parent] = _Folder(recording.parent)
        if not (folder.named or folder.shared):
            return []
        own = names_of(recording)
        found: dict[Path, list[str]] = defaultdict(list)
        unreadable = []
        for path in sorted({path for name in own for path in folder.named.get(name, ())}):
            try:
                stated = stated_names(path) if holds_corrections(path) else []
            except EcgtuneError:
                # The error comes again when it is read, and then fails this recording alone.
                unreadable.append(Found(path))
                continue
            found[path] += [name for name in stated if _repeat_of(name, own) == repeat]
        for name in own:
            for path, stated_name in folder.shared.get(name + repeat, ()):
                found[path].append(stated_name)
        return [Found(path, sorted(names)) for path, names in found.items() if names] + unreadable


class _Folder:
    """Its marks files: those `named` after a file in it, and the rest by the names that they state."""

    def __init__(self, folder: Path) -> None:
        self.named: dict[str, list[Path]] = defaultdict(list)
        self.shared: dict[str, list[tuple[Path, str]]] = defaultdict(list)
        try:
            names = [path.name for path in folder.iterdir()]
        except OSError:
            return
        files = [folder / name for name in sorted(names) if ".marks" in name.lower()]
        present = {key for name in names for key in _keys(name)} if files else set()
        for path in filter(may_hold_marks, files):
            if (name := marked_name(path)) is None:
                continue
            if _folded(name) in present:
                self.named[_folded(name)].append(path)
                continue
            try:
                for stated in stated_names(path) if holds_corrections(path) else []:
                    self.shared[file_name_in(stated)].append((path, stated))
            except EcgtuneError as error:
                warn(f"not used: {error}")


def corrections_beside(recording: Path) -> MarkSet | None:
    return Finder().corrections(recording)


def read_found(found: Sequence[Found], beside: Path | None = None) -> MarkSet | None:
    """Return the saves that are meant. Marks from another program count only if there are none."""
    if not found:
        return None
    sets = [(_read(path), names) for path, names in found]
    saves = tuple(
        save
        for marks, names in sets
        for save in marks.saves
        if names is None or save.recording in names
    )
    if not saves:
        return sets[-1][0]
    return MarkSet({}, files=tuple(path for path, _ in found), saves=saves, beside=beside)


def marks_path(recording: Path) -> Path:
    """Return NAME.marks.csv."""
    record = wfdb_record(recording)
    name = record.name if record else without_extension(recording.name)
    return recording.parent / f"{name}.marks.csv"


def without_extension(name: str) -> str:
    return _EXTENSION.sub("", name)


def split_repeat(name: str) -> tuple[str, str]:
    """Return "a.csv" and " (2)" of "a.csv (2)"."""
    parts = _REPEAT.fullmatch(name)
    assert parts is not None
    return parts[1], parts[2] or ""


def names_of(recording: Path) -> set[str]:
    """Return, without case, all that a save or a marks file may call it."""
    if record := wfdb_record(recording):
        return {_folded(record.name + end) for end in ("", ".hea", ".dat", ".mat")}
    return set(_keys(recording.name))


def file_name_in(stated: str) -> str:
    return _folded(PureWindowsPath(stated).name)


def may_hold_marks(path: Path) -> bool:
    """Systems and spreadsheets leave hidden files beside the real ones."""
    is_hidden = path.name.startswith((".", "~"))
    return path.suffix.lower() in SUFFIXES and not is_hidden and path.is_file()


def stated_names(path: Path) -> list[str]:
    """Return what a file's saves call their recordings."""
    marks = _read(path)
    return list(dict.fromkeys(save.recording for save in marks.saves or [marks]))


def _keys(name: str) -> tuple[str, str]:
    return _folded(name), _folded(name.rpartition(".")[0] or name)


def _folded(name: str) -> str:
    """File systems differ in how they keep case and accents."""
    return unicodedata.normalize("NFC", name).casefold()


def _repeat_of(stated: str, own: set[str]) -> str:
    return "" if file_name_in(stated) in own else split_repeat(stated)[1]


def _read(path: Path) -> MarkSet:
    """One file may serve a thousand recordings, so it is parsed once."""
    try:
        content = path.read_bytes()
    except OSError:
        return read_mark_table(path)
    return _parsed(path, content)


@functools.lru_cache(maxsize=4)
def _parsed(path: Path, content: bytes) -> MarkSet:
    return read_mark_table(path)
