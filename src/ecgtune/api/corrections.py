"""A person's marks laid over the automatic ones."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgtune.api.table import fridericia
from ecgtune.delineators.fusion import FUSED, fuse_marks
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.corrections import AUTOMATIC, REMOVED, STATUS
from ecgtune.io.read_marks import MarkSet
from ecgtune.io.recording import Recording
from ecgtune.io.write import marks_of
from ecgtune.marks import BEAT_TYPES, MARKS, R_PEAK, WAVES, beat_positions, intervals_ms
from ecgtune.scoring.matching import MATCH_MS, match
from ecgtune.species import human_fs_of

# Marks of the right recording lie this close to most of its beats, and another's seldom do.
_FITTING_S = 0.06


def corrected(
    beats: pd.DataFrame, marks: MarkSet | None, recording: Recording, species: str | None = None
) -> pd.DataFrame:
    """Return the fused `beats` with a person's in their place, and the column `review_status`.

    Removed beats keep their rows. Beats that nobody reviewed keep the marks that `beats` gives them.
    """
    beats = beats.assign(**{STATUS: AUTOMATIC})
    if marks is None:
        return beats
    human_fs = human_fs_of(recording.fs, species)
    given = _given_rows(marks, recording, human_fs)
    found = beat_positions(marks_of(beats))
    if not fits(marks, beats, human_fs):
        warn(
            f"{marks.name}: most of its beats lie where none is found in {recording.name}; "
            "check that they are this recording's"
        )
    if marks.is_from_editor:
        given = given[given[STATUS] != AUTOMATIC]
    partners = match(beat_positions(marks_of(given)), found, MATCH_MS * human_fs / 1000)
    own = beats.reset_index(drop=True).reindex(partners).reset_index(drop=True)
    given = given.reset_index(drop=True)
    own[list(MARKS)] = given[list(MARKS)].astype("Int64")
    own[STATUS] = given[STATUS]
    own["beat_type"] = given["beat_type"].fillna(own["beat_type"]).fillna("N")
    own["confidence"] = own["confidence"].where(own[STATUS] == AUTOMATIC, 1.0)
    others = beats[~np.isin(np.arange(len(beats)), partners)]
    table = pd.concat([own, _giving_way(others, marks_of(own[own[STATUS] != REMOVED]))])
    table = table.iloc[np.argsort(beat_positions(marks_of(table)), kind="stable")]
    table = _remeasured(table.reset_index(drop=True), beats, recording.fs)
    table.attrs = beats.attrs
    return table.astype(beats.dtypes)


def with_removed(beats: pd.DataFrame, marks: MarkSet | None) -> pd.DataFrame:
    """Return corrected `beats` with the rows of the removed ones again, which the editor shows."""
    if marks is None or marks.table is None or not marks.is_from_editor:
        return beats
    removed = marks.table[marks.table[STATUS] == REMOVED].reindex(columns=[*MARKS, STATUS])
    removed = removed.round().astype(dict.fromkeys(MARKS, "Int64")).assign(beat_type="N")
    table = pd.concat([beats, removed], ignore_index=True)
    return table.iloc[np.argsort(beat_positions(marks_of(table)), kind="stable")]


def fits(marks: MarkSet, beats: pd.DataFrame, human_fs: float) -> bool:
    """Tell whether `marks` lie on the automatic `beats`, in the stretch that those cover."""
    found = beat_positions(marks_of(beats))
    shares = []
    for given in map(beat_positions, marks.leads.values()):
        covered = given[(given >= found.min(initial=np.inf)) & (given <= found.max(initial=0))]
        if len(covered):
            shares.append((match(covered, found, _FITTING_S * human_fs) >= 0).mean())
    return max(shares, default=1) >= 0.5


def _given_rows(marks: MarkSet, recording: Recording, human_fs: float) -> pd.DataFrame:
    """Return one row for each beat of `marks`: the marks, `beat_type` if stated, and a status."""
    marks, table = marks.at_rate(recording.fs), marks.table
    if table is None or (len(marks.leads) > 1 and not marks.is_from_editor):
        rows = pd.DataFrame(_one_set(marks, recording, human_fs), columns=MARKS)
    else:
        rows = table
    rows = rows.reindex(columns=[*MARKS, "beat_type", STATUS])
    rows[list(MARKS)] = np.rint(marks_of(rows))
    rows["beat_type"] = rows["beat_type"].astype(object).where(rows["beat_type"].isin(BEAT_TYPES))
    if not marks.is_from_editor:
        # Only `delineate` writes a confidence, and nobody is known to have looked at its marks.
        rows[STATUS] = AUTOMATIC if table is not None and "confidence" in table else "confirmed"
    if (last := np.nanmax(marks_of(rows), initial=0)) >= len(recording.signal):
        raise EcgtuneError(
            f"{marks.name}: sample {last:g} lies past the end of {recording.name}; "
            "give that recording's own marks"
        )
    return rows[~np.isnan(beat_positions(marks_of(rows)))]


def _one_set(marks: MarkSet, recording: Recording, human_fs: float) -> np.ndarray:
    leads = zip(recording.leads, recording.channels, strict=True)
    own = [found for lead in leads if (found := marks.of_lead(*lead)) is not None]
    if not own:
        raise EcgtuneError(
            f"{marks.name}: it has no marks for lead {', '.join(recording.leads)}; name them alike"
        )
    if len(own) > 1 and len(marks.leads) > 1:
        warn(f"{marks.name}: the leads' marks are merged into one set; --lead takes one lead's own")
    return fuse_marks(own, human_fs)


def _giving_way(automatic: pd.DataFrame, fixed: np.ndarray) -> pd.DataFrame:
    """Trim automatic beats to the room between the `fixed` ones, and drop those that have none."""
    fixed = fixed[np.argsort(beat_positions(fixed))]
    marks = marks_of(automatic).copy()
    after = np.searchsorted(beat_positions(fixed), marks[:, R_PEAK])
    low = np.append(-np.inf, np.nanmax(fixed, axis=1))[after, None]
    high = np.append(np.nanmin(fixed, axis=1), np.inf)[after, None]
    is_outside = (marks <= low) | (marks >= high)
    for onset, peak, end in WAVES.values():
        marks[is_outside[:, peak], onset : end + 1] = np.nan
    trimmed = pd.DataFrame(marks.clip(low, high), automatic.index, MARKS).astype("Int64")
    return automatic.assign(**trimmed)[~is_outside[:, R_PEAK]]


def _remeasured(table: pd.DataFrame, automatic: pd.DataFrame, fs: float) -> pd.DataFrame:
    is_kept = table[STATUS] != REMOVED
    # An RR is unknown where the automatic table knew of a gap in the signal.
    found = beat_positions(marks_of(automatic))
    gaps = ((found[1:] + found[:-1]) / 2)[automatic["rr_ms"].isna().to_numpy()[1:]]
    timing = pd.DataFrame(timing_columns(marks_of(table[is_kept]), fs, gaps), table.index[is_kept])
    return table.assign(lead=FUSED, beat=is_kept.cumsum() - 1, **timing.reindex(table.index))


def timing_columns(marks: np.ndarray, fs: float, gaps: ArrayLike = ()) -> dict[str, np.ndarray]:
    """Return `time_s` and the intervals of beats in order. No RR spans a sample in `gaps`."""
    positions = beat_positions(marks)
    rr_ms = np.diff(positions, prepend=np.nan) * 1000 / fs
    rr_ms[np.isin(np.arange(len(marks)), np.searchsorted(positions, np.asarray(gaps)))] = np.nan
    intervals = {"rr": rr_ms, **intervals_ms(marks, fs)}
    intervals["qtc"] = fridericia(intervals["qt"], rr_ms)
    return {"time_s": (positions / fs).round(6)} | {
        f"{name}_ms": ms.round(1) for name, ms in intervals.items()
    }
