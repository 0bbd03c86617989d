"""Every set of parameters on every test set, by the papers' protocol and the best of two leads."""

import logging
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets import qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.delineators.wavelet.delineator import mark_waves
from ecgtune.delineators.wavelet.parameters import population_of
from ecgtune.marks import FS, SEVEN_POINTS
from ecgtune.scoring import statistics
from ecgtune.scoring.costs import dumont_cost
from ecgtune.scoring.tally import NO_LIMIT, tally_population, tally_record
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.splits import TEST, read_set
from ecgtune.training.training_set import TrainingSet

_ON_ALL_BEATS = {
    "hand_set": "Martínez's thresholds, Table II's windows",
    "table2": "Table II's values",
}

# An experiment, the split that it trained on, the split that tests it, and the tallies.
_Scored = Iterator[tuple[str, int, int, np.ndarray]]

log = logging.getLogger(__name__)


def dumont_evaluate(
    cohort: Path,
    splits: Path,
    searches: list[Path],
    costs: Path,
    scores: Path,
    database: Path | None = None,
) -> None:
    """Write the cost, by both readings, for each pair of training and test set, and each mark's statistics.

    With the `database`, what needs no training is also scored on all beats, as split 0.
    """
    cost_rows, score_tables = [], []
    on_all_beats = _untuned_tallies(cohort, database) if database else ()
    scored = chain(_test_tallies(cohort, splits, searches), on_all_beats)
    for experiment, trained_on, split, tallies in scored:
        printed = dumont_cost(tallies)
        averaged = dumont_cost(tallies, reading="averaged")
        row = {"experiment": experiment, "trained_on": trained_on, "split": split}
        totals = {
            "cost": printed.cost,
            "bias_averaged": averaged.bias,
            "cost_averaged": averaged.cost,
            "within_20ms_pct": 100 * statistics.close_share(tallies).mean(),
        }
        cost_rows.append(row | printed._asdict() | totals)
        if trained_on == split:
            score_tables.append(pd.DataFrame(row | statistics.describe(tallies, SEVEN_POINTS)))
            log.info("%s, split %d: cost %.2f", experiment, split, printed.cost)
    pd.DataFrame(cost_rows).to_csv(costs, index=False)
    pd.concat(score_tables).to_csv(scores, index=False)


def ecgpuwave_tallies(database: Path) -> np.ndarray | None:
    """Score ecgpuwave's stored marks, if there are any."""
    tallies = []
    for path in record_paths(database):
        stored = [qtdb.stored_marks(path, annotator) for annotator in ("pu0", "pu1")]
        reference = qtdb.stored_marks(path, "q1c")
        if reference is not None and (leads := [marks for marks in stored if marks is not None]):
            tallies.append(tally_record(reference, leads, FS, SEVEN_POINTS, NO_LIMIT))
    return np.stack(tallies) if tallies else None


def tally_beats(beats: TrainingSet, population: np.ndarray, verify: bool = True) -> np.ndarray:
    marks = mark_waves(beats.lead, population, verify)
    return tally_population(marks, beats.targets, SEVEN_POINTS, limit_ms=NO_LIMIT)


def _test_tallies(cohort: Path, splits: Path, searches: list[Path]) -> _Scored:
    numbers = sorted({int(path.parent.name) for path in searches})
    tests = {split: read_set(cohort, splits, split, TEST) for split in numbers}
    for name, values in published.UNSEARCHED.items():
        for split, test in tests.items():
            yield name, split, split, tally_beats(test, population_of(values))[0]
    for path in searches:
        found = read_json(path)
        for split, test in tests.items():
            (tallies,) = tally_beats(test, population_of(found["values"]), found["verify"])
            yield path.parent.parent.name, int(path.parent.name), split, tallies


def _untuned_tallies(cohort: Path, database: Path) -> _Scored:
    whole = TrainingSet.load(cohort)
    for name, values in published.UNSEARCHED.items():
        yield _ON_ALL_BEATS[name], 0, 0, tally_beats(whole, population_of(values))[0]
    if (stored := ecgpuwave_tallies(database)) is not None:
        yield "ecgpuwave", 0, 0, stored
