"""The splits into training and test subrecords: drawn once, and read by every later step."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets.qtdb import patient_of
from ecgtune.errors import EcgtuneError
from ecgtune.io.array_files import read_entries
from ecgtune.training.training_set import FILE_KIND, TrainingSet

SUBRECORDS = 3
TEST_SHARE = 1 / 3
TRAINING, TEST = "training", "test"

log = logging.getLogger(__name__)


def dumont_splits(
    cohort: Path, splits: Path, number: int, seed: int, split_by: str = "subrecord"
) -> None:
    """Draw a third of the subrecords for testing, as the paper does, or a third of the patients."""
    subrecords = _subrecords(cohort).drop_duplicates(ignore_index=True)
    units = np.arange(len(subrecords))
    if split_by == "patient":
        units, _ = pd.factorize(subrecords["record"].map(patient_of))
    count = units.max() + 1
    tables = []
    for split in range(1, number + 1):
        order = np.random.default_rng([seed, split]).permutation(count)
        is_test = np.isin(units, order[: round(count * TEST_SHARE)])
        tables.append(subrecords.assign(split=split, set=np.where(is_test, TEST, TRAINING)))
    pd.concat(tables)[["split", "record", "subrecord", "set"]].to_csv(splits, index=False)
    log.info("drew %d splits of %d %ss", number, count, split_by)


def read_set(cohort: Path, splits: Path, split: int, name: str) -> TrainingSet:
    """Return the annotated beats of one split's `TRAINING` or `TEST` set."""
    table = pd.read_csv(splits, dtype={"record": str})
    rows = table.loc[(table["split"] == split) & (table["set"] == name), ["record", "subrecord"]]
    chosen = pd.MultiIndex.from_frame(_subrecords(cohort)).isin(pd.MultiIndex.from_frame(rows))
    if not chosen.any():
        raise EcgtuneError(f"{splits} gives split {split} no {name} beats")
    return TrainingSet.load(cohort).subset(chosen)


def thirds(records: np.ndarray) -> np.ndarray:
    """Return which third of its record's annotated beats each beat is in, counted from 1."""
    _, first, index, sizes = np.unique(
        records, return_index=True, return_inverse=True, return_counts=True
    )
    rank = np.arange(len(records)) - first[index]
    return rank * SUBRECORDS // sizes[index] + 1


def _subrecords(cohort: Path) -> pd.DataFrame:
    (entry,) = read_entries(cohort, FILE_KIND)
    records = entry["record_of_beat"]
    return pd.DataFrame({"record": records, "subrecord": thirds(records)})
