"""Table I beside the published one, the effect of compression, and the paper's claims."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.studies.files import Claim, claims_table, write_tables
from ecgtune.studies.zifan.published import TABLE_I

_AIMED = ("p_on", "p_peak", "p_off", "qrs_off", "t_on", "t_peak", "t_off")
_AIMED_COVERAGE = 90
_NEARLY_QUADRATIC = 1.8


def zifan_tables(scores: Path, sweep: Path, tables: list[Path], synthetic: bool) -> None:
    found, swept = (
        pd.read_csv(scores).rename(columns={"sensitivity_pct": "coverage_pct"}),
        pd.read_csv(sweep),
    )
    ours = found[found["method"] == "ours"].set_index("mark")
    printed = [
        {"mark": mark, "method": method, "beats": beats, "mean_ms": mean, "record_sd_ms": sd}
        | {"coverage_pct": np.nan if synthetic else 100 * beats / ours.loc[mark, "annotated"]}
        for mark, row in TABLE_I.items()
        for method, (beats, mean, sd) in (
            ("Zifan (published)", row[:3]),
            ("Laguna (published)", row[3:]),
        )
    ]
    table = pd.concat([found, pd.DataFrame(printed)])
    table = table.sort_values(
        "mark", key=lambda marks: marks.map(list(TABLE_I).index), kind="stable"
    )
    work = swept.groupby("compression").mean(numeric_only=True)
    sds = swept.pivot(index="compression", columns="mark", values="record_sd_ms")[
        list(_AIMED)
    ].add_suffix("_sd")
    timing = work[["warping_us", "beat_us"]]
    made = {
        "table1": table[
            [
                "mark",
                "method",
                "beats",
                "coverage_pct",
                "mean_ms",
                "record_sd_ms",
                "pooled_sd_ms",
                "within_20ms_pct",
            ]
        ],
        "compression": work[["cells", "within_20ms_pct"]].join(sds).reset_index(),
        "timing": timing.join(
            (timing.iloc[0] / timing).set_axis(["warping_speed_up", "beat_speed_up"], axis=1)
        )
        .assign(claimed_speed_up=(work.index / work.index[0]) ** 2)
        .reset_index(),
        "claims": claims_table(_claims(ours, work["cells"])),
    }
    write_tables(made, tables, synthetic)


def _claims(ours: pd.DataFrame, cells: pd.Series) -> Iterator[Claim]:
    mean, sd = (np.abs([row[k] for row in TABLE_I.values()]).mean() for k in (4, 5))
    own_mean, own_sd = ours["mean_ms"].abs().mean(), ours["record_sd_ms"].mean()
    yield Claim(
        "The mean error is comparable to Laguna's, or better",
        f"Laguna's averages {mean:.1f} ms",
        f"{own_mean:.1f} ms",
        own_mean <= 1.25 * mean,
    )
    yield Claim(
        "The SD is only a little (under 25%) higher than Laguna's",
        f"Laguna's averages {sd:.1f} ms",
        f"{own_sd:.1f} ms",
        own_sd <= 1.25 * sd,
    )
    power = -np.polyfit(np.log(cells.index), np.log(cells), 1)[0]
    yield Claim(
        "The warping's work falls with the square of the compression",
        "power 2",
        f"power {power:.2f}, in cells; see the timing table",
        power >= _NEARLY_QUADRATIC,
    )
    for mark in _AIMED:
        (own, coverage), limit = ours.loc[mark, ["record_sd_ms", "coverage_pct"]], TABLE_I[mark][2]
        yield Claim(
            f"Aim: per-record SD of {mark}",
            f"at most {limit} ms, on {_AIMED_COVERAGE}%",
            f"{own:.2f} ms, on {coverage:.1f}%",
            own <= limit and coverage >= _AIMED_COVERAGE,
        )
