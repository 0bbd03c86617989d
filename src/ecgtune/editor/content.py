"""What the editor is told of a recording. Sample numbers are those of the whole file."""

import hashlib
import json
import math
import secrets
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from ecgtune.analysis.corrections import UNSTATED, Corrections
from ecgtune.analysis.fused import FusedBeats
from ecgtune.analysis.silences import PAUSE_S
from ecgtune.delineators.fusion import FUSED
from ecgtune.editor.beat_warnings import beat_warnings
from ecgtune.editor.packing import packed, packed_signal
from ecgtune.editor.stretch import stretch_notice
from ecgtune.io.corrections import ALL_BEATS, AUTOMATIC, HEADER, MARKS_VERSION
from ecgtune.io.fingerprint import fingerprint_of
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR, UNUSABLE_QUALITY, beat_positions
from ecgtune.measures.limits import LIMITS
from ecgtune.measures.summary import Summary
from ecgtune.scoring.matching import match

Content = dict[str, Any]


@dataclass(frozen=True)
class Saving:
    """What the saved file calls the recording, its own name, and what the user is to do with it."""

    recording: str
    file_name: str
    advice: str


def page_content(summary: Summary, stretch: range, saving: Saving) -> Content:
    """Corrections that lie outside `stretch` are held too, and saved again."""
    arrays = summary.delineation
    recording = arrays.recording
    fingerprint = fingerprint_of(recording)
    is_whole = len(recording.signal) == recording.file_size
    return {
        # The browser keeps unsaved work under these two.
        "signalId": digest([saving.recording, fingerprint])[:16],
        "pageId": secrets.token_hex(8),
        "recording": saving.recording,
        "fileName": saving.file_name,
        "afterSaving": saving.advice,
        "notice": stretch_notice(recording, stretch),
        "scope": "Recording" if is_whole else f"{recording.start_s:.0f} to {recording.end_s:.0f} s",
        "lead": recording.leads[0] if len(recording.leads) == 1 else FUSED,
        "header": HEADER,
        "marksVersion": MARKS_VERSION,
        "fingerprint": fingerprint,
        "fs": recording.fs,
        "humanFs": arrays.human_fs,
        "start": stretch.start,
        "stop": stretch.stop,
        "decision": arrays.corrections.decision if arrays.corrections else ALL_BEATS,
        "edits": _edits(arrays.corrections, arrays.fused, recording.first_sample),
        "automatic": _automatic_summary(summary.automatic),
        **_automatic_beats(summary, stretch),
        **packed_signal(recording, stretch, summary.median_beat),
    }


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _automatic_summary(summary: Summary) -> Content:
    """Return what the page's figures need that no edit can change."""
    recording = summary.delineation.recording
    return {
        **summary.verdict._asdict(),
        "medianBeatPrMs": summary.figures["pr_ms"] if summary.is_pr_from_median_beat else 0,
        "limits": LIMITS if summary.delineation.speed == 1 else [],
        "pauseS": PAUSE_S,
        "pauseNotice": summary.rhythm.pause_notice,
        "start": recording.first_sample,
        "stop": recording.first_sample + len(recording.signal),
    }


def _automatic_beats(summary: Summary, stretch: range) -> Content:
    """Return the page's `beats` and, where the figures rest on more or others, those `analysed`."""
    arrays = summary.delineation
    first = arrays.recording.first_sample
    typical = summary.beats.origins[summary.selection.typical]
    analysed = _found(arrays.automatic, typical, first)
    # Another run's table is shown in their place, but is no part of what is saved.
    given = arrays.corrections
    is_table = given is not None and (given.statuses == AUTOMATIC).any()
    beats = arrays.fused if is_table else arrays.automatic
    listed = _found(beats, typical, first) if is_table else analysed
    positions = beats.positions + first
    shown = list(compress(listed, (positions >= stretch.start) & (positions < stretch.stop)))
    if shown == analysed:
        return {"beats": shown}
    return {"beats": shown, "analysed": packed(json.dumps(analysed).encode())}


def _found(beats: FusedBeats, typical: np.ndarray, first: int) -> list[Content]:
    columns = {
        "marks": _samples(beats.marks, first),
        "type": [BEAT_TYPES[number] for number in beats.types],
        "time": (beats.r_times + first).tolist(),
        "followsGap": np.isnan(beats.rr).tolist(),
        "isClean": (beats.quality > UNUSABLE_QUALITY).tolist(),
        "isTypical": np.isin(beats.origins, typical).tolist(),
        "doubt": beat_warnings(beats).tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _edits(given: Corrections | None, beats: FusedBeats, first: int) -> list[Content]:
    if given is None:
        return []
    positions = beat_positions(given.marks)
    # Where the file states no type, the analysis has kept the automatic one.
    kept_types = np.append(beats.types, SUPRAVENTRICULAR)[match(positions, beats.positions, 0)]
    types = np.where(given.types == UNSTATED, kept_types, given.types)
    auto_types = np.where(given.auto_types == UNSTATED, types, given.auto_types)
    is_found = ~np.isnan(beat_positions(given.auto_marks))
    marks = _samples(given.marks, first)
    auto_marks = _samples(given.auto_marks, first)
    return [
        {
            "marks": marks[k],
            "type": BEAT_TYPES[types[k]],
            "status": given.statuses[k],
            "was": {"marks": auto_marks[k], "type": BEAT_TYPES[auto_types[k]]}
            if is_found[k]
            else None,
        }
        for k in np.argsort(positions, kind="stable")
        if given.statuses[k] != AUTOMATIC
    ]


def _samples(marks: np.ndarray, first: int) -> list[list[int | None]]:
    return [[None if math.isnan(at) else int(at) + first for at in row] for row in marks.tolist()]
