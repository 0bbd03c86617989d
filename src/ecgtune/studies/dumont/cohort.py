"""The first two stages, baseline removal and Pan-Tompkins, run once over QTDB."""

from pathlib import Path

import numpy as np

from ecgtune.datasets import qtdb
from ecgtune.detectors import pan_tompkins
from ecgtune.dsp.baseline import remove_baseline
from ecgtune.tuning.training_set import DetectedLead, TrainingSet


def dumont_cohort(database: Path, cohort: Path) -> None:
    records = (
        (record.marks[0], [first_stages(lead) for lead in record.recording.signal.T])
        for record in qtdb.read(database)
    )
    TrainingSet.gather(records).save(cohort)


def first_stages(signal: np.ndarray) -> DetectedLead:
    beats = pan_tompkins.detect(signal)
    return remove_baseline(signal, beats), beats
