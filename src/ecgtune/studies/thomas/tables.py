"""Tables 2 to 7, ours beside the published, the paper's proposals, and its claims."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import ttest_1samp

from ecgtune.marks import INTERVALS
from ecgtune.studies.files import Claim, claims_table, write_tables
from ecgtune.studies.thomas import published
from ecgtune.studies.thomas.intervals import PLAIN, paper_methods, read_groups

_AIMED_SD_MS = {"pr": 10, "qrs": 10, "qt": 15}
_AIMED_MEAN_MS = 10

Groups = dict[str, pd.DataFrame]


def thomas_tables(intervals: Path, tables: list[Path], synthetic: bool) -> None:
    groups = read_groups(intervals)
    options = _options(groups)
    made = {"options": options, "claims": claims_table(_claims(options))}
    for k, interval in enumerate(INTERVALS):
        chosen = {name: paper_methods(table, interval) for name, table in groups.items()}
        made[f"table{2 + 2 * k}"] = _durations(chosen, interval)
        made[f"table{3 + 2 * k}"] = _differences(chosen, interval)
    write_tables(made, tables, synthetic)


def _durations(groups: Groups, interval: str) -> pd.DataFrame:
    rows: list[tuple] = [
        ("published", name, published.BEATS, *row)
        for name, row in published.DURATIONS[interval].items()
    ]
    for group, table in groups.items():
        rows += [
            (group, name, len(table), *table[name].agg(["mean", "min", "max", "median", "std"]))
            for name in table
        ]
    return pd.DataFrame(
        rows, columns=["source", "method", "beats", "mean", "min", "max", "median", "SD"]
    )


def _differences(groups: Groups, interval: str) -> pd.DataFrame:
    printed = zip(published.PAIRS, published.DIFFERENCES[interval], strict=True)
    rows: list[tuple] = [
        ("published", " − ".join(pair).replace("wavelet", "ad hoc"), *row) for pair, row in printed
    ]
    for group, table in groups.items():
        for first, second in published.PAIRS:
            difference = table[first] - table[second]
            p = ttest_1samp(difference, 0).pvalue if difference.std() > 0 else np.nan
            rows.append(
                (group, f"{first} − {second}", *difference.agg(["mean", "std", "min", "max"]), p)
            )
    return pd.DataFrame(rows, columns=["source", "difference", "mean", "SD", "min", "max", "p"])


def _options(groups: Groups) -> pd.DataFrame:
    rows = []
    for group, table in groups.items():
        for variant in table.columns.drop(["record", "plain", "interval", "reference"]):
            errors = (table[variant] - table["reference"]).groupby(table["interval"])
            row = {
                "group": group,
                "variant": variant,
                "measured_pct": 100 * table[variant].notna().mean(),
            }
            for interval in INTERVALS:
                row |= {
                    f"{interval}_mean": errors.mean()[interval],
                    f"{interval}_sd": errors.std()[interval],
                }
            rows.append(row)
    return pd.DataFrame(rows)


def _claims(options: pd.DataFrame) -> Iterator[Claim]:
    for group, table in options.groupby("group", sort=False):
        generic, cluster = (
            table.set_index("variant").loc[name] for name in ("hmm_generic", "hmm_cluster")
        )
        for interval, stated in (("pr", "27.3 to 5.8 ms"), ("qt", "16.3 to 8.8 ms")):
            before, after = generic[f"{interval}_sd"], cluster[f"{interval}_sd"]
            claim = (
                f"Clustering lowers the generic model's SD of {interval.upper()} errors ({group})"
            )
            yield Claim(claim, stated, f"{before:.1f} to {after:.1f} ms", after < before)
    plain = options[options["group"] == PLAIN].set_index("variant")
    errors = plain.loc[["hmm_generic", "hmm_cluster"], "qrs_mean"]
    ours = "{:+.1f} and {:+.1f} ms".format(*errors)
    yield Claim(
        f"Both models measure the QRS too short ({PLAIN})",
        "-6.1 and -7.1 ms",
        ours,
        bool((errors < 0).all()),
    )
    for variant in plain.index.intersection(["hmm_cluster", "hmm"]):
        for interval, limit in _AIMED_SD_MS.items():
            mean, sd = plain.loc[variant, [f"{interval}_mean", f"{interval}_sd"]]
            yield Claim(
                f"Aim: {interval.upper()} error of {variant} ({PLAIN})",
                f"mean within {_AIMED_MEAN_MS} ms, SD at most {limit} ms",
                f"{mean:+.1f} ± {sd:.1f} ms",
                abs(mean) <= _AIMED_MEAN_MS and sd <= limit,
            )
