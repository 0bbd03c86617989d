"""Each claim of the papers against our figures. Those of an experiment not run are left out.

Intervals are over the splits, so they speak of this database and not of new patients.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ecgtune.marks import MARKS, SEVEN_POINTS
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.gains import thesis
from ecgtune.studies.papers.dumont.results import Results, with_detection_error
from ecgtune.studies.verdicts import Claim, all_of, difference_of, mean_of, median_of, word_for

# Each of the 21 terms is 1 for the literature's best result.
_LITERATURE_COST = 21
_ABOUT_FIVE = (4, 6)
_ENOUGH_INDIVIDUALS = 60
_NEAR_BEST_THRESHOLD = 0.05
_MARTINEZ, _LAGUNA = ["Martínez 2004"], ["Laguna 1994"]
_BOTH = _MARTINEZ + _LAGUNA
# The comments on Figure 6: a measure, whether the paper's is better, than whose, and at which marks.
_COMPARISONS = (
    ("mean_ms", True, _BOTH, ["p_on", "p_peak", "qrs_on"]),
    ("mean_ms", True, _MARTINEZ, ["p_off"]),
    ("mean_ms", True, _LAGUNA, ["qrs_off", "t_peak", "t_off"]),
    ("record_sd_ms", True, _BOTH, ["p_on", "p_peak", "p_off", "qrs_on", "t_peak"]),
    ("record_sd_ms", False, _MARTINEZ, ["t_off"]),
    ("record_sd_ms", False, _BOTH, ["qrs_off"]),
    ("detection_error", True, _BOTH, ["p_peak"]),
    ("detection_error", False, _MARTINEZ, ["t_peak"]),
)
_MEASURES = {
    "mean_ms": ("mean error", "nearer zero", "farther from zero", ".1f"),
    "record_sd_ms": ("SD", "lower", "higher", ".1f"),
    "detection_error": ("Perr", "lower", "higher", ".3f"),
}


def judge(results: Results) -> Iterator[Claim]:
    yield from thesis(results.test_costs_by)
    costs = {
        name: table.set_index("split") for name, table in results.test_costs.groupby("experiment")
    }
    scores = dict(iter(results.test_scores.groupby("experiment")))
    for experiment, column in (("paper", "cost"), ("averaged", "cost_averaged")):
        if experiment in costs:
            yield total_cost(costs[experiment][column], experiment)
    if "paper" in costs:
        yield from (part_of_cost(costs["paper"][part], part) for part in ("spread", "detection"))
        yield most_parts_improve(costs["paper"])
        yield from against_the_literature(scores["paper"])
        yield source_of_variance(results.costs.query("experiment == 'paper'"))
    if {"paper", "no_verification"} <= set(costs):
        pair = ("no_verification", "paper")
        yield verification("the cost", "21.9 to 19.38", *(costs[e]["cost"] for e in pair))
        ends = (scores[e].query("mark == 't_off'").set_index("split")["record_sd_ms"] for e in pair)
        yield verification("the SD of T end, in ms", "19.1 to 17.6", *ends)
    yield from convergence(results.training_costs)
    yield near_the_best_threshold(results.roc.query("parameter == 'p_exists'"))
    yield every_beat(results.scores.query("split == 0 and mark == 'qrs_on'").iloc[0])


def total_cost(costs: pd.Series, experiment: str) -> Claim:
    reading = "with our averaged weights" if experiment == "averaged" else "as printed"
    cost = mean_of(costs)
    claim = f"The test cost, {reading}, is below {_LITERATURE_COST}, the literature's best"
    return Claim(claim, "19.38", f"{cost:.2f}", cost.below(_LITERATURE_COST))


def part_of_cost(values: pd.Series, part: str) -> Claim:
    *_, mean, sd = published.TABLE_III[part]
    ours = mean_of(values)
    claim = f"The cost's {part} part is as low as published, or within its SD"
    return Claim(claim, f"{mean} ± {sd}", f"{ours:.2f}", ours.below(mean + sd))


def most_parts_improve(costs: pd.DataFrame) -> Claim:
    parts = costs[["detection", "bias", "spread"]]
    share = mean_of(100 * (parts < len(SEVEN_POINTS)).mean(axis=1))
    claim = f"Most of the cost's three parts are below {len(SEVEN_POINTS)}, the literature's best"
    printed = np.array([published.TABLE_III[part][:-2] for part in parts])
    stated = f"{100 * (printed < len(SEVEN_POINTS)).mean():.0f}%"
    return Claim(claim, stated, f"{share:.0f}%", share.above(50))


def against_the_literature(scores: pd.DataFrame) -> Iterator[Claim]:
    for measure, better, others, marks in _COMPARISONS:
        name, if_better, if_worse, spec = _MEASURES[measure]
        theirs = pd.DataFrame([_published(other)[measure].abs() for other in others])
        limits = theirs.min() if better else theirs.max()
        medians = {mark: median_of(scores.loc[scores["mark"] == mark, measure]) for mark in marks}
        verdicts = {
            mark: median.within(-limits[mark], limits[mark])
            if better
            else median.above(limits[mark])
            for mark, median in medians.items()
        }
        whose = " and ".join(f"{other.split()[0]}'s" for other in others)
        yield Claim(
            f"The median {name} is {if_better if better else if_worse} than {whose}",
            "; ".join(f"{mark}, against {limits[mark]:{spec}}" for mark in marks),
            "; ".join(f"{medians[mark]:{spec}} {word_for(verdicts[mark])}" for mark in marks),
            all_of(verdicts.values()),
        )


def _published(method: str) -> pd.DataFrame:
    marks = [MARKS[point] for point in SEVEN_POINTS]
    return with_detection_error(pd.DataFrame(published.SCORES[method], index=marks))


def source_of_variance(crossed: pd.DataFrame) -> Claim:
    """Compare each split's parameters over all test sets with all parameters on its test set."""
    by_test = crossed.groupby("trained_on")["cost"].std()
    by_training = crossed.groupby("split")["cost"].std()
    excess = mean_of(by_test - by_training)
    return Claim(
        "The cost varies more with the test set than with the training set",
        "SDs 4.35 and 5.49 against 2.03 and 3.04",
        f"mean SD {by_test.mean():.2f} against {by_training.mean():.2f}; difference {excess:.2f}",
        excess.above(0),
    )


