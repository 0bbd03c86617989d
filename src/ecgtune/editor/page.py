"""The editor's page: the sources in static/ and a stretch of a recording, in one file."""

import base64
import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.beat_warnings import beat_warnings
from ecgtune.api.delineation import delineate
from ecgtune.delineators.fusion import FUSED
from ecgtune.errors import EcgtuneError
from ecgtune.io.corrections import AUTOMATIC, MARKS_VERSION, STATUS
from ecgtune.io.recording import Recording
from ecgtune.io.write import atomic, marks_of
from ecgtune.marks import MARKS, beat_positions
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
    """Return the samples from `start_s` to `end_s`, or as many as a page holds."""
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


def beats_around(recording: Recording, stretch: range, **settings: Any) -> pd.DataFrame:
    """Delineate `stretch` and a little more. The marks count from the recording's start."""
    margin = round(_CONTEXT_S * recording.fs)
    first = max(stretch.start - margin, 0)
    part = replace(recording, signal=recording.signal[first : stretch.stop + margin])
    beats = delineate(part, fuse=True, **settings)
    beats[list(MARKS)] += first
    beats["time_s"] += first / recording.fs
    return beats


def stretch_notice(recording: Recording, stretch: range) -> str:
    if len(stretch) == len(recording.signal):
        return ""
    start, stop, whole = (
        f"{samples / recording.fs:.0f}"
        for samples in (stretch.start, stretch.stop, len(recording.signal))
    )
    return (
        f"this page holds {start} to {stop} s of {whole} s; "
        "for another part, run ecgtune review with --start and --end"
    )


def write_editor(
    path: Path, recording: Recording, beats: pd.DataFrame, stretch: range, saving: Saving,
    species: str | None = None,
) -> None:  # fmt: skip
    """Write the page. `beats` is a table from `corrected`, whose rows outside `stretch` are saved too."""
    positions = beat_positions(marks_of(beats))
    inside = (positions >= stretch.start) & (positions < stretch.stop)
    outside = ~inside & (beats[STATUS] != AUTOMATIC)
    beats = beats.assign(doubt=beat_warnings(beats))
    leads = [_lead(recording, k, stretch) for k in range(len(recording.leads))]
    shown = _beats(beats[inside])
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
        "beatsOutside": _beats(beats[outside]),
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


def _beats(table: pd.DataFrame) -> list[dict[str, Any]]:
    marks = table[list(MARKS)].to_numpy(object, na_value=None).tolist()
    columns = zip(marks, table["beat_type"], table[STATUS], table["doubt"], strict=True)
    return [
        {"marks": own, "type": kind, "status": status, "doubt": doubt}
        for own, kind, status, doubt in columns
    ]


def _lead(recording: Recording, column: int, stretch: range) -> dict[str, Any]:
    """Return a lead as 16-bit counts of `step`, with the usual `height` of its beats."""
    samples = recording.signal[stretch.start : stretch.stop, column].astype(float)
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
