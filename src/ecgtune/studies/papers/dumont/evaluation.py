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
from ecgtune.delineators.wavelet.parameters import SPACE, population_of
from ecgtune.marks import FS, P_PEAK, SEVEN_POINTS, T_PEAK
from ecgtune.scoring import statistics
from ecgtune.scoring.costs import dumont_cost
from ecgtune.scoring.tally import NO_LIMIT, tally_population, tally_record
from ecgtune.studies.files import read_json
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.splits import TEST, TRAINING, read_set
from ecgtune.training.training_set import TrainingSet

UNTUNED = {
    "Martínez's thresholds, Table II's windows": published.TABLE_II | published.MARTINEZ_THRESHOLDS,
    "Table II's values": published.TABLE_II,
}
_SENSITIVITY_STEPS = 21
_ROC_STEP = 0.01
_ROC_POINTS = {"p_exists": P_PEAK, "t_exists": T_PEAK}

# An experiment, the split that it trained on, the split that tests it, and the tallies.
_Scored = Iterator[tuple[str, int, int, np.ndarray]]

log = logging.getLogger(__name__)


def dumont_evaluate(
    database: Path, cohort: Path, splits: Path, searches: list[Path], costs: Path, scores: Path
) -> None:
    """Write the cost, by both readings, for each pair of training and test set, and each mark's statistics.

    What needs no training is scored on all beats, and has split 0.
    """
    cost_rows, score_tables = [], []
    scored = chain(_test_tallies(cohort, splits, searches), _untuned_tallies(cohort, database))
    for experiment, trained_on, split, tallies in scored:
        printed = dumont_cost(tallies)
        averaged = dumont_cost(tallies, reading="averaged")
        row = {"experiment": experiment, "trained_on": trained_on, "split": split}
        totals = {
            "cost": printed.cost,
            "bias_averaged": averaged.bias,
            "cost_averaged": averaged.cost,
        }
        cost_rows.append(row | printed._asdict() | totals)
        if trained_on == split:
            score_tables.append(pd.DataFrame(row | statistics.describe(tallies, SEVEN_POINTS)))
            log.info("%s, split %d: cost %.2f", experiment, split, printed.cost)
    pd.DataFrame(cost_rows).to_csv(costs, index=False)
    pd.concat(score_tables).to_csv(scores, index=False)


def dumont_sweeps(
    cohort: Path,
    splits: Path,
    searches: list[Path],
    roc: Path,
    sensitivity: Path,
    reading: str,
    bias_floor_ms: float,
) -> None:
    """Vary εP and εT on each test set, and each parameter in turn on the first training set."""
    found = {int(path.parent.name): read_json(path) for path in searches}
    curves = [
        curve.assign(split=split)
        for split, search in found.items()
        for curve in _roc_curves(read_set(cohort, splits, split, TEST), search)
    ]
    pd.concat(curves).to_csv(roc, index=False)

    training = read_set(cohort, splits, 1, TRAINING)
    profiles = []
    for parameter in SPACE:
        values = np.linspace(parameter.low, parameter.high, _SENSITIVITY_STEPS)
        table, tallies = _sweep(training, found[1], parameter.name, values)
        cost = dumont_cost(tallies, bias_floor_ms=bias_floor_ms, reading=reading).cost
        profiles.append(table.assign(cost=cost))
    pd.concat(profiles).to_csv(sensitivity, index=False)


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


def _roc_curves(test: TrainingSet, search: dict) -> Iterator[pd.DataFrame]:
    measures = (statistics.sensitivity, statistics.predictivity, statistics.detection_error)
    for parameter in SPACE:
        if parameter.name in _ROC_POINTS:
            values = np.arange(parameter.low, parameter.high + _ROC_STEP / 2, _ROC_STEP)
            table, tallies = _sweep(test, search, parameter.name, values)
            peak = SEVEN_POINTS.index(_ROC_POINTS[parameter.name])
            yield table.assign(**{m.__name__: m(tallies)[:, peak] for m in measures})


def _sweep(
    beats: TrainingSet, search: dict, name: str, values: np.ndarray
) -> tuple[pd.DataFrame, np.ndarray]:
    population = population_of(search["values"], {name: values})
    table = pd.DataFrame({"parameter": name, "value": values, "chosen": search["values"][name]})
    return table, tally_beats(beats, population, search["verify"])


def _test_tallies(cohort: Path, splits: Path, searches: list[Path]) -> _Scored:
    numbers = sorted({int(path.parent.name) for path in searches})
    tests = {split: read_set(cohort, splits, split, TEST) for split in numbers}
    for path in searches:
        found = read_json(path)
        for split, test in tests.items():
            (tallies,) = tally_beats(test, population_of(found["values"]), found["verify"])
            yield path.parent.parent.name, int(path.parent.name), split, tallies


def _untuned_tallies(cohort: Path, database: Path) -> _Scored:
    whole = TrainingSet.load(cohort)
    for name, values in UNTUNED.items():
        yield name, 0, 0, tally_beats(whole, population_of(values))[0]
    if (stored := ecgpuwave_tallies(database)) is not None:
        yield "ecgpuwave", 0, 0, stored
