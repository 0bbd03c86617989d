"""Arrays as the tables that users get. Sample numbers and times become the file's own here."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from ecgtune.analysis.detection import Peaks
from ecgtune.analysis.fused import RATING_DECIMALS, FusedBeats
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.quality import PEAKS
from ecgtune.errors import EcgtuneError
from ecgtune.io.corrections import STATUS
from ecgtune.io.recording import Recording
from ecgtune.marks import BEAT_TYPES, MARKS, P_PEAK, WAVES, beat_intervals_ms, beat_positions
from ecgtune.measures.resting import lead_columns
from ecgtune.measures.summary import COLUMNS, PROVENANCE, Summary
from ecgtune.version import version

Columns = dict[str, np.ndarray]
FUSED_BEAT = "fused_beat"
# The key in a table's `attrs` under which `plot` finds the P waves that are not conducted.
LONE_P_WAVES = "lone_p_waves"
_MAYBE_MISSING = frozenset((*MARKS, FUSED_BEAT))
_TEXT = pd.api.types.pandas_dtype("str")
_TYPE_NAMES = np.array(BEAT_TYPES, object)


def beat_columns(
    recording: Recording, leads: Sequence[Beats], fused_numbers: Sequence[np.ndarray]
) -> Columns:
    def joined(field: str) -> np.ndarray:
        return np.concatenate([getattr(lead, field) for lead in leads])

    marks = joined("marks") + recording.first_sample
    intervals = beat_intervals_ms(marks, joined("rr"), recording.fs)
    amplitudes = zip(PEAKS, joined("amplitudes").astype(np.float32).T, strict=True)
    return {
        **_numbering([lead.lead for lead in leads], fused_numbers),
        "time_s": seconds_of(beat_positions(marks), recording.fs),
        **dict(zip(MARKS, marks.T, strict=True)),
        **{f"{name}_ms": ms for name, ms in intervals.items()},
        **{f"{wave}_amp": heights for wave, heights in amplitudes},
        "quality": joined("quality").round(RATING_DECIMALS),
        "confidence": joined("confidence").round(RATING_DECIMALS),
        "beat_type": _TYPE_NAMES[joined("types")],
        FUSED_BEAT: np.concatenate(fused_numbers),
        "premature": joined("premature"),
        "paced": joined("paced"),
    }


def fused_columns(recording: Recording, beats: FusedBeats, with_statuses: bool) -> Columns:
    columns = beat_columns(recording, [beats], [np.arange(len(beats), dtype=float)])
    if with_statuses:
        # Released columns keep their places, so the newer ones stay last.
        newer = {name: columns.pop(name) for name in (FUSED_BEAT, "premature", "paced")}
        columns |= {STATUS: beats.statuses.astype(object), **newer}
    return columns


def peak_table(recording: Recording, leads: Sequence[Peaks]) -> pd.DataFrame:
    names, r_peaks, types, fused_numbers = zip(*leads, strict=True)
    samples = np.concatenate(r_peaks) + recording.first_sample
    columns = {
        **_numbering(names, fused_numbers),
        "time_s": seconds_of(samples, recording.fs),
        "r_peak": samples,
        "beat_type": _TYPE_NAMES[np.concatenate(types)],
        FUSED_BEAT: np.concatenate(fused_numbers),
    }
    return table_of(columns)


def p_wave_table(
    recording: Recording,
    leads: Sequence[Beats],
    fused_numbers: Sequence[np.ndarray],
    lone: Sequence[np.ndarray],
) -> pd.DataFrame:
    rows = []
    for beats, numbers, own in zip(leads, fused_numbers, lone, strict=True):
        conducted = np.flatnonzero(~np.isnan(beats.marks[:, P_PEAK]))
        waves = np.full((len(conducted) + len(own), 5), np.nan)
        waves[:, :3] = np.concatenate([beats.marks[conducted[:, None], WAVES["p"]], own])
        waves[: len(conducted), 3] = conducted
        waves[: len(conducted), 4] = numbers[conducted]
        rows.append(waves[waves[:, 1].argsort(kind="stable")])
    *marks, beat, fused_beat = np.concatenate(rows).T
    columns = {
        "lead": _repeated([beats.lead for beats in leads], rows),
        **{MARKS[k]: at + recording.first_sample for k, at in zip(WAVES["p"], marks, strict=True)},
        "beat": _nullable(beat),
        FUSED_BEAT: fused_beat,
    }
    return table_of(columns)


def named_leads(name: str, summary: Summary) -> Columns:
    """Return a recording's leads, for a table that holds many recordings'."""
    leads = summary.delineation.recording.leads
    shared = {column: _column_of(summary.row[column], len(leads)) for column in PROVENANCE}
    own = lead_columns(leads, summary.marked_beat)
    return {"recording": _column_of(name, len(leads)), **own, **shared}


def leads_of_many(recordings: Sequence[Columns]) -> pd.DataFrame:
    """With no recording, the table still has every column, of its own type."""
    shared = {column: _column_of(kind(), 0) for column, kind in PROVENANCE.items()}
    empty = {"recording": _column_of("", 0), **lead_columns((), ""), **shared}
    return joined_table([empty, *recordings])


def joined_table(parts: Sequence[Columns]) -> pd.DataFrame:
    """Join the arrays first, as a table for each short ECG would add a tenth to its time."""
    return table_of({name: np.concatenate([own[name] for own in parts]) for name in parts[0]})


def row_table(row: Mapping[str, Any]) -> pd.DataFrame:
    return table_of({name: _column_of(cell, 1) for name, cell in row.items()})


def table_of(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Give text, and whole numbers that may be missing, pandas' types for them."""
    blocks = [(_block_of(*column), np.array([k])) for k, column in enumerate(columns.items())]
    index = pd.RangeIndex(len(next(iter(columns.values()))))
    # The usual constructor's checks would take a tenth of a short ECG's time.
    return create_dataframe_from_blocks(blocks, index, pd.Index(list(columns), _TEXT))


