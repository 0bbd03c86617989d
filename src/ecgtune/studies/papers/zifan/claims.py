"""The paper's claims, with intervals over patients."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ecgtune.scoring import statistics
from ecgtune.studies.papers.zifan.published import TABLE_I
from ecgtune.studies.verdicts import Claim, Interval, mean_of, over_patients

# The paper says "comparable" and "a little bit higher". We allow a quarter more.
_MARGIN = 1.25
_NEARLY_SQUARE = (1.8, 2.2)


def judge(tallies: np.ndarray, patients: np.ndarray, times: pd.DataFrame) -> Iterator[Claim]:
    """`tallies` is record × mark, with the marks in the order of Table I."""

    def interval(statistic: Callable[[np.ndarray], float]) -> Interval:
        return over_patients(lambda rows: statistic(tallies[rows]), patients)

    _, _, own_sds, _, laguna_means, laguna_sds = np.abs(np.transpose([*TABLE_I.values()]))
    mean = interval(lambda some: np.abs(statistics.mean_error(some)).mean())
    yield Claim(
        "The mean error is comparable to Laguna's (at most 25% higher), over the nine marks",
        f"Laguna's averages {laguna_means.mean():.1f} ms",
        f"{mean:.1f} ms",
        mean.below(_MARGIN * laguna_means.mean()),
    )
    sd = interval(lambda some: statistics.record_sd(some).mean())
    yield Claim(
        "The SD is only a little (at most 25%) higher than Laguna's, over the nine marks",
        f"Laguna's averages {laguna_sds.mean():.1f} ms",
        f"{sd:.1f} ms",
        sd.below(_MARGIN * laguna_sds.mean()),
    )
    for k, mark in enumerate(TABLE_I):
        sd = interval(lambda some, k=k: statistics.record_sd(some[:, [k]])[0])  # type: ignore[misc]
        claim = f"The SD of {mark} is as in Table I (at most 25% higher)"
        yield Claim(claim, f"{own_sds[k]} ms", f"{sd:.1f} ms", sd.below(_MARGIN * own_sds[k]))
    # Times differ from run to run, so the figure stays in the one table that may.
    yield Claim(
        "The warping's time falls with the square of the compression (power {} to {})".format(
            *_NEARLY_SQUARE
        ),
        "power 2",
        "timed for each of several patients: see the table of powers",
        power_of(times, "warping_us").within(*_NEARLY_SQUARE),
    )


def power_of(times: pd.DataFrame, column: str) -> Interval:
    """Return the power of the compression by which a time falls, fitted for each patient."""
    return mean_of(
        [
            -np.polyfit(np.log(own["compression"]), np.log(own[column]), 1)[0]
            for _, own in times.groupby("record")
        ]
    )
