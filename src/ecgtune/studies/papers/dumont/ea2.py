"""EA2: the 11 parameters of the T wave, with the S waves of EA1's best individual."""

from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.delineators.wavelet.lead import blank_marks
from ecgtune.delineators.wavelet.parameters import T_WAVE, population_of
from ecgtune.delineators.wavelet.qrs import mark_qrs
from ecgtune.delineators.wavelet.t_wave import mark_t_waves
from ecgtune.marks import T_OFF, T_PEAK
from ecgtune.studies.json_files import read_json, write_json
from ecgtune.studies.papers.dumont.splits import TRAINING, read_set
from ecgtune.studies.papers.dumont.stage import Stage

POINTS = (T_PEAK, T_OFF)


def dumont_ea2(
    cohort: Path, splits: Path, ea1: Path, search: Path, settings: dict[str, Any], split: str
) -> None:
    stage = Stage(**settings)
    training = read_set(cohort, splits, int(split), TRAINING)
    earlier = stage.fixed | read_json(ea1)["best"]
    complexes = blank_marks(training.lead, 1)
    mark_qrs(training.lead, population_of(earlier), complexes)

    def mark(population: np.ndarray) -> np.ndarray:
        marks = complexes.repeat(len(population), axis=1)
        mark_t_waves(training.lead, population, marks, stage.verify)
        return marks

    found = stage.search(mark, training, T_WAVE, POINTS, (2, int(split)))
    write_json(found | {"values": earlier | found["best"]}, search)
