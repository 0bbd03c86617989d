"""Hand-held strips of the CinC Challenge 2017 (Clifford et al.), with one label each and no marks."""

from collections.abc import Iterator
from pathlib import Path

from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.numbering import is_sealed
from ecgtune.datasets.records import read_whole
from ecgtune.io.recording import Annotated
from ecgtune.marks import no_marks

LABELS_FILE = "REFERENCE-v3.csv"
LABELS = {"N": "normal", "A": "fibrillation", "O": "other", "~": "noisy"}
HAS_P_WAVES = {"normal": True, "fibrillation": False}


def read(folder: Path) -> Iterator[Annotated]:
    """Yield the strips that are not sealed. Each one's only note is its label."""
    rows = (line.split(",") for line in (folder / LABELS_FILE).read_text().split())
    # Some copies of the list put a folder before each name.
    labels = {Path(name).name: LABELS[label] for name, label in rows}
    for path in record_paths(folder):
        if not is_sealed(path.name):
            recording, _ = read_whole(path)
            yield Annotated(recording, {0: no_marks(0)}, path.name, [labels[path.name]])
