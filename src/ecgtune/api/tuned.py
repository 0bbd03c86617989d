"""What `tune` returns."""

import os
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgtune.api.scores import Scores
from ecgtune.io.model_files import Model
from ecgtune.scoring.tally import CLOSE_MS

_COLUMNS = ["within_20ms_pct", "sensitivity_pct", "mean_ms", "pooled_sd_ms"]


@dataclass(frozen=True)
class Tuned:
    """A tuned model and its test, as `tune` returns them. See `tune` for an example.

    In the scores' `cost_ms`, every recording counts alike.

    Attributes
    ----------
    model
        What `delineate` takes as `params`.
    before
        The starting model's scores.
    after
        The scores of tuning: each recording's, by a model that was tuned without it.
    held_out
        The names of the recordings that `model` did not learn from. Where it learnt from all,
        all are listed, since the test held out each in turn.
    default
        The untuned default method's scores, if the start was another model.
    gain_ms
        How far the cost fell below that of the start or the default, whichever is better.
    gain_interval_ms
        The gain's 95% interval.
    kept_start
        Whether `model` marks just as the start does, because tuning did not beat it.
    """

    model: Model
    before: Scores
    after: Scores
    held_out: list[str]
    default: Scores | None = None
    gain_ms: float = np.nan
    gain_interval_ms: tuple[float, float] = (np.nan, np.nan)
    kept_start: bool = False

    @property
    def helped(self) -> bool:
        """Whether tuning clearly beat both its start and the default method."""
        is_unclear = self.kept_start or self.gain_interval_ms[0] <= 0
        return self.after.cost_ms < self.before.cost_ms and not is_unclear

    @property
    def conclusion(self) -> str:
        """What the test showed, and what to do about it, in words."""
        low, high = self.gain_interval_ms
        costs = f"mean error {self.before.cost_ms:.1f} ms before, {self.after.cost_ms:.1f} ms after"
        gain = f"a gain of {self.gain_ms:z.1f} ms (95% interval {low:z.1f} to {high:z.1f})"
        is_default_better = self.default is not None and self.default.cost_ms < self.before.cost_ms
        if self.default is not None:
            costs += f", {self.default.cost_ms:.1f} ms with the untuned default method"
            gain += " over the default" if is_default_better else " over the start"
        if self.helped:
            return f"helped: {costs}; {gain}"
        if self.gain_ms > 0 and not self.kept_start:
            return f"gave an unclear result: {costs}; {gain}; give more recordings to be sure"
        kept = "; the starting parameters are kept" if self.kept_start else ""
        advice = "if you expected a gain, give more recordings"
        if is_default_better:
            advice = "use the default method, or tune that"
        return f"did not help: {costs}; {gain}{kept}; {advice}"

    def comparison(self) -> pd.DataFrame:
        """Put the scores before and after side by side.

        Returns
        -------
        pandas.DataFrame
            A row for each mark, and for each interval that was given alone: the share within
            20 ms, the sensitivity, and the error's mean and SD.
        """
        table = pd.concat({"before": _rows(self.before), "after": _rows(self.after)}, axis=1)
        order = [(column, side) for column in _COLUMNS for side in ("before", "after")]
        return table.swaplevel(axis=1)[order]

    def save(self, path: str | os.PathLike) -> None:
        """Write the file that `params` and `--params` take.

        Parameters
        ----------
        path
            Where to write the JSON. A file that is there is replaced.

        Raises
        ------
        EcgtuneError
            If the file cannot be written.
        """
        self.model.save(path)


def _rows(scores: Scores) -> pd.DataFrame:
    table = scores.marks.set_index("mark")[_COLUMNS]
    # An interval that was given alone belongs to no beat.
    alone = scores.pairs[scores.pairs["beat"].isna()]
    for name, pairs in alone.groupby("interval"):
        errors = pairs["found_ms"] - pairs["reference_ms"]
        shares = 100 * (errors.abs() <= CLOSE_MS).mean(), 100 * errors.notna().mean()
        table.loc[name] = [*shares, errors.mean(), errors.std()]
    return table
