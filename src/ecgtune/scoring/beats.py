"""Detected beats against reference beats."""

from typing import NamedTuple

import numpy as np

from ecgtune.scoring.matching import MATCH_MS, match

_EC57_LEARNING_S = 300


class Counts(NamedTuple):
    true: float
    false: float
    missed: float

    @property
    def sensitivity(self) -> float:
        return self.true / max(self.true + self.missed, 1)

    @property
    def predictivity(self) -> float:
        return self.true / max(self.true + self.false, 1)

    @property
    def f1(self) -> float:
        return 2 * self.true / max(2 * self.true + self.false + self.missed, 1)


def count_matches(
    reference: np.ndarray, found: np.ndarray, fs: float, within_ms: float = MATCH_MS
) -> Counts:
    true = int(np.count_nonzero(match(reference, found, within_ms * fs / 1000) >= 0))
    return Counts(true, len(found) - true, len(reference) - true)


def count_by_ec57(
    reference: np.ndarray, found: np.ndarray, fs: float, flutter: np.ndarray
) -> Counts:
    """Count as ANSI/AAMI EC57 does: without the first five minutes and ventricular flutter."""

    def counted(beats: np.ndarray) -> np.ndarray:
        fluttering = ((beats[:, None] >= flutter[:, 0]) & (beats[:, None] <= flutter[:, 1])).any(
            axis=1
        )
        return (beats >= _EC57_LEARNING_S * fs) & ~fluttering

    pairs = match(reference, found, MATCH_MS * fs / 1000)
    unmatched = np.delete(found, pairs[pairs >= 0])
    true = np.count_nonzero(counted(reference) & (pairs >= 0))
    return Counts(int(true), int(counted(unmatched).sum()), int(counted(reference).sum() - true))
