"""The memory that a cohort's jobs ask for, judged by their files' sizes, with room to spare."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ecgtune.cohort.folder import Folder
from ecgtune.io.wfdb.files import wfdb_record

# Python, the libraries and the networks, also while they compile on a new install.
_BASE_MB = 600
# A file that is loaded whole takes this many times its size, and a compressed one more.
_LOADED = 10
_UNPACKED = 30
_COMPRESSED = (".gz", ".h5", ".hdf5", ".mat", ".npz", ".parquet", ".xlsx", ".zip")
# These are read in parts, so past this much only their beats still grow with their size.
_IN_PARTS = (".bdf", ".edf", ".npy")
_PARTS_MB = 800
# A batch keeps all its recordings' beats until it ends.
_KEPT = 2
_MOST_KEPT_MB = 400


def memory_mb(folder: Folder, batches: Iterable[str]) -> int:
    """Return what a job needs that goes through these batches, one recording at a time."""
    needs = [0.0]
    for batch in batches:
        jobs = folder.read_plan(batch)["jobs"]
        kept = min(_KEPT * sum(map(file_mb, jobs)), _MOST_KEPT_MB)
        needs.append(kept + max(map(_working_mb, jobs)))
    return _BASE_MB + round(max(needs))


def file_mb(job: dict[str, Any]) -> float:
    return sum(size for size, _ in job["files"]) / (1 << 20)


def _working_mb(job: dict[str, Any]) -> float:
    path = Path(job["path"])
    size = file_mb(job)
    is_long = _LOADED * size > _PARTS_MB
    if is_long and (path.suffix.lower() in _IN_PARTS or wfdb_record(path)):
        return _PARTS_MB + size
    return size * (_UNPACKED if path.suffix.lower() in _COMPRESSED else _LOADED)
