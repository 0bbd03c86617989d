"""One variant of a method, trained on one set of patients."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from ecgtune.datasets import cinc, nstdb
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.detectors.registry import find_detector
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Annotated
from ecgtune.marks import FS
from ecgtune.methods import METHODS
from ecgtune.registry import imported
from ecgtune.studies.cross_validation.corpus import training_records

log = logging.getLogger(__name__)


def trial_training(
    corpora: list[Path],
    model: Path,
    training: str,
    settings: dict[str, Any],
    detector: str,
    nstdb_folder: Path | None = None,
    start: Path | None = None,
) -> None:
    """`training` is a fold to leave out, or any word for all. It goes on from `start`, if given."""
    examples = [
        example
        for corpus in corpora
        for record in training_records(corpus, training, settings["folds"], settings["seed"])
        for example in _examples(record, corpus.stem, detector)
    ]
    options = dict(settings["options"])
    patients = {example.patient for example in examples}
    log.info("training on %d leads of %d patients", len(examples), len(patients))
    if nstdb_folder:
        noises = nstdb.read_noises(nstdb_folder, nstdb.TRAINING_CHANNEL, FS)
        options["noises"] = list(noises.values())
    if start:
        options["start"] = Model.load(start)
        patients |= set(options["start"].provenance["patients"])
    trainer = imported(METHODS[settings["method"]].trainer)
    fitted = trainer.fit(examples, seed=settings["seed"], **options)
    origin = {"seed": settings["seed"], "patients": sorted(patients)}
    replace(fitted, provenance=fitted.provenance | origin).save(model)


def _examples(record: Annotated, database: str, detector: str) -> list[Example]:
    """A hand-held strip has no marks, and teaches only if its label says whether it has P waves."""
    has_p_waves = cinc.HAS_P_WAVES.get(record.notes[0]) if database == "cinc2017" else None
    if has_p_waves is None and not any(map(len, record.marks.values())):
        return []
    examples = examples_of(record, find_detector(detector))
    return [example._replace(database=database, has_p_waves=has_p_waves) for example in examples]
