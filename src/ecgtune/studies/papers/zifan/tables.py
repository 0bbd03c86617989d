"""Table I beside the published one, the effect of compression, and the paper's claims."""

from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.io.array_files import read_entries
from ecgtune.studies.files import write_tables
from ecgtune.studies.papers.zifan.claims import judge, power_of
from ecgtune.studies.papers.zifan.evaluation import TALLIES_KIND
from ecgtune.studies.papers.zifan.published import TABLE_I
from ecgtune.studies.verdicts import claims_table

_TIMED = {"warping_us": "warping alone", "beat_us": "with approximation and marks"}


def zifan_tables(
    scores: Path, sweep: Path, tallies: Path, times: Path, tables: list[Path], synthetic: bool
) -> None:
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
    timed = pd.read_csv(times)
    work = pd.concat([swept, timed]).groupby("compression").mean(numeric_only=True)
    (entry,) = read_entries(tallies, TALLIES_KIND)
    claims = claims_table(judge(entry["tallies"], entry["patients"], timed))
    powers = [(label, *power_of(timed, column)) for column, label in _TIMED.items()]
    sds = swept.pivot(index="compression", columns="mark", values="record_sd_ms")[
        list(TABLE_I)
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
        "claims": claims,
        "powers": pd.DataFrame(powers, columns=["time", "power", "low", "high"]),
    }
    write_tables(made, tables, synthetic)
