"""The study's raw results, read back for its tables, claims and figures."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.delineators.wavelet.parameters import SPACE
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont import published

PARTS = ["detection", "bias", "spread", "cost", "bias_averaged", "cost_averaged"]
# The cost leaves out T onset, so ξTon has next to no effect on it.
EFFECTIVE = [name for name in SPACE.names if name != "t_onset"]
_OWN_TEST_SET = "split > 0 and split == trained_on"


@dataclass(frozen=True)
class Results:
    costs: pd.DataFrame
    scores: pd.DataFrame
    roc: pd.DataFrame
    values: pd.DataFrame
    training_costs: pd.DataFrame
    patient_costs: pd.DataFrame
    profiles: pd.DataFrame

    @classmethod
    def read(
        cls, costs: Path, scores: Path, roc: Path, searches: list[Path], convergence: list[Path],
        patient_costs: Path, profiles: Path,
    ) -> "Results":  # fmt: skip
        found = {
            (p.parent.parent.name, int(p.parent.name)): read_json(p)["values"] for p in searches
        }
        values = pd.DataFrame.from_dict(found, orient="index")[list(SPACE.names)].sort_index()
        curves = [
            (int(path.stem), run, generation["evaluations"], generation["best_cost"])
            for path in convergence
            for run, search in enumerate(read_json(path))
            for generation in search["history"]
        ]
        return cls(
            pd.read_csv(costs),
            with_detection_error(pd.read_csv(scores)),
            pd.read_csv(roc),
            values,
            pd.DataFrame(curves, columns=["individuals", "run", "evaluations", "cost"]),
            pd.read_csv(patient_costs),
            pd.read_csv(profiles),
        )

    @property
    def test_costs(self) -> pd.DataFrame:
        return self.costs.query(_OWN_TEST_SET)

    @property
    def test_costs_by(self) -> dict[str, pd.DataFrame]:
        """Return the test costs for each way of splitting."""
        return {"subrecord": self.test_costs, "patient": self.patient_costs.query(_OWN_TEST_SET)}

    @property
    def test_scores(self) -> pd.DataFrame:
        return self.scores.query("split > 0")

    @property
    def experiments(self) -> list[str]:
        """Return those that search."""
        names = self.test_costs["experiment"].unique()
        return [name for name in names if name not in published.UNSEARCHED]

    def from_table2(self, experiment: str) -> pd.DataFrame:
        """Return each split's values as distances from Table II's means, in its SDs."""
        means, sds, _ = np.transpose([published.PARAMETERS[name] for name in SPACE.names])
        return (self.values.loc[experiment] - means) / sds

    def extreme_splits(self, experiment: str) -> dict[str, int]:
        costs = self.test_costs[self.test_costs["experiment"] == experiment].set_index("split")
        return {"best": costs["cost"].idxmin(), "worst": costs["cost"].idxmax()}

    def crossed(self, experiment: str, fixed: str, split: int) -> pd.DataFrame:
        """Return an experiment's costs with one split `fixed`: "trained_on" or "split"."""
        return self.costs[(self.costs["experiment"] == experiment) & (self.costs[fixed] == split)]


def with_detection_error(scores: pd.DataFrame) -> pd.DataFrame:
    """Add Perr. The literature gives no predictivity for the QRS, which counts as perfect."""
    misses, false = 100 - scores["sensitivity_pct"], 100 - scores["predictivity_pct"].fillna(100)
    return scores.assign(detection_error=np.hypot(misses, false) / 100)
