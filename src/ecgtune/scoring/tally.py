"""Counts and sums of errors, record by record. Every statistic and cost comes from these."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.marks import ANNOTATED, FS, WAVES, beat_positions
from ecgtune.scoring.matching import MATCH_MS, match

CLOSE_MS = 20
CAP_MS = 60
# The papers' protocol: every mark of a paired beat counts, however far off it is.
NO_LIMIT = np.inf
_FIELDS = ("annotated", "found", "false", "close", "error", "squared", "capped")
_ANNOTATED, _FOUND, _FALSE, _CLOSE, _ERROR, _SQUARED, _CAPPED = range(len(_FIELDS))
TALLY = np.dtype([(name, "f8") for name in _FIELDS])


class Targets(NamedTuple):
    """Annotated beats, each tied to the detected beat that stands for it in each lead."""

    marks: np.ndarray  # annotated beat × mark, in samples
    beats: np.ndarray  # annotated beat × lead: index of the detected beat, or -1
    origins: np.ndarray  # detected beat: the sample from which its marks count
    records: np.ndarray  # annotated beat: index of its record


def tally_population(
    marks: np.ndarray,
    targets: Targets,
    points: Sequence[int],
    fs: float = FS,
    limit_ms: float = MATCH_MS,
) -> np.ndarray:
    """Return a tally for each individual × record × point.

    Error is detected minus annotated, in ms. With several leads, the one closer to the reference
    counts, a mark is missed when all miss it, and it is false when any reports a wave that the
    annotator did not mark. A mark more than `limit_ms` off is missed.
    """
    absent = np.zeros(targets.marks.shape, bool)
    for wave in WAVES.values():
        absent[:, wave] = np.isnan(targets.marks[:, wave]).all(axis=1, keepdims=True)
    records = targets.records.max(initial=0) + 1
    # Individuals come last, so that one instruction adds up several.
    sums = np.zeros((records, len(points), len(_FIELDS), marks.shape[1]))
    _accumulate(marks, targets, absent, np.array(points), 1000 / fs, float(limit_ms), sums)
    return np.ascontiguousarray(sums.transpose(3, 0, 1, 2)).view(TALLY)[..., 0]


def tally_record(
    reference: np.ndarray,
    leads: Sequence[np.ndarray],
    fs: float,
    points: Sequence[int] = ANNOTATED,
    limit_ms: float = MATCH_MS,
) -> np.ndarray:
    """Return a tally for each point of one record, from the marks of one or more leads."""
    marks = np.concatenate(leads)
    origins = np.nan_to_num(beat_positions(marks))
    starts = np.cumsum([0, *map(len, leads)])
    pairs = np.column_stack([pair_beats(reference, beat_positions(lead), fs) for lead in leads])
    beats = np.where(pairs < 0, -1, pairs + starts[:-1])
    targets = Targets(np.array(reference, order="C"), beats, origins, np.zeros(len(reference), int))
    relative = np.ascontiguousarray((marks - origins[:, None])[:, None], np.float32)
    return tally_population(relative, targets, points, fs, limit_ms)[0, 0]


def pair_beats(reference: np.ndarray, positions: np.ndarray, fs: float) -> np.ndarray:
    """Return, for each annotated beat, the index of the detected beat at its QRS, or -1."""
    return match(beat_positions(reference), positions, MATCH_MS * fs / 1000)


@kernel
def _accumulate(
    marks: np.ndarray,
    targets: Targets,
    absent: np.ndarray,
    points: np.ndarray,
    ms_per_sample: float,
    limit_ms: float,
    sums: np.ndarray,
) -> None:
    individuals = marks.shape[1]
    errors = np.empty(individuals)
    for t in range(len(targets.marks)):
        for k, point in enumerate(points):
            is_annotated = not np.isnan(targets.marks[t, point])
            if not (is_annotated or absent[t, point]):
                continue
            for i in range(individuals):
                errors[i] = np.inf
            for b in targets.beats[t]:
                if b >= 0:
                    offset = targets.origins[b] - targets.marks[t, point] if is_annotated else 0.0
                    _keep_nearer(errors, marks[b, :, point], offset)
            own = sums[targets.records[t], k]
            if is_annotated:
                _add_errors(own, errors, ms_per_sample, limit_ms)
            else:
                for i in range(individuals):
                    own[_FALSE, i] += errors[i] < np.inf


@inlined
def _keep_nearer(errors: np.ndarray, marks: np.ndarray, offset: float) -> None:
    for i in range(len(errors)):
        error = marks[i] + offset
        errors[i] = error if abs(error) < abs(errors[i]) else errors[i]


@inlined
def _add_errors(
    sums: np.ndarray, errors: np.ndarray, ms_per_sample: float, limit_ms: float
) -> None:
    for i in range(len(errors)):
        size = abs(errors[i]) * ms_per_sample
        is_found = (size < np.inf) & (size <= limit_ms)
        error = errors[i] * ms_per_sample if is_found else 0.0
        sums[_ANNOTATED, i] += 1
        sums[_FOUND, i] += is_found
        sums[_CLOSE, i] += is_found & (size <= CLOSE_MS)
        sums[_ERROR, i] += error
        sums[_SQUARED, i] += error * error
        sums[_CAPPED, i] += min(abs(error), CAP_MS)
