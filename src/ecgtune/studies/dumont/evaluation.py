"""Every set of parameters on every test set, by the best of two leads."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets import qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.splits import is_test_beat
from ecgtune.delineators.wavelet.delineator import mark_waves
from ecgtune.delineators.wavelet.parameters import SPACE, population_of
from ecgtune.marks import FS, P_PEAK, SEVEN_POINTS, T_PEAK
from ecgtune.scoring import statistics
from ecgtune.scoring.costs import dumont_cost
from ecgtune.scoring.tally import tally_population, tally_record
from ecgtune.studies.dumont import published
from ecgtune.studies.files import read_json
from ecgtune.tuning.training_set import TrainingSet

UNTUNED = {
    "Martínez's thresholds, Table II's windows": published.TABLE_II | published.MARTINEZ_THRESHOLDS,
    "Table II's values": published.TABLE_II,
}
_SENSITIVITY_STEPS = 21
_ROC_STEP = 0.01
_ROC_POINTS = {"p_exists": P_PEAK, "t_exists": T_PEAK}

# An experiment, the split that it trained on, the split that tests it, and the tallies.
_Scored = Iterator[tuple[str, int, int, np.ndarray]]


def dumont_evaluate(
    database: Path, cohort: Path, searches: list[Path], costs: Path, scores: Path, seed: int
) -> None:
    """Write the paper's cost for each pair of training and test set, and each mark's statistics.

    What needs no training is scored on all beats, and has split 0.
    """
    whole = TrainingSet.load(cohort)
    cost_rows, score_tables = [], []
    scored = chain(_test_tallies(whole, searches, seed), _untuned_tallies(whole, database))
    for experiment, trained_on, split, tallies in scored:
        parts = dumont_cost(tallies)
        row = {"experiment": experiment, "trained_on": trained_on, "split": split}
        cost_rows.append(row | parts._asdict() | {"cost": parts.cost})
        if trained_on == split:
            score_tables.append(pd.DataFrame(row | statistics.describe(tallies, SEVEN_POINTS)))
    pd.DataFrame(cost_rows).to_csv(costs, index=False)
    pd.concat(score_tables).to_csv(scores, index=False)


def dumont_sweeps(
    cohort: Path, search: Path, roc: Path, sensitivity: Path, seed: int, bias_floor_ms: float
) -> None:
    """Vary one parameter at a time around the first split's optimum."""
    whole, found = TrainingSet.load(cohort), read_json(search)
    is_test = is_test_beat(whole.targets.records, seed, 1)
    test, training = whole.subset(is_test), whole.subset(~is_test)

    def sweep(beats: TrainingSet, name: str, values: np.ndarray) -> tuple[dict, np.ndarray]:
        population = population_of(found["values"], {name: values})
        columns = {"parameter": name, "value": values, "chosen": found["values"][name]}
        return columns, _tally(beats, population, found["verify"])

    curves, profiles = [], []
    for parameter in SPACE:
        if parameter.name in _ROC_POINTS:
            values = np.arange(parameter.low, parameter.high + _ROC_STEP / 2, _ROC_STEP)
            columns, tallies = sweep(test, parameter.name, values)
            peak = SEVEN_POINTS.index(_ROC_POINTS[parameter.name])
            for measure in (
                statistics.sensitivity,
                statistics.predictivity,
                statistics.detection_error,
            ):
                columns[measure.__name__] = measure(tallies)[:, peak]
            curves.append(pd.DataFrame(columns))
        values = np.linspace(parameter.low, parameter.high, _SENSITIVITY_STEPS)
        columns, tallies = sweep(training, parameter.name, values)
        cost = dumont_cost(tallies, bias_floor_ms=bias_floor_ms).cost
        profiles.append(pd.DataFrame(columns | {"cost": cost}))
    pd.concat(curves).to_csv(roc, index=False)
    pd.concat(profiles).to_csv(sensitivity, index=False)


def ecgpuwave_tallies(database: Path) -> np.ndarray | None:
    """Score ecgpuwave's stored marks, if there are any. Either peak of a biphasic T may count."""
    tallies = []
    for path in record_paths(database):
        stored = [
            qtdb.stored_marks(path, a, last) for a in ("pu0", "pu1") for last in (False, True)
        ]
        reference = qtdb.stored_marks(path, "q1c")
        if reference is not None and (leads := [marks for marks in stored if marks is not None]):
            tallies.append(tally_record(reference, leads, FS, SEVEN_POINTS))
    return np.stack(tallies) if tallies else None


def _tally(beats: TrainingSet, population: np.ndarray, verify: bool) -> np.ndarray:
    return tally_population(mark_waves(beats.lead, population, verify), beats.targets, SEVEN_POINTS)


def _test_tallies(whole: TrainingSet, searches: list[Path], seed: int) -> _Scored:
    splits = sorted({int(path.parent.name) for path in searches})
    tests = {
        split: whole.subset(is_test_beat(whole.targets.records, seed, split)) for split in splits
    }
    for path in searches:
        found = read_json(path)
        for split, test in tests.items():
            (tallies,) = _tally(test, population_of(found["values"]), found["verify"])
            yield path.parent.parent.name, int(path.parent.name), split, tallies


def _untuned_tallies(whole: TrainingSet, database: Path) -> _Scored:
    for name, values in UNTUNED.items():
        yield name, 0, 0, _tally(whole, population_of(values), verify=True)[0]
    if (stored := ecgpuwave_tallies(database)) is not None:
        yield "ecgpuwave", 0, 0, stored
