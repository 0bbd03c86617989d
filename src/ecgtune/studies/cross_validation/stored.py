"""The marks that come with QTDB: ecgpuwave's, and the second cardiologist's."""

from pathlib import Path

from ecgtune.datasets import qtdb
from ecgtune.marks import no_marks
from ecgtune.studies.cross_validation.corpus import read_corpus, start_of
from ecgtune.studies.cross_validation.predictions import write_predictions

_ANNOTATORS = {"ecgpuwave": ("pu0", "pu1"), "second_cardiologist": ("q2c", "q2c")}


def trial_stored(database: Path, corpus: Path, predictions: Path, stored: str) -> None:
    leads = []
    for record in read_corpus(corpus):
        for k, annotator in enumerate(_ANNOTATORS[stored]):
            marks = qtdb.stored_marks(database / record.recording.name, annotator)
            leads.append(
                (
                    record.recording.name,
                    k,
                    no_marks(0) if marks is None else marks - start_of(record),
                )
            )
    write_predictions(leads, predictions)
