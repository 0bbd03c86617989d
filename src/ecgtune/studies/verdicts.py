"""Whether a claim holds: yes or no where a 95% interval lies on one side of it, and else unclear."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

_LEVEL = 0.95
_RESAMPLES = 2000

# None is "unclear".
Verdict = bool | None


class Interval(NamedTuple):
    """An estimate and its 95% interval, which is unbounded if there are too few values."""

    value: float
    low: float = -np.inf
    high: float = np.inf

    def __format__(self, spec: str) -> str:
        if not np.isfinite([self.low, self.high]).all():
            return f"{self.value:{spec}} (too few for an interval)"
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})"

    def below(self, limit: float) -> Verdict:
        return True if self.high < limit else False if self.low >= limit else None

    def above(self, limit: float) -> Verdict:
        return True if self.low > limit else False if self.high <= limit else None

    def within(self, low: float, high: float) -> Verdict:
        return all_of([self.above(low), self.below(high)])


class Claim(NamedTuple):
    """A paper's claim, what was measured, and whether it held."""

    claim: str
    stated: str
    ours: str
    held: Verdict


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    rows = [(*claim[:-1], word_for(claim.held)) for claim in claims]
    return pd.DataFrame(rows, columns=Claim._fields)


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    found = list(verdicts)
    return False if False in found else None if None in found or not found else True


def word_for(verdict: Verdict) -> str:
    return "unclear" if verdict is None else "yes" if verdict else "no"


def mean_of(values: ArrayLike) -> Interval:
    """Student's interval. On paired differences, it is the paired t-test."""
    known = _known(values)
    if len(known) < 2:
        return Interval(known[0] if len(known) else np.nan)
    half = stats.t.ppf((1 + _LEVEL) / 2, len(known) - 1) * known.std(ddof=1) / len(known) ** 0.5
    return Interval(*map(float, known.mean() + np.array([0, -half, half])))


def mean_over_splits(values: ArrayLike, test_share: float) -> Interval:
    """Student's interval, widened because random splits share their data (Nadeau and Bengio 2003)."""
    mean, low, high = mean_of(values)
    widening = (1 + len(_known(values)) * test_share / (1 - test_share)) ** 0.5
    return Interval(mean, mean + widening * (low - mean), mean + widening * (high - mean))


def median_of(values: ArrayLike) -> Interval:
    """The sign test's interval, which needs six values."""
    known = np.sort(_known(values))
    rank = int(stats.binom.ppf((1 - _LEVEL) / 2, len(known), 0.5))
    median = float(np.median(known)) if len(known) else np.nan
    return (
        Interval(median, float(known[rank - 1]), float(known[-rank])) if rank else Interval(median)
    )


def difference_of(first: ArrayLike, second: ArrayLike) -> Interval:
    """Welch's interval for the first group's mean minus the second's."""
    groups = [_known(first), _known(second)]
    value = float(groups[0].mean() - groups[1].mean())
    if min(map(len, groups)) < 2:
        return Interval(value)
    return Interval(
        value, *map(float, stats.ttest_ind(*groups, equal_var=False).confidence_interval(_LEVEL))
    )


def over_patients(statistic: Callable[[np.ndarray], float], patients: ArrayLike) -> Interval:
    """Resample whole patients. `patients` labels each row, and `statistic` takes row numbers."""
    labels = np.asarray(patients)
    rows = [np.flatnonzero(labels == name) for name in np.unique(labels)]
    if len(rows) < 2:
        return Interval(float(statistic(rows[0])) if rows else np.nan)
    draws = np.random.default_rng(0).integers(len(rows), size=(_RESAMPLES, len(rows)))
    values = [statistic(np.concatenate([rows[k] for k in draw])) for draw in draws]
    ends = np.nanquantile(values, [(1 - _LEVEL) / 2, (1 + _LEVEL) / 2])
    return Interval(float(statistic(np.arange(len(labels)))), *map(float, ends))


def _known(values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, float)
    return array[~np.isnan(array)]
