"""The paper's thesis: each search against the hand-set values, on the same test sets."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ecgtune.studies.papers.dumont.results import PARTS
from ecgtune.studies.papers.dumont.splits import TEST_SHARE
from ecgtune.studies.verdicts import Claim, mean_of, mean_over_splits

HAND_SET = "hand_set"
WITHIN = "within_20ms_pct"
_COSTS = {"cost": "the printed cost", "cost_averaged": "the averaged cost"}
_SEARCHES = {"paper": "", "improved": " with our own search"}
# A way of splitting, an experiment, and the cost by which the claim is judged.
_CLAIMS = (
    ("subrecord", "paper", "cost"),
    ("subrecord", "paper", "cost_averaged"),
    ("subrecord", "improved", "cost_averaged"),
    ("patient", "paper", "cost_averaged"),
    ("patient", "improved", "cost_averaged"),
)
_VALUES = {
    HAND_SET: "Set by hand, with no search",
    "paper": "Found by the paper's search, as we repeat it",
    "improved": "Found by our own search",
    "table2": "Copied from the paper's Table II",
}


def paired(costs: pd.DataFrame, experiment: str, measure: str) -> pd.DataFrame:
    """Return `hand_set`, `tuned` and `gain` for each split. A positive gain is an improvement."""
    table = costs.pivot(index="split", columns="experiment", values=measure)
    before, after = table[HAND_SET], table[experiment]
    gain = after - before if measure == WITHIN else before - after
    return pd.DataFrame({HAND_SET: before, "tuned": after, "gain": gain})


def gains_table(costs_by: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for split_by, costs in costs_by.items():
        for experiment in costs["experiment"].unique():
            for measure in (*PARTS, WITHIN) if experiment != HAND_SET else ():
                pairs = paired(costs, experiment, measure)
                _, low, high = mean_of(pairs["gain"])
                about = {"experiment": experiment, "split_by": split_by, "measure": measure}
                test = {"low": low, "high": high, "better_splits": (pairs["gain"] > 0).sum()}
                rows.append(about | pairs.mean().to_dict() | test)
    return pd.DataFrame(rows)


def thesis(costs_by: Mapping[str, pd.DataFrame]) -> Iterator[Claim]:
    """By patient the claim is about people in general, so its interval allows for shared patients."""
    for split_by, experiment, measure in _CLAIMS:
        if experiment not in set(costs_by[split_by]["experiment"]):
            continue
        pairs = paired(costs_by[split_by], experiment, measure)
        is_new = split_by == "patient"
        gain = mean_over_splits(pairs["gain"], TEST_SHARE) if is_new else mean_of(pairs["gain"])
        where = " on new patients" if is_new else ""
        yield Claim(
            f"Tuning beats hand-set values{where}{_SEARCHES[experiment]}, by {_COSTS[measure]}",
            "not in the paper"
            if is_new or experiment != "paper"
            else "7.7% under the best earlier methods",
            f"{pairs[HAND_SET].mean():.2f} to {pairs['tuned'].mean():.2f}; gain {gain:.2f}; "
            f"better in {_wins(pairs)} splits",
            gain.above(0),
        )


def headline(costs_by: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the main figures in words that need no other page."""
    rows = []
    for split_by, costs in costs_by.items():
        means = costs.groupby("experiment")[[*PARTS, WITHIN]].mean()
        for experiment, label in _VALUES.items():
            # Table II was tuned on all patients, so none is new to it.
            if experiment not in means.index or (split_by, experiment) == ("patient", "table2"):
                continue
            wins = _wins(paired(costs, experiment, "cost_averaged"))
            rows.append({
                "test patients": "new" if split_by == "patient" else "also in training",
                "parameter values": label,
                "spread": means.loc[experiment, "spread"],
                "cost": means.loc[experiment, "cost_averaged"],
                "marks within 20 ms, %": round(means.loc[experiment, WITHIN], 1),
                "costs less than by hand in": "" if experiment == HAND_SET else f"{wins} tests",
            })  # fmt: skip
    return pd.DataFrame(rows)


def _wins(pairs: pd.DataFrame) -> str:
    return f"{(pairs['gain'] > 0).sum()} of {len(pairs)}"
