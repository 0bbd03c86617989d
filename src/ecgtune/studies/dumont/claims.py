"""Each claim of the papers against our figures. Those of an experiment not run are left out."""

from collections.abc import Iterator

import pandas as pd

from ecgtune.studies.dumont import published
from ecgtune.studies.dumont.results import PARTS, Results
from ecgtune.studies.files import Claim

# Each of the 21 terms is 1 for the literature's best result.
_LITERATURE_COST = 21


def judge(results: Results) -> Iterator[Claim]:
    means = results.test_costs.groupby("experiment")[PARTS].mean()
    if "paper" in means.index:
        cost, bias = means.loc["paper", ["cost", "bias"]]
        yield Claim(
            "The test cost is 7.7% below the literature's best, 21 (paper)",
            "19.38, of which bias 5.03",
            f"{cost:.2f}, of which bias {bias:.2f}",
            cost < _LITERATURE_COST,
        )
    for experiment in means.index.intersection(["paper", "floored"])[::-1]:
        for part in ("spread", "detection"):
            stated, ours = published.TABLE_III[part][-2], means.loc[experiment, part]
            claim = f"The {part} part of the test cost is this low ({experiment})"
            yield Claim(claim, f"{stated}", f"{ours:.2f}", ours <= stated)
    if "floored" in means.index:
        yield from _against_the_literature(results)
        yield _source_of_variance(results)
    if {"floored", "no_verification"} <= set(means.index):
        yield from _verification(results, means)
    yield _convergence(results.training_costs)
    yield _roc(results.roc.query("parameter == 'p_exists'"))


def _medians(results: Results, experiment: str) -> pd.DataFrame:
    scores = results.scores[results.scores["experiment"] == experiment]
    return scores.groupby("mark", sort=False).median(numeric_only=True)


def _against_the_literature(results: Results) -> Iterator[Claim]:
    ours = _medians(results, "floored")
    others = [published.SCORES[name] for name in ("Martínez 2004", "Laguna 1994")]
    for measure, label, marks in (
        ("mean_ms", "mean error is nearer zero", ["p_on", "p_peak", "qrs_on"]),
        ("record_sd_ms", "SD is lower", ["p_on", "p_peak", "p_off", "qrs_on", "t_peak"]),
    ):
        best = pd.DataFrame([other[measure] for other in others], columns=ours.index).abs().min()
        better = list(ours.index[ours[measure].abs() < best])
        claim = f"The median {label} than Martínez's and Laguna's (floored)"
        yield Claim(claim, ", ".join(marks), ", ".join(better) or "none", set(marks) <= set(better))
    error = ours.loc["p_peak", "detection_error"]
    yield Claim(
        "Perr of the P wave is lower (floored)", "below 0.089", f"{error:.3f}", error < 0.089
    )
    found = ours.loc["qrs_on", "sensitivity_pct"]
    yield Claim("Pan-Tompkins finds every beat (2005)", "100%", f"{found:.2f}%", found == 100)


def _source_of_variance(results: Results) -> Claim:
    splits = results.extreme_splits("floored").values()
    by_test, by_training = (
        [results.crossed("floored", fixed, split)["cost"].std() for split in splits]
        for fixed in ("trained_on", "split")
    )
    return Claim(
        "The cost varies more with the test set than with the training set (floored)",
        "SDs 4.35 and 5.49 against 2.03 and 3.04",
        "SDs {:.2f} and {:.2f} against {:.2f} and {:.2f}".format(*by_test, *by_training),
        min(by_test) > max(by_training),
    )


def _verification(results: Results, means: pd.DataFrame) -> Iterator[Claim]:
    pair = ("no_verification", "floored")
    without, with_it = means.loc[list(pair), "cost"]
    rest = (means["spread"] + means["detection"])[list(pair)]
    ours = "{:.2f} to {:.2f}; without the bias part, {:.2f} to {:.2f}".format(
        without, with_it, *rest
    )
    yield Claim("Verification lowers the cost", "21.9 to 19.38", ours, with_it < without)
    without, with_it = (_medians(results, e).loc["t_off", "record_sd_ms"] for e in pair)
    ours = f"{without:.1f} to {with_it:.1f} ms"
    yield Claim("Verification lowers the SD of T end", "19.1 to 17.6 ms", ours, with_it < without)


def _convergence(curves: pd.DataFrame) -> Claim:
    final = curves.groupby(["individuals", "run"])["cost"].min().groupby("individuals").mean()
    return Claim(
        "EA1 converges to about the same cost (within 10%) whatever the population's size",
        "about 5",
        ", ".join(f"{cost:.2f} with {size}" for size, cost in final.items()),
        final.max() <= 1.1 * final.min(),
    )


def _roc(curve: pd.DataFrame) -> Claim:
    best = curve.loc[curve["detection_error"].fillna(1).idxmin()]
    return Claim(
        "The tuned εP is near (within 0.05 of) the best point of the test set's ROC curve",
        "0.15 against 0.17",
        f"{best['chosen']:.2f} against {best['value']:.2f}",
        abs(best["chosen"] - best["value"]) <= 0.05,
    )
