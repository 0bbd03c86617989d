"""The folder review/: a file for each recording, from which the cohort's page opens the editor.

A batch writes them while it holds the analysis, so that no recording is read or analysed twice.
"""

import re
from pathlib import Path

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.cohort.corrections import file_name_for
from ecgtune.cohort.folder import Folder
from ecgtune.editor.content import Saving, digest, page_content
from ecgtune.editor.page import data_element
from ecgtune.editor.stretch import longest_stretch
from ecgtune.io.outputs import atomic
from ecgtune.io.recording import Recording
from ecgtune.measures.summary import Summary

# An hour of each recording would fill a disk.
_LONGEST_S = 600
_ADVICE = "Put it in the cohort's folder corrections, and run the cohort again."
# The cohort's page frames the file, and is handed its content. Opened alone, it leads there.
_SCRIPT = """<script>
const text = document.getElementById("data").textContent;
if (parent !== window) parent.postMessage(text, location.protocol === "file:" ? "*" : "/");
else location.replace(`../review.html#open=${encodeURIComponent(JSON.parse(text).recording)}`);
</script>
"""
_IDS = re.compile(rb'"signalId":"(?P<signalId>\w+)","pageId":"(?P<pageId>\w+)","recording"')
_HEAD_BYTES = 256


def page_of(folder: Folder, name: str) -> Path:
    plain = re.sub(r"[^A-Za-z0-9]+", "_", name)[-40:]
    return folder.editors / f"{plain}-{digest(name)[:10]}.html"


def write_page(folder: Folder, name: str, summary: Summary) -> None:
    stretch = _doubtful_stretch(summary.delineation.recording, summary.delineation.automatic)
    content = page_content(summary, stretch, Saving(name, file_name_for(name), _ADVICE))
    folder.editors.mkdir(exist_ok=True)
    with atomic(page_of(folder, name)) as draft:
        page = f'<!doctype html>\n<meta charset="utf-8">\n{data_element(content)}\n{_SCRIPT}'
        draft.write_text(page, "utf-8")


def ids_of(page: Path) -> dict[str, str]:
    """Return those under which a browser keeps the work on it; none if it is missing or foreign."""
    if not page.is_file():
        return {}
    with page.open("rb") as file:
        found = _IDS.search(file.read(_HEAD_BYTES))
    return {name: own.decode() for name, own in found.groupdict().items()} if found else {}


def remove_other_pages(folder: Folder, names: list[str]) -> None:
    """A recording that has left the cohort leaves no signal behind."""
    for page in set(folder.editors.glob("*.html")) - {page_of(folder, name) for name in names}:
        if re.fullmatch(r"\w*-[0-9a-f]{10}", page.stem):
            page.unlink()


def least_confident(beats: FusedBeats) -> int:
    """Return that beat's sample in the recording."""
    return (
        int(beats.positions[np.nan_to_num(beats.confidence, nan=1).argmin()]) if len(beats) else 0
    )


def _doubtful_stretch(recording: Recording, beats: FusedBeats) -> range:
    size = len(recording.signal)
    length = min(round(_LONGEST_S * recording.fs), longest_stretch(recording), size)
    start = recording.first_sample + min(least_confident(beats) // length * length, size - length)
    return range(start, start + length)
