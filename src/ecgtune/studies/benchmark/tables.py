"""The comparison's tables, and its targets."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ecgtune.methods import METHODS
from ecgtune.studies.benchmark.scoring import TWICE_READ
from ecgtune.studies.files import Claim, claims_table, write_tables

_REMARKS = {
    "openecg": "trained on the test data; gives no peaks",
    "ecgpuwave": "stored marks, QTDB only",
    "prominence": "with SleepECG's beats",
}


def benchmark_tables(
    summaries: list[Path], marks: list[Path], intervals: list[Path], curves: Path, speed: Path, tuning: Path,
    tables: list[Path], synthetic: bool,
) -> None:  # fmt: skip
    summary, by_mark, by_interval = (joined(paths) for paths in (summaries, marks, intervals))
    folds, times, kept = (
        summary.query("setting == 'folds'"),
        pd.read_csv(speed),
        pd.read_csv(curves),
    )
    is_variant = folds["method"].str.startswith("wavelet_")
    overview = headline(folds[~is_variant]).merge(times, "left", "method")
    by_mark, by_interval = (
        table.query("setting != 'noise' and not method.str.startswith('wavelet_')")
        for table in (by_mark, by_interval)
    )
    twice = by_mark[by_mark["view"] == TWICE_READ].query("setting == 'folds'")
    recordings = by_interval.query("database == 'ludb' and view == 'fused' and setting == 'folds'")
    made = {
        "headline": _readable(overview),
        "summary": summary.query("setting != 'noise'"),
        "wavelet_variants": _readable(headline(folds[is_variant | (folds["method"] == "wavelet")])),
        "cross_database": _readable(headline(summary.query("setting == 'cross'"))),
        "leads": _pivot(
            folds[~is_variant & (folds["view"] != TWICE_READ)].assign(
                case=lambda t: t["database"] + ", " + t["view"]
            ),
            "case",
            "within_20ms_pct",
        ),
        "noise": _pivot(
            summary.query("setting == 'noise'").assign(snr=lambda t: t["view"] + " dB"),
            "snr",
            "f1_40ms_pct",
        ),
        "second_cardiologist": _pivot(twice, "mark", "within_20ms_pct")[
            ["method", "qrs_on", "qrs_off", "t_peak", "t_off"]
        ]
        if len(twice)
        else twice,
        "tuning": pd.read_csv(tuning),
        "confidence": _tenth_dropped(kept),
        "recording_qt": recordings[recordings["interval"].str.startswith("recording")][
            ["method", "annotated", "measured_pct", "mean_ms", "sd_ms"]
        ],
        "marks": by_mark,
        "intervals": by_interval,
    }
    made["claims"] = claims_table(_targets(overview.set_index("method"), made))
    write_tables(made, tables, synthetic)


def joined(paths: list[Path]) -> pd.DataFrame:
    tables = [pd.read_csv(path, dtype={"view": str}) for path in paths]
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def headline(summary: pd.DataFrame) -> pd.DataFrame:
    """Return each method's figures on QTDB's first lead beside those on LUDB's single leads."""
    qtdb = summary.query("database == 'qtdb' and view == 'first lead'").set_index("method")
    ludb = summary.query("database == 'ludb' and view == 'single leads'").set_index("method")
    return (
        qtdb.filter(like="within_20ms")
        .join(ludb.filter(regex="f1_40ms|p_in_af"), how="outer")
        .loc[qtdb.index]
        .reset_index()
    )


def _readable(overview: pd.DataFrame) -> pd.DataFrame:
    def with_interval(name: str) -> list[str]:
        rows = overview[[f"{name}_pct", f"{name}_low", f"{name}_high"]].to_numpy()
        return ["" if pd.isna(row[0]) else "{:.1f} ({:.1f} to {:.1f})".format(*row) for row in rows]

    table = overview[["method"]].assign(
        **{
            "QTDB within 20 ms, %": with_interval("within_20ms"),
            "LUDB boundary F1": with_interval("f1_40ms"),
        }
    )
    table["P in AF, %"] = overview.get("p_in_af_pct", pd.Series(dtype=float)).round(1)
    if "ms" in overview:
        table["ms for 15 min"], table["peak MB"] = (
            overview["ms"].round(),
            overview["peak_mb"].round(),
        )
        table["remark"] = overview["method"].map(_REMARKS)
    return table


def _pivot(table: pd.DataFrame, columns: str, values: str) -> pd.DataFrame:
    return table.pivot_table(values, "method", columns, sort=False).round(1).reset_index()


def _tenth_dropped(curves: pd.DataFrame) -> pd.DataFrame:
    every, most = (
        curves[curves["kept_pct"] == kept].set_index(["method", "database"]) for kept in (100, 90)
    )
    columns = {"all_beats_ms": every["qt_error_ms"], "surest_90_pct_ms": most["qt_error_ms"]}
    for name, column in (("cut_pct", "qt_error_ms"), ("best_possible_cut_pct", "oracle_ms")):
        columns[name] = 100 * (1 - most[column] / every[column])
    return pd.DataFrame(columns).reset_index()


def _targets(overview: pd.DataFrame, made: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    for method, close, f1 in (("wavelet", 76, 85), ("unet", 82, 95.5)):
        for label, column, target in (
            ("share within 20 ms on QTDB's first lead", "within_20ms_pct", close),
            ("LUDB boundary F1", "f1_40ms_pct", f1),
        ):
            if method in overview.index:
                ours = overview.loc[method, column]
                yield Claim(
                    f"Target: {method}, {label}",
                    f"at least {target}",
                    f"{ours:.1f}",
                    ours >= target,
                )
    if "unet" in overview.index and "p_in_af_pct" in overview:
        ours = overview.loc["unet", "p_in_af_pct"]
        yield Claim(
            "Target: unet, beats with a P wave in atrial fibrillation",
            "at most 5%",
            f"{ours:.1f}%",
            ours <= 5,
        )
    for method, peer, target in (
        ("wavelet", "prominence", 10),
        ("unet", "openecg", 20),
        ("hmm", "wavedet", 1),
        ("dtw", "wavedet", 1),
    ):
        if {method, peer} <= set(overview.index):
            ratio = overview.loc[peer, "ms"] / overview.loc[method, "ms"]
            yield Claim(
                f"Target: {method}, speed over {peer}'s",
                f"at least {target}×",
                f"{ratio:.1f}×",
                ratio >= target,
            )
    for row in (
        made["confidence"]
        .query("database == 'both' and method in ('unet', 'wavelet')")
        .itertuples()
    ):
        ours = (
            f"{row.cut_pct:.1f}% (knowing the errors would give {row.best_possible_cut_pct:.1f}%)"
        )
        yield Claim(
            f"Target: {row.method}, cut in QT error without the least confident tenth",
            "at least 25%",
            ours,
            row.cut_pct >= 25,
        )
    for row in made["recording_qt"][made["recording_qt"]["method"].isin(METHODS)].itertuples():
        ours, held = (
            f"{row.mean_ms:+.1f} ± {row.sd_ms:.1f} ms",
            abs(row.mean_ms) <= 25 and row.sd_ms <= 30,
        )
        yield Claim(
            f"Target: {row.method}, each LUDB recording's QT (IEC 60601-2-25's limits)",
            "mean within 25 ms, SD at most 30 ms",
            ours,
            held,
        )
