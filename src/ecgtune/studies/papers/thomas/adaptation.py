"""The paper's proposal of adapting to one subject. This uses that subject's own annotations."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgtune.delineators.hmm.method import delineate
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.detectors.registry import find_detector
from ecgtune.io.model_files import Model
from ecgtune.marks import FS, no_marks
from ecgtune.scoring.tally import pair_beats
from ecgtune.studies.cross_validation.corpus import folds_of, read_corpus
from ecgtune.studies.cross_validation.predictions import write_predictions
from ecgtune.training.hmm import PAPER_STATES
from ecgtune.training.hmm_waves import Chain, Complex, annotated_complexes, join, train_beat


def thomas_adaptation(
    corpus: Path, models: list[Path], predictions: Path, folds: int, seed: int, detector: str
) -> None:
    """`models` are the generic ones of each fold, which give the scales."""
    records = read_corpus(corpus)
    fold_of = folds_of(records, folds, seed)
    by_record = [examples_of(record, find_detector(detector)) for record in records]
    by_lead = list(zip(*by_record, strict=True))

    def leads() -> Iterator[tuple[str, int, np.ndarray]]:
        for path in models:
            scales = Model.load(path).arrays["scales"].tolist()
            for k, examples in enumerate(by_lead):
                test = [e for e in examples if fold_of[e.patient] == int(path.stem)]
                training = [e for e in examples if fold_of[e.patient] != int(path.stem)]
                generic = train_beat(
                    [c for e in training for c in _with_p(e, scales)], PAPER_STATES
                )
                yield from ((e.record, k, _adapted_marks(e, generic, scales)) for e in test)

    write_predictions(leads(), predictions)


def _with_p(example: Example, scales: list[int]) -> list[Complex]:
    return [beat for beat in annotated_complexes(example, scales) if beat.has_p]


def _adapted_marks(example: Example, generic: list[Chain], scales: list[int]) -> np.ndarray:
    """Mark the even beats with a model adapted on the odd ones, and the other way round."""
    lead = example.lead
    marks, parity = no_marks(len(lead.beats)), pair_beats(example.marks, lead.beats, FS) % 2
    for side in (0, 1) if len(lead.beats) else ():
        others = _with_p(example._replace(marks=example.marks[parity != side]), scales)
        adapted = join([train_beat(others, PAPER_STATES, generic, 2, 0)], [0])
        marks[side::2] = delineate(lead, adapted, scales)[side::2]
    return np.rint(lead.clean.to_input(marks))