def verification(what: str, stated: str, without: pd.Series, with_it: pd.Series) -> Claim:
    changes = with_it - without
    change = mean_of(changes)
    ours = (
        f"{without.mean():.2f} to {with_it.mean():.2f}; change {change:.2f}; "
        f"lower in {(changes < 0).sum()} of {len(changes)} splits"
    )
    return Claim(f"Verification lowers {what}", stated, ours, change.below(0))


def convergence(curves: pd.DataFrame) -> Iterator[Claim]:
    final = curves.groupby(["individuals", "run"])["cost"].min().reset_index()
    means = {size: mean_of(runs) for size, runs in final.groupby("individuals")["cost"]}
    yield Claim(
        "EA1 converges to about 5 (from {} to {}), whatever the population's size".format(
            *_ABOUT_FIVE
        ),
        "about 5",
        "; ".join(f"{mean:.1f} with {size}" for size, mean in means.items()),
        all_of(mean.within(*_ABOUT_FIVE) for mean in means.values()),
    )
    small = final["individuals"] < _ENOUGH_INDIVIDUALS
    if small.any() and not small.all():
        excess = difference_of(final.loc[small, "cost"], final.loc[~small, "cost"])
        claim = f"With fewer than {_ENOUGH_INDIVIDUALS} individuals, EA1 ends at a higher cost"
        yield Claim(claim, "in some runs", f"higher by {excess:.2f}", excess.above(0))


def near_the_best_threshold(curves: pd.DataFrame) -> Claim:
    best = curves.sort_values("detection_error", kind="stable").drop_duplicates("split")
    distance = mean_of((best["chosen"] - best["value"]).abs())
    return Claim(
        f"The tuned εP is near (within {_NEAR_BEST_THRESHOLD} of) the test set's best on the ROC curve",
        "0.15 against 0.17",
        f"{best['chosen'].mean():.2f} against {best['value'].mean():.2f}; distance {distance:.3f}",
        distance.below(_NEAR_BEST_THRESHOLD),
    )


def every_beat(qrs: pd.Series) -> Claim:
    """This is a count of all annotated beats, so it needs no interval."""
    found = round(qrs["annotated"] * qrs["sensitivity_pct"] / 100)
    ours = f"{found} of {qrs['annotated']}, in either lead"
    return Claim(
        "Pan-Tompkins finds every beat (2005)", "100%", ours, bool(found == qrs["annotated"])
    )
