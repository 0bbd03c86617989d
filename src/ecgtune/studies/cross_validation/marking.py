"""A variant's marks for every record, each from a model that has not seen that patient."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgtune.delineators.confidence import FEATURES
from ecgtune.delineators.measuring import marks_and_features
from ecgtune.delineators.prepared import PreparedLead, examples_of
from ecgtune.delineators.quality import signal_quality
from ecgtune.detectors.registry import find_detector
from ecgtune.io.model_files import Model
from ecgtune.studies.cross_validation.corpus import folds_of, read_corpus
from ecgtune.studies.cross_validation.predictions import write_predictions


def trial_marking(
    corpora: list[Path],
    models: list[Path],
    predictions: Path,
    folds: int,
    seed: int,
    detector: str,
) -> None:
    """Beside the marks, write what confidence is judged by, and the signal's quality."""
    own = {path.stem: Model.load(path) for path in models}

    def leads() -> Iterator[tuple[str, int, np.ndarray]]:
        for corpus in map(read_corpus, corpora):
            fold_of = folds_of(corpus, folds, seed)
            for record in corpus:
                model = _unseen(own, record.patient, fold_of[record.patient])
                for k, example in enumerate(examples_of(record, find_detector(detector))):
                    yield record.recording.name, k, _columns(example.lead, model)

    write_predictions(leads(), predictions, (*FEATURES, "quality"))


def _columns(lead: PreparedLead, model: Model) -> np.ndarray:
    return np.column_stack([*marks_and_features(lead, model), signal_quality(lead)])


def _unseen(models: dict[str, Model], patient: str, fold: int) -> Model:
    """Prefer the model of the patient's own fold."""
    for name in sorted(models, key=lambda name: name != str(fold)):
        if patient not in models[name].provenance["patients"]:
            return models[name]
    raise ValueError(f"every model has trained on {patient}")
