"""A person's marks laid over the automatic ones."""

from dataclasses import dataclass, replace

import numpy as np

from ecgtune.analysis.fused import FusedBeats
from ecgtune.delineators.premature import premature_beats
from ecgtune.io.corrections import ALL_BEATS, AUTOMATIC, REMOVED, REVIEWED_BEATS, original_positions
from ecgtune.marks import PACED, R_PEAK, WAVES, beat_positions
from ecgtune.scoring.matching import MATCH_MS, match, take

# The type of a corrected beat whose file states none.
UNSTATED = -1
# Marks of the right recording lie this close to most of its beats, and another's seldom do.
_FITTING_S = 0.06


@dataclass(frozen=True)
class Corrections:
    """The beats that take the automatic ones' place, in samples of the recording.

    Where that is a stretch, some may lie outside it. `listed` has the positions of all the beats
    of each lead in the file `name`, corrected or not, unless it is known to be the recording's.
    `auto_marks` and `auto_types` are what the beats were before, where the file says.
    """

    name: str
    marks: np.ndarray
    types: np.ndarray
    statuses: np.ndarray
    listed: list[np.ndarray]
    auto_marks: np.ndarray
    auto_types: np.ndarray
    decision: str = ALL_BEATS
    reader: str = ""

    def inside(self, size: int) -> np.ndarray:
        """Flag the beats within a recording of `size` samples."""
        positions = beat_positions(self.marks)
        return (positions >= 0) & (positions < size)

    def fit(self, automatic: FusedBeats, human_fs: float) -> bool:
        """Tell whether the file's beats lie on the `automatic` ones, where those reach."""
        found = automatic.positions
        shares = []
        for given in self.listed:
            covered = given[(given >= found.min(initial=np.inf)) & (given <= found.max(initial=0))]
            if len(covered):
                shares.append((match(covered, found, _FITTING_S * human_fs) >= 0).mean())
        return max(shares, default=1) >= 0.5


def corrected(
    automatic: FusedBeats, corrections: Corrections, human_fs: float, size: int
) -> FusedBeats:
    """Return the beats of a recording of `size` samples, with a person's in their place."""
    positions = original_positions(corrections.marks, corrections.auto_marks)
    partners = match(positions, automatic.positions, MATCH_MS * human_fs / 1000)
    is_kept = (corrections.statuses != REMOVED) & corrections.inside(size)
    fixed = corrections.marks[is_kept]
    others = np.setdiff1d(automatic.origins, partners)
    before = take(automatic.marks, partners[is_kept])
    has_moved = ~np.isclose(fixed, before, rtol=0, equal_nan=True).all(axis=1)
    trimmed, has_room = _giving_way(automatic.marks[others], fixed[has_moved])
    others = others[has_room]

    origins = np.append(partners[is_kept], others)
    beats = automatic.take(origins)
    stated = np.append(corrections.types[is_kept], np.full(len(others), UNSTATED))
    statuses = np.append(corrections.statuses[is_kept], automatic.statuses[others])
    is_certain = (statuses != AUTOMATIC) & (corrections.decision == REVIEWED_BEATS)
    beats = replace(
        beats,
        marks=np.vstack([fixed, trimmed[has_room]]),
        confidence=np.where(is_certain, 1.0, beats.confidence),
        types=np.where(stated == UNSTATED, beats.types, stated),
        statuses=statuses,
        origins=origins,
    )
    beats = beats.take(np.argsort(beats.positions, kind="stable"))
    return _timed(beats, automatic)


def _giving_way(automatic: np.ndarray, fixed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Trim automatic marks to the room between the `fixed` beats, and flag those that have any."""
    fixed = fixed[np.argsort(beat_positions(fixed))]
    marks = automatic.copy()
    after = np.searchsorted(beat_positions(fixed), marks[:, R_PEAK])
    low = np.append(-np.inf, np.nanmax(fixed, axis=1))[after, None]
    high = np.append(np.nanmin(fixed, axis=1), np.inf)[after, None]
    is_outside = (marks <= low) | (marks >= high)
    for onset, peak, end in WAVES.values():
        marks[is_outside[:, peak], onset : end + 1] = np.nan
    return marks.clip(low, high), ~is_outside[:, R_PEAK]


def _timed(beats: FusedBeats, automatic: FusedBeats) -> FusedBeats:
    """Renew what follows from the beats' places and types. An R peak that stayed keeps its fraction."""
    has_stayed = beats.positions == np.append(automatic.positions, np.nan)[beats.origins]
    r_times = np.where(has_stayed, beats.r_times, beats.positions)
    rr = _rr(r_times, automatic)
    premature = premature_beats(beats.marks, rr, beats.types)
    paced = beats.paced & (beats.types == PACED)
    return replace(beats, r_times=r_times, rr=rr, premature=premature, paced=paced)


def _rr(positions: np.ndarray, automatic: FusedBeats) -> np.ndarray:
    """An RR is unknown where the automatic beats knew of a gap in the signal."""
    found = automatic.positions
    gaps = ((found[1:] + found[:-1]) / 2)[np.isnan(automatic.rr[1:])]
    rr = np.diff(positions, prepend=np.nan)
    rr[np.isin(np.arange(len(rr)), np.searchsorted(positions, gaps))] = np.nan
    return rr
