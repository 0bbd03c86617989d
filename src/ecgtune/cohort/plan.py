"""Batches of recordings. A recording keeps its batch from run to run, so a change stays local."""

import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ecgtune.cohort.corrections import corrections_by_recording
from ecgtune.cohort.folder import PLAN_VERSION, Folder
from ecgtune.cohort.memory import file_mb
from ecgtune.cohort.sheet import Entry
from ecgtune.io.finding_corrections import Found
from ecgtune.io.outputs import atomic
from ecgtune.io.wfdb.files import files_of, wfdb_record

BATCH_RECORDINGS = 250
# A job's start takes as long as a hundred short ECGs, so a large cohort gets larger batches.
_LARGEST_BATCH = 1000
_FEWEST_BATCHES = 10
_BATCH_MB = 200
_PACKAGE = Path(__file__).parents[1]
_SOURCES = (".py", ".json", ".js", ".css", ".html", ".jinja")
_NEVER_RUN = ("cli/", "datasets/", "optimize/", "studies/", "training/")
_NOT_MEASURING = (*_NEVER_RUN, "cohort/review.py", "cohort/static/", "editor/static/", "plots/")


def plan(entries: list[Entry], settings: dict[str, Any], folder: Folder) -> None:
    """Write a file for each batch, and the whole list. Unchanged files stay untouched."""
    (folder.work / "batches").mkdir(parents=True, exist_ok=True)
    settings = settings | {"code_sha256": _code_digest(without=_NOT_MEASURING)}
    corrections = corrections_by_recording(folder.corrections, entries)
    jobs = {
        entry.recording: _job(entry, corrections.get(entry.recording, []), folder)
        for entry in entries
    }
    batches: dict[int, list[dict]] = {}
    for batch in folder.batches:
        names = (job["recording"] for job in folder.read_plan(batch)["jobs"])
        batches[int(batch)] = [jobs.pop(name) for name in names if name in jobs]
    most = min(max(len(entries) // _FEWEST_BATCHES, BATCH_RECORDINGS), _LARGEST_BATCH)
    number = max(batches, default=0)
    size = sum(map(file_mb, batches.setdefault(number, [])))
    for job in jobs.values():
        if len(batches[number]) >= most or size >= _BATCH_MB:
            number = number + 1
            size = 0.0
        batches.setdefault(number, []).append(job)
        size += file_mb(job)
    for number, members in batches.items():
        path = folder.plan_of(f"{number:05}")
        if members:
            _update(path, {"format_version": PLAN_VERSION, "settings": settings, "jobs": members})
        else:
            path.unlink(missing_ok=True)
    _update(folder.work / "entries.json", [asdict(entry) for entry in entries])


def plan_page(settings: dict[str, int], folder: Folder) -> None:
    _update(folder.work / "page.json", settings | {"code_sha256": _code_digest(_NEVER_RUN)})
    if not folder.editors.exists():
        # They are no output of a rule, as Snakemake would delete them all before making one.
        (folder.root / "review.html").unlink(missing_ok=True)


def digest_of(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _code_digest(without: tuple[str, ...]) -> str:
    """Go by contents, so that installing the same version again reruns nothing."""
    return digest_of(
        file
        for file in sorted(_PACKAGE.rglob("*.*"))
        if file.suffix in _SOURCES and not file.relative_to(_PACKAGE).as_posix().startswith(without)
    )


def _job(entry: Entry, corrections: list[Found], folder: Folder) -> dict[str, Any]:
    return asdict(entry) | {
        "columns": {},
        "files": _fingerprint(entry.path),
        "corrections": [
            [_spelt(path, folder), digest_of([path]), names] for path, names in corrections
        ],
    }


def _spelt(path: Path, folder: Folder) -> str:
    """Name a file in the cohort's folder so that the folder may move."""
    is_inside = path.is_relative_to(folder.corrections)
    return path.relative_to(folder.corrections).as_posix() if is_inside else str(path.absolute())


def _fingerprint(path: str) -> list[list[int]]:
    """Return the size and time of each file of a recording."""
    record = wfdb_record(Path(path)) if path else None
    stamps = []
    for file in files_of(record) if record else [Path(path)]:
        if path and os.access(file, os.R_OK):
            status = file.stat()
            stamps.append([status.st_size, status.st_mtime_ns])
    return stamps


def _update(path: Path, content: object) -> None:
    text = json.dumps(content)
    if not path.exists() or path.read_text() != text:
        with atomic(path) as draft:
            draft.write_text(text)
