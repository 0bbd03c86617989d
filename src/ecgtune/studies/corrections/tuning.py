"""Tuning on some of RDB's ECGs, as if a user had corrected them, and scoring on other patients."""

import logging
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.api.scores import score_leads
from ecgtune.api.tuner import tune
from ecgtune.datasets.numbering import is_held_out
from ecgtune.delineators.measuring import finished_marks
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.errors import EcgtuneError, EcgtuneWarning
from ecgtune.io.model_files import Model, shipped
from ecgtune.io.recording import Annotated
from ecgtune.studies.cross_validation.corpus import read_corpus

UNTUNED, TUNED, DEFAULT = "before tuning", "tuned", "the default U-Net"

log = logging.getLogger(__name__)


def corrections_tuning(
    corpus: Path, start: Path, scores: Path, counts: list[int], users: int, leads: list[str],
    evaluations: int,
) -> None:  # fmt: skip
    """Each user draws other ECGs, and corrects more and more of them."""
    records = [_with_marks_of(record, leads) for record in read_corpus(corpus)]
    pool = [record for record in records if not is_held_out(record.patient)]
    if max(counts) > len(pool):
        raise EcgtuneError(f"only {len(pool)} ECGs can be corrected; lower corrections.counts")
    test = [e for record in records if is_held_out(record.patient) for e in examples_of(record)]
    untuned = Model.load(start)
    rows = [
        {"model": UNTUNED, **_scored(test, untuned)},
        {"model": DEFAULT, **_scored(test, shipped("unet"))},
    ]
    for user in range(users):
        drawn = [pool[k] for k in np.random.default_rng(user).permutation(len(pool))]
        for count in counts:
            with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
                tuned = tune(drawn[:count], params=untuned, seed=user, evaluations=evaluations)
            rows.append({"model": TUNED, "corrected": count, **_scored(test, tuned.model)})
            log.info("%s", rows[-1])
    pd.DataFrame(rows).to_csv(scores, index=False)


def _with_marks_of(record: Annotated, leads: list[str]) -> Annotated:
    names = record.recording.leads
    return replace(record, marks={k: own for k, own in record.marks.items() if names[k] in leads})


def _scored(examples: Sequence[Example], model: Model) -> dict[str, float]:
    scores = score_leads(
        (e.lead.clean.to_input(e.marks), finished_marks(e.lead, model), e.lead.clean.fs)
        for e in examples
    )
    close = np.average(scores.marks["within_20ms_pct"], weights=scores.marks["annotated"])
    return {"cost_ms": scores.cost_ms, "within_20ms_pct": float(close)}
