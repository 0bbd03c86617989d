"""Statistics from tallies whose last two axes are record × point."""

from collections.abc import Sequence

import numpy as np

from ecgtune.marks import MARKS


def ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """Divide, giving NaN where there is nothing to count."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def total(tallies: np.ndarray, field: str) -> np.ndarray:
    return tallies[field].sum(axis=-2)


def sensitivity(tallies: np.ndarray) -> np.ndarray:
    return ratio(total(tallies, "found"), total(tallies, "annotated"))


def predictivity(tallies: np.ndarray) -> np.ndarray:
    """Return Dumont's "specificity": a wave is false on an annotated beat that has none."""
    return ratio(total(tallies, "found"), total(tallies, "found") + total(tallies, "false"))


def detection_error(tallies: np.ndarray) -> np.ndarray:
    """Return Perr, the distance from perfect sensitivity and predictivity."""
    return np.hypot(1 - sensitivity(tallies), 1 - predictivity(tallies))


def mean_error(tallies: np.ndarray) -> np.ndarray:
    return ratio(total(tallies, "error"), total(tallies, "found"))


def record_sd(tallies: np.ndarray) -> np.ndarray:
    """Return the mean of the records' SDs, weighted by their beats (Dumont's equation 2)."""
    weights = np.where(tallies["found"] > 1, tallies["found"], 0)
    sds = np.nan_to_num(_sd(tallies["found"], tallies["error"], tallies["squared"]))
    return ratio((weights * sds).sum(axis=-2), weights.sum(axis=-2))


def pooled_sd(tallies: np.ndarray) -> np.ndarray:
    return _sd(total(tallies, "found"), total(tallies, "error"), total(tallies, "squared"))


def close_share(tallies: np.ndarray) -> np.ndarray:
    """Return the share of annotated marks found within 20 ms."""
    return ratio(total(tallies, "close"), total(tallies, "annotated"))


def describe(tallies: np.ndarray, points: Sequence[int]) -> dict[str, Sequence | np.ndarray]:
    """Return the columns of a table with a row for each point."""
    return {
        "mark": [MARKS[point] for point in points],
        "annotated": total(tallies, "annotated").astype(int),
        "sensitivity_pct": 100 * sensitivity(tallies),
        "predictivity_pct": 100 * predictivity(tallies),
        "mean_ms": mean_error(tallies),
        "record_sd_ms": record_sd(tallies),
        "pooled_sd_ms": pooled_sd(tallies),
        "within_20ms_pct": 100 * close_share(tallies),
    }


def _sd(count: np.ndarray, summed: np.ndarray, squared: np.ndarray) -> np.ndarray:
    return np.sqrt(ratio(squared - ratio(summed**2, count), count - 1).clip(min=0))
