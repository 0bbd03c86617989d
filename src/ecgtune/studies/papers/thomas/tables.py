"""Tables 2 to 7, ours beside the published, the paper's proposals, and its claims."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import ttest_1samp

from ecgtune.marks import INTERVALS
from ecgtune.studies.files import write_tables
from ecgtune.studies.papers.thomas import published
from ecgtune.studies.papers.thomas.claims import judge
from ecgtune.studies.papers.thomas.intervals import paper_methods, read_groups
from ecgtune.studies.verdicts import claims_table

Groups = dict[str, pd.DataFrame]


def thomas_tables(intervals: Path, tables: list[Path], synthetic: bool) -> None:
    groups = read_groups(intervals)
    made = {"options": _options(groups), "claims": claims_table(judge(groups))}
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
