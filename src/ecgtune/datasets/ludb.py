"""The Lobachevsky University database (Kalyakulina et al. 2020). Each lead has its own marks."""

import re
from collections.abc import Iterator
from pathlib import Path

from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.records import read_whole
from ecgtune.io.recording import Annotated
from ecgtune.io.wfdb.annotations import read_marks

_CONDUCTION_DEFECT = re.compile(r"block|pacing|conduction|pacemaker", re.IGNORECASE)


def read(folder: Path, sealed: bool = False) -> Iterator[Annotated]:
    """Yield the open records or the sealed ones, whose numbers divide by 4. Nothing trains on those."""
    for path in sorted(record_paths(folder), key=lambda path: int(path.name)):
        if (int(path.name) % 4 == 0) == sealed:
            recording, notes = read_whole(path)
            marks = {
                k: read_marks(path, lead, recording.fs) for k, lead in enumerate(recording.leads)
            }
            yield Annotated(recording, marks, f"ludb{path.name}", notes)


def axis_class(notes: list[str]) -> str:
    """Return a header's class of the QRS axis, such as "horizontal", or nothing."""
    found = re.search(r"Electric axis of the heart: ([a-z ]+)", " ".join(notes))
    return found[1] if found else ""


def is_fibrillating(notes: list[str]) -> bool:
    return any("Atrial fibrillation" in note for note in notes)


def is_paced(notes: list[str]) -> bool:
    return any("pacing" in note for note in notes)


def is_plain_sinus(notes: list[str]) -> bool:
    """Tell sinus rhythm without conduction defects, from a header's diagnoses."""
    sinus = any(note.startswith("Rhythm: Sinus") for note in notes)
    return sinus and not any(map(_CONDUCTION_DEFECT.search, notes))
