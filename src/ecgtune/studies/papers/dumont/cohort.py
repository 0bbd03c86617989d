"""The first two stages, baseline removal and Pan-Tompkins, run once over QTDB."""

import logging
from pathlib import Path

import numpy as np

from ecgtune.datasets import qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors import pan_tompkins
from ecgtune.dsp.baseline import remove_baseline
from ecgtune.training.training_set import DetectedLead, TrainingSet

log = logging.getLogger(__name__)


def dumont_cohort(database: Path, cohort: Path) -> None:
    records = (
        (record.marks[0], [first_stages(lead) for lead in record.recording.signal.T])
        for record in qtdb.read(database)
    )
    gathered = TrainingSet.gather(records)
    names = np.array([path.name for path in record_paths(database)])
    gathered.save(cohort, record_of_beat=names[gathered.targets.records])
    log.info("%d annotated beats in %d records", len(gathered.targets.marks), len(names))


def first_stages(signal: np.ndarray) -> DetectedLead:
    beats = pan_tompkins.detect(signal)
    return remove_baseline(signal, beats), beats
