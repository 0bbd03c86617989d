"""`tune` as a user would run it: on LUDB, starting from the parameters that were tuned on QTDB."""

import warnings
from pathlib import Path

from ecgtune.api.tuner import tune
from ecgtune.errors import EcgtuneWarning
from ecgtune.studies.cross_validation.corpus import read_corpus


def benchmark_tuning(corpus: Path, start: Path, comparison: Path) -> None:
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        table = tune(read_corpus(corpus), params=start).comparison()
    table.set_axis([" ".join(column) for column in table.columns], axis=1).to_csv(comparison)
