"""The papers' tables, ours beside the published."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.delineators.wavelet.parameters import EXTENDED, SPACE
from ecgtune.marks import MARKS, SEVEN_POINTS
from ecgtune.scoring import costs as weights
from ecgtune.studies.files import write_tables
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.claims import judge
from ecgtune.studies.papers.dumont.determined import determined_table
from ecgtune.studies.papers.dumont.gains import gains_table, headline
from ecgtune.studies.papers.dumont.results import EFFECTIVE, PARTS, Results
from ecgtune.studies.verdicts import claims_table

_POINTS = [MARKS[point] for point in SEVEN_POINTS]
_NEAR_BOUND = 0.02


def dumont_tables(tables: list[Path], synthetic: bool, **files: Any) -> None:
    results = Results.read(**files)
    untuned = results.costs.query("split == 0")
    made = {
        "claims": claims_table(judge(results)),
        "costs": results.test_costs[["experiment", "split", *PARTS]],
        "costs_by_patient": results.test_costs_by["patient"][["experiment", "split", *PARTS]],
        "gains": gains_table(results.test_costs_by),
        "headline": headline(results.test_costs_by),
        "determined": determined_table(results.profiles),
        "parameters": pd.DataFrame(map(asdict, EXTENDED))[
            ["name", "symbol", "unit", "low", "high", "meaning"]
        ],
        "summary": _summary(results),
        "agreement": _agreement(results),
        "untuned": untuned[["experiment", *PARTS]].rename(columns={"experiment": "method"}),
        "2010_table1": _weights(results),
        "2010_table2": _parameters(results),
        "2010_table3": _costs_by_split(results),
        "2010_table4": _extremes(results, published.TABLE_IV, "parameters", "trained_on", "split"),
        "2010_table5": _extremes(results, published.TABLE_V, "test set", "split", "trained_on"),
        "2005_table1": _first_parameters(results),
        "2005_table2": _scores(
            results, "mean_ms", "record_sd_ms", "pooled_sd_ms", "within_20ms_pct"
        ),
        "2005_table3": _scores(results, "sensitivity_pct", "predictivity_pct"),
    }
    write_tables(made, tables, synthetic)


def _summary(results: Results) -> pd.DataFrame:
    ours = results.test_costs.groupby("experiment", sort=False)[PARTS].mean()
    ours.loc["published"] = pd.Series({part: row[-2] for part, row in published.TABLE_III.items()})
    return ours.reset_index()


def _agreement(results: Results) -> pd.DataFrame:
    symbols = {parameter.name: parameter.symbol for parameter in SPACE}
    rows = []
    for experiment in results.experiments:
        distances = results.from_table2(experiment)[EFFECTIVE].mean()
        far = distances[distances.abs() > 2]
        others = ", ".join(f"{symbols[name]} ({sds:+.1f})" for name, sds in far.items())
        rows.append((experiment, len(distances) - len(far), len(distances), others))
    return pd.DataFrame(rows, columns=["experiment", "within_two_sds", "of", "others, in SDs"])


def _weights(results: Results) -> pd.DataFrame:
    scores = results.test_scores.assign(mean_ms=results.test_scores["mean_ms"].abs())
    means = scores.groupby(["experiment", "mark"]).mean()
    rows: list[tuple] = []
    for criterion, column, printed in (
        ("a (Perr)", "detection_error", weights.DETECTION_WEIGHTS),
        ("b (absolute mean, ms)", "mean_ms", weights.BIAS_WEIGHTS_MS),
        ("c (per-record SD, ms)", "record_sd_ms", weights.SPREAD_WEIGHTS_MS),
    ):
        rows.append((criterion, "published", *printed))
        rows += [(criterion, e, *means.loc[e].loc[_POINTS, column]) for e in results.experiments]
    rows.append(("b (absolute mean, ms)", "the averaged reading", *weights.READINGS["averaged"]))
    return pd.DataFrame(rows, columns=["criterion", "source", *_POINTS])


def _parameter_rows() -> pd.DataFrame:
    return pd.DataFrame([{"parameter": p.name, "symbol": p.symbol, "unit": p.unit} for p in SPACE])


def _parameters(results: Results) -> pd.DataFrame:
    table = _parameter_rows().assign(low=SPACE.low, high=SPACE.high)
    table[["published mean", "published SD"]] = [published.PARAMETERS[n][:2] for n in SPACE.names]
    for experiment in results.experiments:
        values = results.values.loc[experiment].to_numpy()
        position = (values - SPACE.low) / (SPACE.high - SPACE.low)
        table[f"{experiment} mean"] = values.mean(axis=0)
        table[f"{experiment} SD"] = pd.DataFrame(values).std()
        table[f"{experiment} splits on a bound"] = (abs(position - 0.5) > 0.5 - _NEAR_BOUND).sum(
            axis=0
        )
    return table


def _first_parameters(results: Results) -> pd.DataFrame:
    table = _parameter_rows().assign(published=[published.PARAMETERS[n][2] for n in SPACE.names])
    return table.assign(**{e: results.values.loc[e, 1].to_numpy() for e in results.experiments})


def _row(source: str, label: str, values: pd.Series) -> dict:
    by_split = {str(split): value for split, value in values.items()}
    return {"source": source, "row": label, "mean": values.mean(), "SD": values.std(), **by_split}


def _published_rows(table: dict[str, tuple]) -> list[dict]:
    return [
        _row("published", label, pd.Series(values, range(1, 14))) | {"mean": mean, "SD": sd}
        for label, (*values, mean, sd) in table.items()
    ]


def _costs_by_split(results: Results) -> pd.DataFrame:
    rows = _published_rows(published.TABLE_III)
    for experiment, costs in results.test_costs.groupby("experiment", sort=False):
        rows += [
            _row(experiment, part, costs.set_index("split")[part]) for part in published.TABLE_III
        ]
    return pd.DataFrame(rows)


def _extremes(
    results: Results, printed: dict[str, tuple], label: str, fixed: str, varied: str
) -> pd.DataFrame:
    """Tables IV and V: hold the best or the worst split's parameters, or its test set."""
    rows = _published_rows(printed)
    for experiment in results.experiments:
        for rank, split in results.extreme_splits(experiment).items():
            costs = results.crossed(experiment, fixed, split).set_index(varied)["cost"]
            rows.append(_row(experiment, f"{rank} {label} ({split})", costs))
    return pd.DataFrame(rows)


def _scores(results: Results, *measures: str) -> pd.DataFrame:
    rows = []
    for measure in measures:
        for method, printed in published.SCORES.items():
            if measure in printed:
                rows.append((measure, f"{method} (published)", *np.array(printed[measure], float)))
        for method, scores in results.scores.groupby("experiment", sort=False):
            rows.append((measure, method, *scores.groupby("mark")[measure].mean()[_POINTS]))
    return pd.DataFrame(rows, columns=["measure", "method", *_POINTS])
