"""Seeded splits into training and test data."""

from collections.abc import Iterable

import numpy as np

SUBRECORDS = 3


def subrecords(records: np.ndarray) -> np.ndarray:
    """Return each annotated beat's subrecord: a third of its record's beats, in order."""
    _, first, index, sizes = np.unique(records, True, True, True)
    rank = np.arange(len(records)) - first[index]
    return index * SUBRECORDS + rank * SUBRECORDS // sizes[index]


def is_test_beat(records: np.ndarray, seed: int, split: int) -> np.ndarray:
    """Draw a third of all subrecords for testing. As in Dumont et al., patients fall on both sides."""
    parts = subrecords(records)
    distinct = np.unique(parts)
    drawn = np.random.default_rng([seed, split]).permutation(distinct)
    return np.isin(parts, drawn[: len(distinct) // SUBRECORDS])


def patient_folds(patients: Iterable[str], folds: int, seed: int) -> dict[str, int]:
    """Deal the patients at random into folds numbered from 1."""
    shuffled = np.random.default_rng(seed).permutation(sorted(set(patients)))
    return {str(patient): k % folds + 1 for k, patient in enumerate(shuffled)}
