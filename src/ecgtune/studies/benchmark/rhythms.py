"""One method in each rhythm of RDB, on the hand-held strips, and on the synthetic cases."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.io.recording import Annotated
from ecgtune.marks import BOUNDARIES, P_OFF, P_ON, T_OFF, beat_positions
from ecgtune.scoring.boundaries import boundary_f1, count_boundaries
from ecgtune.scoring.intervals import paired_intervals
from ecgtune.scoring.matching import take
from ecgtune.scoring.tally import CLOSE_MS, pair_beats
from ecgtune.studies.benchmark.scoring import F1_MS, Case, rdb_cases
from ecgtune.studies.cross_validation import synthetic
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.cross_validation.predictions import Predictions

F1, T_END, WITH_P, QT = (
    "boundary F1",
    "T end within 20 ms",
    "beats with a P wave",
    "QT within 40 ms",
)
TACHYCARDIA, EVERY_RHYTHM = "any tachycardia", "all"
_CLOSE_QT_MS = 40

Row = tuple[str, str, str, float]


def benchmark_rhythms(corpora: list[Path], predictions: Path, scores: Path, method: str) -> None:
    """The `corpora` are RDB's held-out records, the held-out strips, and the synthetic cases."""
    found = Predictions(predictions)
    resting, strips, made = map(read_corpus, corpora)
    rows = [*_by_rhythm(resting, found), *_hand_held(strips, found), *_built(made, found)]
    table = pd.DataFrame(rows, columns=["view", "case", "measure", "pct"])
    table.assign(method=method).to_csv(scores, index=False)


def _by_rhythm(records: list[Annotated], found: Predictions) -> Iterator[Row]:
    groups = defaultdict(list)
    for record in records:
        rhythm = record.notes[0]
        for view, case in rdb_cases(record, found.marks(record)):
            for name in (EVERY_RHYTHM, rhythm, *[TACHYCARDIA] * ("tachycardia" in rhythm)):
                groups[view, name].append(case)
    for (view, name), cases in groups.items():
        fs = cases[0].record.recording.fs
        reference, paired = _paired(cases)
        counts = sum(count_boundaries(c.reference, c.leads[0], fs, F1_MS) for c in cases)
        # Where nobody marked a P wave, its F1 is 0 or undefined. The last measure tells instead.
        marked = ~np.isnan(reference[:, BOUNDARIES]).all(axis=0)
        errors = abs(paired - reference)[~np.isnan(reference[:, T_OFF]), T_OFF] * 1000 / fs
        yield view, name, F1, 100 * boundary_f1(np.asarray(counts))[marked].mean()
        yield view, name, T_END, 100 * np.mean(errors <= CLOSE_MS)
        yield view, name, WITH_P, _with_p_pct(paired)


def _hand_held(records: list[Annotated], found: Predictions) -> Iterator[Row]:
    by_label: dict[str, list[np.ndarray]] = defaultdict(list)
    for record in records:
        by_label[record.notes[0]] += found.marks(record)
    for label, leads in by_label.items():
        yield "hand-held", label, WITH_P, _with_p_pct(np.vstack(leads))


def _built(records: list[Annotated], found: Predictions) -> Iterator[Row]:
    cases = defaultdict(list)
    for record in records:
        cases[record.notes[0]].append(Case(record, record.marks[0], found.marks(record)))
    yield "synthetic", synthetic.FAST, WITH_P, _with_p_pct(_paired(cases[synthetic.FAST])[1])
    errors = []
    for case in cases[synthetic.LONG_QT]:
        pairs = paired_intervals(case.reference, case.leads[0], case.record.recording.fs)
        qts = pairs[pairs["interval"] == "qt"]
        errors.append(abs(qts["found_ms"].median() - qts["reference_ms"].median()))
    yield "synthetic", synthetic.LONG_QT, QT, 100 * np.mean(np.array(errors) <= _CLOSE_QT_MS)


def _paired(cases: list[Case]) -> tuple[np.ndarray, np.ndarray]:
    """Return the annotated beats, and what was found for each. A missed beat has no marks."""
    paired = [
        take(c.leads[0], pair_beats(c.reference, beat_positions(c.leads[0]), c.record.recording.fs))
        for c in cases
    ]
    return np.vstack([case.reference for case in cases]), np.vstack(paired)


def _with_p_pct(marks: np.ndarray) -> float:
    return 100 * (~np.isnan(marks[:, P_ON : P_OFF + 1]).all(axis=1)).sum() / max(len(marks), 1)
