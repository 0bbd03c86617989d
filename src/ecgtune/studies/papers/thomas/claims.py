"""The paper's conclusions, with intervals from resampling patients."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ecgtune.studies.papers.thomas.intervals import METHODS
from ecgtune.studies.verdicts import Claim, Interval, all_of, over_patients

_STATED_SDS = {"pr": "27.3 to 5.8 ms", "qt": "16.3 to 8.8 ms"}
# The root mean squares of the published means and SDs.
_STATED_RMS = {"pr": "28.0 to 6.4 ms", "qrs": "13.4 to 9.9 ms", "qt": "8.1 to 8.9 ms"}


def judge(groups: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    for group, table in groups.items():
        beats = dict(iter(table.dropna(subset=list(METHODS)).groupby("interval")))
        for interval, stated in _STATED_RMS.items():
            ours, change = _fall(beats[interval], "ad_hoc", _rms)
            claim = f"Clustering beats the ad hoc method's RMS error of {interval.upper()}"
            yield Claim(f"{claim} ({group})", stated, ours, change.below(0))
        for interval, stated in _STATED_SDS.items():
            ours, change = _fall(beats[interval], "hmm_generic", np.std)
            claim = f"Clustering lowers the generic model's SD of {interval.upper()} errors"
            yield Claim(f"{claim} ({group})", stated, ours, change.below(0))
        means = [_mean_error(beats["qrs"], variant) for variant in ("hmm_generic", "hmm_cluster")]
        yield Claim(
            f"Both models measure the QRS too short ({group})",
            "-6.1 and -7.1 ms",
            "{:+.1f} and {:+.1f} ms".format(*means),
            all_of(mean.below(0) for mean in means),
        )


def _fall(beats: pd.DataFrame, other: str, measure: Callable) -> tuple[str, Interval]:
    """Describe how a measure of the errors changes from another variant to the clustered one."""
    before, after = _errors(beats, other), _errors(beats, "hmm_cluster")
    change = over_patients(lambda k: measure(after[k]) - measure(before[k]), beats["record"])
    return f"{measure(before):.1f} to {measure(after):.1f} ms; change {change:.1f}", change


def _mean_error(beats: pd.DataFrame, variant: str) -> Interval:
    errors = _errors(beats, variant)
    return over_patients(lambda rows: errors[rows].mean(), beats["record"])


def _errors(beats: pd.DataFrame, variant: str) -> np.ndarray:
    return (beats[variant] - beats["reference"]).to_numpy()


def _rms(errors: np.ndarray) -> float:
    return np.sqrt(np.mean(errors**2))
