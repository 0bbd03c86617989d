"""A user's own beats and marks, checked and turned into arrays that count a recording's samples."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.analysis.corrections import UNSTATED, Corrections
from ecgtune.analysis.fused import FusedBeats
from ecgtune.api.own_marks import own_marks, required_marks
from ecgtune.delineators.fusion import FUSED, fuse_marks, fuse_positions
from ecgtune.delineators.quality import PEAKS
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.corrections import AUTO_MARKS, AUTO_TYPE, AUTOMATIC, DECISION, STATUS
from ecgtune.io.read_marks import MarkSet, MarksSource
from ecgtune.io.recording import Recording
from ecgtune.io.saves import released_decision
from ecgtune.io.write import flags_of, marks_of
from ecgtune.marks import BEAT_TYPES, beat_positions
from ecgtune.species import human_fs_of

_SHORTEST_RR_S = 0.1


def given_beats(
    beats: ArrayLike | MarksSource | None, recording: Recording, species: str | None
) -> list[np.ndarray] | None:
    """Return each lead's beats within the recording."""
    if beats is None:
        return None
    human_fs = human_fs_of(recording.fs, species)
    if not isinstance(beats, MarksSource):
        return [_checked(beats, recording, human_fs)] * len(recording.leads)
    marks = required_marks(beats, recording, species)
    positions = [beat_positions(lead) for lead in marks.leads.values()]
    shared = fuse_positions(positions, human_fs) if positions else np.zeros(0)
    return [
        _checked(shared if lead is None else beat_positions(lead), recording, human_fs)
        for lead in marks_by_lead(marks, recording)
    ]


def given_corrections(
    source: MarksSource | None, recording: Recording, species: str | None
) -> Corrections | None:
    """Of a file from the editor, the beats that nobody reviewed are left to be marked afresh."""
    if source is None:
        return None
    if (given := own_marks(source, recording, species)) is None:
        return None
    table = given.table
    if table is None or (len(given.leads) > 1 and not given.is_from_editor):
        marks = np.rint(_one_set(given, recording, human_fs_of(recording.fs, species)))
        rows = pd.DataFrame(index=range(len(marks)))
    else:
        marks = np.rint(marks_of(table))
        rows = table
    if (last := np.nanmax(marks, initial=0)) >= recording.file_size:
        raise EcgtuneError(
            f"{given.name}: sample {last:g} lies past the end of {recording.name}; "
            "give that recording's own marks"
        )
    is_kept = ~np.isnan(beat_positions(marks))
    if given.is_from_editor:
        statuses = rows[STATUS].to_numpy(str)
        is_kept &= statuses != AUTOMATIC
    else:
        # Only `delineate` writes a confidence, and nobody is known to have looked at its marks.
        is_ours = table is not None and "confidence" in table
        statuses = np.full(len(marks), AUTOMATIC if is_ours else "confirmed")
    first = recording.first_sample
    unchecked = [] if given.is_from_editor else given.leads.values()
    return Corrections(
        name=given.name,
        marks=marks[is_kept] - first,
        types=types_of(rows)[is_kept],
        statuses=statuses[is_kept],
        listed=[beat_positions(own) - first for own in unchecked],
        auto_marks=marks_of(rows, AUTO_MARKS)[is_kept] - first,
        auto_types=types_of(rows, AUTO_TYPE)[is_kept],
        decision=given.cell(DECISION) if given.is_from_editor else released_decision(statuses),
        reader=given.cell("reader"),
    )


def stored_beats(table: pd.DataFrame, recording: Recording) -> FusedBeats:
    """Return the beats of a cohort's table, so that its pages need not analyse anything again."""
    marks = marks_of(table) - recording.first_sample
    return FusedBeats(
        lead=FUSED,
        marks=marks,
        rr=table["rr_ms"].to_numpy(float) * recording.fs / 1000,
        amplitudes=np.full((len(table), len(PEAKS)), np.nan),
        quality=table["quality"].to_numpy(float),
        confidence=table["confidence"].to_numpy(float),
        types=types_of(table),
        r_times=beat_positions(marks),
        premature=flags_of(table, "premature"),
        paced=flags_of(table, "paced"),
        fs=recording.fs,
        statuses=table[STATUS].to_numpy(str),
        origins=np.arange(len(table)),
    )


def marks_by_lead(marks: MarkSet, recording: Recording) -> list[np.ndarray | None]:
    return [*map(marks.of_lead, recording.leads, recording.channels)]


def types_of(table: pd.DataFrame, column: str = "beat_type") -> np.ndarray:
    """Return the number of each row's `beat_type`, and `UNSTATED` where it has none that is known."""
    names = table[column] if column in table else [""] * len(table)
    numbers = {name: number for number, name in enumerate(BEAT_TYPES)}
    return np.array([numbers.get(name, UNSTATED) for name in names], np.int64)


def _one_set(marks: MarkSet, recording: Recording, human_fs: float) -> np.ndarray:
    own = [lead for lead in marks_by_lead(marks, recording) if lead is not None]
    if not own:
        raise EcgtuneError(
            f"{marks.name}: it has no marks for lead {', '.join(recording.leads)}; name them alike"
        )
    if len(own) > 1 and len(marks.leads) > 1:
        warn(f"{marks.name}: the leads' marks are merged into one set; --lead takes one lead's own")
    return fuse_marks(own, human_fs)


def _checked(beats: object, recording: Recording, human_fs: float) -> np.ndarray:
    try:
        positions = np.asarray(beats, float)
    except (TypeError, ValueError) as error:
        raise EcgtuneError(f"the beats are not sample numbers ({error})") from error
    if positions.ndim > 1:
        raise EcgtuneError(
            f"the beats are an array of shape {positions.shape}; give one sample number for each "
            "beat, in one dimension, or a table with the columns lead and r_peak"
        )
    positions = np.unique(positions[~np.isnan(positions)])
    last = recording.file_size - 1
    if len(outside := positions[(positions < 0) | (positions > last)]):
        raise EcgtuneError(
            f"{recording.name}: a beat at sample {outside[0]:g} lies outside the signal; give 0 to {last}"
        )
    if len(close := positions[1:][np.diff(positions) < _SHORTEST_RR_S * human_fs]):
        raise EcgtuneError(
            f"{recording.name}: the beat at {close[0]:g} follows another within "
            f"{1000 * _SHORTEST_RR_S * human_fs / recording.fs:.0f} ms; "
            "give each beat once, as a sample number"
        )
    positions -= recording.first_sample
    return positions[(positions >= 0) & (positions <= len(recording.signal) - 1)]
