"""The editor's page: the sources in static/ and a stretch of a recording, in one file.

A stretch, and all that the page holds and saves, counts the file's own samples.
"""

import base64
import hashlib
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.analysis.corrections import UNSTATED, Corrections
from ecgtune.analysis.fused import FusedBeats
from ecgtune.delineators.fusion import FUSED
from ecgtune.editor.beat_warnings import beat_warnings
from ecgtune.errors import EcgtuneError
from ecgtune.io.corrections import AUTOMATIC, MARKS_VERSION, REMOVED
from ecgtune.io.outputs import atomic
from ecgtune.io.recording import Recording
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR, beat_positions
from ecgtune.species import human_fs_of

_STATIC = Path(__file__).with_name("static")
_LONGEST_S = 3600
# Over all leads. This makes a page of 40 MB.
_MOST_SAMPLES = 15_000_000
# A beat at the edge of a stretch is delineated as it would be in the whole recording.
_CONTEXT_S = 15
_GAP = -32768
_LARGEST_COUNT = 32767
# An artefact taller than this many QRS complexes is clipped, so that the waves keep their detail.
_TALLEST = 30
_BEAT_WINDOW_S = 2


@dataclass(frozen=True)
class Saving:
    """What the saved file calls the recording, its own name, and what the user is to do with it."""

    recording: str
    file_name: str
    advice: str


