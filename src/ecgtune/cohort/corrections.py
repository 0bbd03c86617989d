"""A cohort's corrections: in its own folder, and beside its recordings. They are only ever read."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from ecgtune.cohort.sheet import Entry
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.finding_corrections import (
    Finder,
    Found,
    may_hold_marks,
    split_repeat,
    stated_names,
    without_extension,
)
from ecgtune.io.folders import marked_name


def file_name_for(recording: str) -> str:
    """Return the name under which the editor saves. The folders stay in it, to keep files apart."""
    name, repeat = split_repeat(recording)
    return _flattened(without_extension(name) + repeat) + ".marks.csv"


def corrections_by_recording(folder: Path, entries: Sequence[Entry]) -> dict[str, list[Found]]:
    """Return each recording's files, those beside it first."""
    found: dict[str, list[Found]] = defaultdict(list)
    finder = Finder()
    names = {entry.recording for entry in entries}
    for entry in entries:
        first, repeat = split_repeat(entry.recording)
        if entry.path:
            found[entry.recording] += finder.files(Path(entry.path), repeat * (first in names))
    for name, file in _in_folder(folder, names):
        found[name].append(file)
    return {name: files for name, files in found.items() if files}


def _in_folder(folder: Path, recordings: set[str]) -> Iterator[tuple[str, Found]]:
    """A save says whose it is in the column `recording`, so a browser may rename the file."""
    paths = sorted(filter(may_hold_marks, folder.rglob("*")))
    owners = _owners(recordings) if paths else {}
    for path in paths:
        by_file_name = owners.get(f"{marked_name(path)}.marks.csv", set())
        try:
            stated = stated_names(path)
        except EcgtuneError as error:
            # A recording's own file fails that recording, whose row then says why.
            if len(by_file_name) == 1:
                yield min(by_file_name), Found(path)
            else:
                warn(f"not used: {error}")
            continue
        meant = defaultdict(list)
        for name in stated:
            fitting = owners.get(name, set()) if name else by_file_name
            if len(fitting) == 1:
                meant[min(fitting)].append(name)
                continue
            cause = "several recordings" if fitting else "no recording of this cohort"
            part = f"its rows for {name} are not used, as they fit" if stated[1:] else None
            warn(
                f"{path}: {part or 'not used, as it fits'} {cause}; name one in its column `recording`"
            )
        yield from ((owner, Found(path, names)) for owner, names in meant.items())


def _owners(recordings: set[str]) -> dict[str, set[str]]:
    """Return the recordings that each name may mean."""
    owners = defaultdict(set)
    for recording in recordings:
        first, repeat = split_repeat(recording)
        path = PurePosixPath(first)
        # The released editor cut off any ending, and a spreadsheet drops the zeros of 007.
        released = _flattened(first.removesuffix(path.suffix) + repeat) + ".marks.csv"
        short = (path.name + repeat, path.stem + repeat, recording.lstrip("0"))
        for alias in (*short, file_name_for(recording), released):
            owners[alias].add(recording)
    return owners | {recording: {recording} for recording in recordings}


def _flattened(name: str) -> str:
    return re.sub(r'[/\\:*?"<>|]+', "_", name).strip("._")[-150:]
