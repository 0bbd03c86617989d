"""Cross-validation over recordings: the folds, and whether a gain is more than chance."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

_FOLDS = 10
# Beside the first, whose model is the one that is kept. Each costs a search or a training.
_MOST_OTHER_FOLDS = 4
_LEVEL = 0.95
# A smaller gain can be real, but would not show in any table.
_LEAST_GAIN_MS = 0.1


class Fold(NamedTuple):
    training: list[int]
    test: list[int]


class Gain(NamedTuple):
    """How far the mean cost fell, in ms, and its 95% interval."""

    ms: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low > 0 and self.ms >= _LEAST_GAIN_MS


def folds_of(count: int, hold_out: float | None, seed: int) -> list[Fold]:
    """Test each recording once. With `hold_out`, the first fold tests that share of them."""
    order = np.random.default_rng(seed).permutation(count)
    if hold_out is None:
        tests = np.array_split(order, min(count, _FOLDS))
        most = count
    else:
        held = min(max(round(hold_out * count), 1), count - 1)
        # A fold that learnt from more than the first would flatter the model that is kept.
        most = count - held
        others = min(max(round(most / held), 1), _MOST_OTHER_FOLDS)
        tests = [order[:held], *np.array_split(order[held:], others)]
    return [
        Fold(sorted(order[~np.isin(order, test)][:most].tolist()), sorted(test.tolist()))
        for test in tests
    ]


def gain_of(before: np.ndarray, after: np.ndarray) -> Gain:
    """Compare each recording's costs, with Student's t for paired samples."""
    falls = before - after
    error = falls.std(ddof=1) / np.sqrt(len(falls))
    reach = stdtrit(len(falls) - 1, (1 + _LEVEL) / 2) * error
    return Gain(float(falls.mean()), float(falls.mean() - reach), float(falls.mean() + reach))