def longest_stretch(recording: Recording) -> int:
    """Return the most samples of each lead that a page holds."""
    return min(round(_LONGEST_S * recording.fs), _MOST_SAMPLES // len(recording.leads))


def chosen_stretch(recording: Recording, start_s: float, end_s: float | None) -> range:
    """Return a whole file's samples from `start_s` to `end_s`, or as many as a page holds."""
    size = len(recording.signal)
    longest = longest_stretch(recording)
    seconds = size / recording.fs
    stop_s = seconds if end_s is None else min(end_s, seconds)
    if not (start_s >= 0 and (stop_s - start_s) * recording.fs >= 2):
        raise EcgtuneError(
            f"{recording.name}: nothing lies from {start_s:g} to {stop_s:g} s; "
            f"choose a range within 0 to {seconds:g} s"
        )
    stretch = range(round(start_s * recording.fs), round(stop_s * recording.fs))
    if end_s is not None and len(stretch) > longest:
        raise EcgtuneError(
            f"{recording.name}: a page holds at most {longest / recording.fs:g} s of these leads; "
            "choose a shorter range with --start and --end"
        )
    return stretch[:longest]


def with_context(stretch: range, fs: float) -> tuple[float, float]:
    """Return the seconds between which to analyse for a page."""
    return max(stretch.start / fs - _CONTEXT_S, 0), stretch.stop / fs + _CONTEXT_S


def stretch_notice(recording: Recording, stretch: range) -> str:
    if len(stretch) == recording.file_size:
        return ""
    start, stop, whole = (
        f"{samples / recording.fs:.0f}"
        for samples in (stretch.start, stretch.stop, recording.file_size)
    )
    return (
        f"this page holds {start} to {stop} s of {whole} s; "
        "for another part, run ecgtune review with --start and --end"
    )


def write_editor(
    path: Path, recording: Recording, beats: FusedBeats, corrections: Corrections | None,
    stretch: range, saving: Saving, species: str | None,
) -> None:  # fmt: skip
    """Write the page. Those of the `corrections` that lie outside `stretch` are saved again too."""
    shown, outside = _beats(beats, corrections, recording.first_sample, stretch)
    leads = [_lead(recording, k, stretch) for k in range(len(recording.leads))]
    data = {
        "recording": saving.recording,
        "fileName": saving.file_name,
        "afterSaving": saving.advice,
        "notice": stretch_notice(recording, stretch),
        "lead": recording.leads[0] if len(leads) == 1 else FUSED,
        "marksVersion": MARKS_VERSION,
        "signalId": _digest([saving.recording, stretch.start, leads]),
        "pageId": _digest(shown),
        "fs": recording.fs,
        "humanFs": human_fs_of(recording.fs, species),
        "start": stretch.start,
        "beats": shown,
        "beatsOutside": outside,
        "leads": leads,
    }
    with atomic(path) as draft:
        draft.write_text(_html(data), "utf-8")


def _html(data: dict[str, Any]) -> str:
    # An import map lets the modules stay as they are written, with no bundler.
    modules = {
        f"editor/{file.name}": f"data:text/javascript;base64,{_base64(file.read_bytes())}"
        for file in sorted(_STATIC.glob("*.js"))
    }
    # No name from a file can close the element that holds it.
    content = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    scripts = (
        f'<script type="application/json" id="data">{content}</script>\n'
        f'<script type="importmap">{json.dumps({"imports": modules})}</script>\n'
        '<script type="module">import "editor/main.js";</script>'
    )
    style = f"<style>\n{(_STATIC / 'editor.css').read_text('utf-8')}</style>"
    page = (_STATIC / "editor.html").read_text("utf-8")
    return page.replace("<!-- style -->", style).replace("<!-- scripts -->", scripts)


def _beats(
    beats: FusedBeats, corrections: Corrections | None, first: int, stretch: range
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the beats within `stretch`, removed ones included, and the corrections outside it."""
    columns = [beats.marks, beats.types, beats.statuses, beat_warnings(beats)]
    columns = [column[_lie_in(stretch, beats.marks + first)] for column in columns]
    if corrections is None:
        return _listed(first, *columns), []
    statuses = corrections.statuses
    given = [corrections.marks, corrections.types, statuses, np.full(len(statuses), "")]
    is_inside = _lie_in(stretch, corrections.marks + first)
    removed = [column[is_inside & (statuses == REMOVED)] for column in given]
    outside = [column[~is_inside & (statuses != AUTOMATIC)] for column in given]
    inside = map(np.concatenate, zip(columns, removed, strict=True))
    return _listed(first, *inside), _listed(first, *outside)


def _lie_in(stretch: range, marks: np.ndarray) -> np.ndarray:
    positions = beat_positions(marks)
    return (positions >= stretch.start) & (positions < stretch.stop)


def _listed(
    first: int, marks: np.ndarray, types: np.ndarray, statuses: np.ndarray, reasons: np.ndarray
) -> list[dict[str, Any]]:
    return [
        {
            "marks": [None if math.isnan(mark) else int(mark) + first for mark in marks[k]],
            "type": BEAT_TYPES[SUPRAVENTRICULAR if types[k] == UNSTATED else types[k]],
            "status": statuses[k],
            "doubt": reasons[k],
        }
        for k in np.argsort(beat_positions(marks), kind="stable")
    ]


def _lead(recording: Recording, column: int, stretch: range) -> dict[str, Any]:
    """Return a lead as 16-bit counts of `step`, with the usual `height` of its beats."""
    first = stretch.start - recording.first_sample
    samples = recording.signal[first : first + len(stretch), column].astype(float)
    known = np.isfinite(samples)
    samples = np.where(known, samples - (np.median(samples[known]) if known.any() else 0), 0)
    height = _usual_height(samples, known, recording.fs)
    step = (min(abs(samples).max(), _TALLEST * height) or height) / _LARGEST_COUNT
    counts = np.where(known, np.rint(samples / step).clip(-_LARGEST_COUNT, _LARGEST_COUNT), _GAP)
    return {
        "name": recording.leads[column],
        "unit": recording.units[column],
        "step": step,
        "height": height,
        "samples": _base64(counts.astype("<i2").tobytes()),
    }


def _usual_height(samples: np.ndarray, known: np.ndarray, fs: float) -> float:
    """Return the signal's usual range over a stretch that holds a beat, where it is not flat."""
    windows = np.array_split(samples[known], max(int(known.sum() / fs / _BEAT_WINDOW_S), 1))
    ranges = [np.ptp(window) for window in windows if len(window) and np.ptp(window)]
    return float(np.median(ranges)) if ranges else 1.0


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
