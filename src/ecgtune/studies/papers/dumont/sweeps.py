"""What happens as one parameter is varied, with the others at their tuned values."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.delineators.wavelet.parameters import SPACE, population_of
from ecgtune.marks import P_PEAK, SEVEN_POINTS, T_PEAK
from ecgtune.scoring import statistics
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont.evaluation import tally_beats
from ecgtune.studies.papers.dumont.splits import TEST, TRAINING, read_set
from ecgtune.studies.papers.dumont.stage import Stage
from ecgtune.training.training_set import TrainingSet

_PROFILE_STEPS = 21
_ROC_STEP = 0.01
_ROC_POINTS = {"p_exists": P_PEAK, "t_exists": T_PEAK}


def dumont_sweeps(
    cohort: Path,
    splits: Path,
    searches: list[Path],
    roc: Path,
    sensitivity: Path,
    settings: dict[str, Any],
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
    pd.concat(_profiles(training, found[1], Stage(**settings))).to_csv(sensitivity, index=False)


def dumont_profiles(
    cohort: Path, splits: Path, searches: list[Path], profiles: Path, settings: dict[str, Any]
) -> None:
    """Vary each parameter in turn on each test set."""
    tables = []
    for path in searches:
        split = int(path.parent.name)
        test = read_set(cohort, splits, split, TEST)
        tables += [
            t.assign(split=split) for t in _profiles(test, read_json(path), Stage(**settings))
        ]
    pd.concat(tables).to_csv(profiles, index=False)


def _profiles(beats: TrainingSet, search: dict, stage: Stage) -> Iterator[pd.DataFrame]:
    for parameter in SPACE:
        values = np.linspace(parameter.low, parameter.high, _PROFILE_STEPS)
        table, tallies = _sweep(beats, search, parameter.name, values)
        yield table.assign(cost=stage.cost(tallies))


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
