"""The files in a cohort's corrections folder. They are only ever read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import pandas as pd

from ecgtune.errors import warn
from ecgtune.io.folders import is_marks_file
from ecgtune.io.read_marks import MarkSet, read_mark_set
from ecgtune.io.write import marks_of
from ecgtune.marks import beat_positions
from ecgtune.scoring.matching import MATCH_MS
from ecgtune.species import human_fs_of


def file_name_for(recording: str) -> str:
    """Return the name under which the editor saves. The folders stay in it, to keep files apart."""
    stem = PurePosixPath(recording).with_suffix("") if "." in recording[-9:-1] else recording
    return re.sub(r'[/\\:*?"<>|]+', "_", str(stem)).strip("._")[-150:] + ".marks.csv"


def corrections_by_recording(folder: Path, recordings: Sequence[str]) -> dict[str, list[Path]]:
    """Return each recording's files, the earliest first.

    A file says whose it is in its column `recording`, so a browser may rename it.
    """
    known = set(recordings)
    by_alias = defaultdict(set)
    for name in recordings:
        for alias in (PurePosixPath(name).name, PurePosixPath(name).stem, file_name_for(name)):
            by_alias[alias].add(name)
    found = defaultdict(list)
    for path in sorted(folder.rglob("[!.~]*.[cC][sS][vV]")):
        marks = read_mark_set(path)
        stated = _first_cell(marks, "recording")
        if not stated and is_marks_file(path):
            stated = path.name.rpartition(".marks")[0] + ".marks.csv"
        owners = {stated} if stated in known else by_alias[stated]
        if len(owners) == 1:
            found[next(iter(owners))].append((_first_cell(marks, "saved_at"), path))
        else:
            cause = "several recordings" if owners else "no recording of this cohort"
            warn(f"{path}: not used, as it fits {cause}; name one in its column `recording`")
    return {name: [path for _, path in sorted(files)] for name, files in found.items()}


def merged_corrections(paths: Sequence[Path], species: str | None = None) -> MarkSet | None:
    """Return the last file's marks and, outside the stretch that it covers, the earlier files'."""
    if not paths:
        return None
    latest = read_mark_set(paths[-1])
    earlier = merged_corrections(paths[:-1], species)
    if not (earlier and earlier.is_from_editor and latest.is_from_editor and latest.fs):
        return latest
    assert earlier.table is not None and latest.table is not None
    covered = beat_positions(marks_of(latest.table))
    positions = beat_positions(marks_of(earlier.table))
    slack = MATCH_MS * human_fs_of(latest.fs, species) / 1000
    outside = (positions < covered.min() - slack) | (positions > covered.max() + slack)
    table = pd.concat([earlier.table[outside], latest.table], ignore_index=True)
    table = table.assign(lead=_first_cell(latest, "lead")).sort_values("time_s")
    return replace(read_mark_set(table), files=latest.files + earlier.files)


def _first_cell(marks: MarkSet, column: str) -> str:
    if marks.table is None or column not in marks.table:
        return ""
    return next(filter(None, marks.table[column]), "")
