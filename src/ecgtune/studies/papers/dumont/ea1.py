"""EA1: the 19 parameters of the P wave and the QRS complex."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.delineators.wavelet.lead import blank_marks
from ecgtune.delineators.wavelet.p_wave import mark_p_waves
from ecgtune.delineators.wavelet.parameters import P_AND_QRS
from ecgtune.delineators.wavelet.qrs import mark_qrs
from ecgtune.marks import P_OFF, P_ON, P_PEAK, QRS_OFF, QRS_ON
from ecgtune.studies.json_files import write_json
from ecgtune.studies.papers.dumont.splits import TRAINING, read_set
from ecgtune.studies.papers.dumont.stage import Stage
from ecgtune.training.training_set import TrainingSet

POINTS = (P_ON, P_PEAK, P_OFF, QRS_ON, QRS_OFF)


def dumont_ea1(
    cohort: Path, splits: Path, search: Path, settings: dict[str, Any], split: str
) -> None:
    training = read_set(cohort, splits, int(split), TRAINING)
    write_json(_search(Stage(**settings), training, (1, int(split))), search)


def dumont_convergence(
    cohort: Path,
    splits: Path,
    searches: Path,
    settings: dict[str, Any],
    individuals: str,
    runs: int,
) -> None:
    """Repeat EA1 on the first training set with one size of population."""
    stage, size = Stage(**settings), int(individuals)
    stage = replace(stage, evolution=stage.evolution | {"individuals": size}, cmaes=None)
    training = read_set(cohort, splits, 1, TRAINING)
    write_json([_search(stage, training, (3, size, run)) for run in range(runs)], searches)


def _search(stage: Stage, training: TrainingSet, run: tuple[int, ...]) -> dict[str, Any]:
    def mark(population: np.ndarray) -> np.ndarray:
        marks = blank_marks(training.lead, len(population))
        mark_qrs(training.lead, population, marks)
        mark_p_waves(training.lead, population, marks, stage.verify)
        return marks

    return stage.search(mark, training, P_AND_QRS, POINTS, run)