def _block_of(name: str, values: Any) -> Any:
    if not isinstance(values, np.ndarray):
        return values
    if values.dtype.kind in "OU":
        return pd.array(values, _TEXT)
    if name in _MAYBE_MISSING and values.dtype.kind == "f":
        return _nullable(values)
    return values[None]


def described(
    table: pd.DataFrame,
    recording: Recording,
    species: str | None,
    lone: Mapping[str, np.ndarray] | None = None,
) -> pd.DataFrame:
    """Leave in `attrs` each lead's unit, and what plotting or writing the table needs."""
    table.attrs = {
        "fs": recording.fs,
        "species": species,
        "channels": dict(zip(recording.leads, recording.channels, strict=True)),
        "units": dict(zip(recording.leads, recording.units, strict=True)),
    }
    first = recording.first_sample
    if waves := {name: (own + first).tolist() for name, own in (lone or {}).items() if len(own)}:
        # pandas copies `attrs` deeply with every column that is read, which costs a text nothing.
        table.attrs[LONE_P_WAVES] = json.dumps(waves)
    return table


def failed_row(name: str, error: Exception) -> dict[str, Any]:
    """Return the summary of a recording that could not be read or measured."""
    cause = str(error) if isinstance(error, EcgtuneError) else repr(error)
    return dict.fromkeys(COLUMNS, np.nan) | {
        "recording": name,
        "beats": 0,
        "verdict": "unusable",
        "reason": cause.removeprefix(f"{name}: "),
        "reviewed": False,
        "bad_leads": "",
        "decision": "",
        "measured_beats": 0,
        "reviewed_beats": 0,
        "ecgtune_version": version(),
    }


def seconds_of(samples: np.ndarray, fs: float) -> np.ndarray:
    return (samples / fs).round(6)


def _column_of(cell: Any, rows: int) -> np.ndarray:
    return np.full(rows, cell, object if isinstance(cell, str) else None)


def _numbering(names: Sequence[str], leads: Sequence[np.ndarray]) -> Columns:
    """Return `lead` and `beat`, for as many beats as each of `leads` has rows."""
    beats = np.concatenate([np.arange(len(own)) for own in leads])
    return {"lead": _repeated(names, leads), "beat": beats}


def _repeated(names: Sequence[str], leads: Sequence[np.ndarray]) -> np.ndarray:
    return np.array(names, object).repeat([len(own) for own in leads])


def _nullable(numbers: np.ndarray) -> pd.arrays.IntegerArray:
    missing = np.isnan(numbers)
    return pd.arrays.IntegerArray(np.where(missing, 0, numbers).astype(np.int64), missing)
