"""The QT database (Laguna, Mark, Goldberger and Moody 1997). One set of marks serves both leads."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.records import read_whole
from ecgtune.io.recording import Annotated
from ecgtune.io.wfdb.annotations import read_marks
from ecgtune.marks import FS

# The European ST-T database has several records of some patients.
_SAME_PATIENT = {"sele0122": "sele0121", "sele0126": "sele0124", "sele0133": "sele0129"}
ST_CHANGE_RECORDS = ("sel301", "sel302", "sel306", "sel307", "sel308", "sel310")


def read(folder: Path) -> Iterator[Annotated]:
    """Yield each record with the first cardiologist's marks."""
    return map(read_record, record_paths(folder))


def read_record(path: Path) -> Annotated:
    recording, _ = read_whole(path)
    marks = read_marks(path, "q1c", recording.fs)
    return Annotated(recording, {0: marks, 1: marks}, patient_of(path.name))


def patient_of(record: str) -> str:
    return _SAME_PATIENT.get(record, record)


def stored_marks(path: Path, annotator: str, last_peak: bool = False) -> np.ndarray | None:
    """Return the marks of ecgpuwave (`pu0`, `pu1`) or the second cardiologist (`q2c`), if any."""
    exists = path.with_suffix(f".{annotator}").exists()
    return read_marks(path, annotator, FS, last_peak) if exists else None
