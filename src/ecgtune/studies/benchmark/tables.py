"""The comparison's tables."""

from pathlib import Path

import pandas as pd

from ecgtune.studies.beats.tables import beat_tables
from ecgtune.studies.benchmark.rhythms import QT, T_END, TACHYCARDIA, WITH_P
from ecgtune.studies.benchmark.scoring import RECORDING, TWICE_READ
from ecgtune.studies.cross_validation.synthetic import FAST, LONG_QT
from ecgtune.studies.files import write_tables

_HARD = {
    ("synthetic", LONG_QT, QT),
    ("synthetic", FAST, WITH_P),
    ("lead II", TACHYCARDIA, T_END),
    ("lead II", "sinus rhythm", WITH_P),
    ("lead II", "atrial flutter", WITH_P),
    ("lead II", "atrial fibrillation", WITH_P),
    ("hand-held", "normal", WITH_P),
    ("hand-held", "fibrillation", WITH_P),
}
_REMARKS = {
    "openecg": "trained on the test data; gives no peaks",
    "ecgpuwave": "stored marks, QTDB only",
    "prominence": "with SleepECG's beats",
}


def benchmark_tables(
    summaries: list[Path], marks: list[Path], intervals: list[Path], rhythms: list[Path],
    beats: list[Path], curves: Path, speed: Path, ready: list[Path], tables: list[Path],
    synthetic: bool,
) -> None:  # fmt: skip
    """The `ready` tables need no more work, and keep their names."""
    summary = joined(summaries)
    by_mark, by_interval = (
        joined(paths).query("setting != 'noise' and not method.str.startswith('wavelet_')")
        for paths in (marks, intervals)
    )
    made = {
        **_overviews(summary, pd.read_csv(speed)),
        **_rhythms(joined(rhythms)),
        **_recordings(by_interval),
        **beat_tables(beats),
        **{path.stem: pd.read_csv(path) for path in ready},
        "second_cardiologist": _twice_read(by_mark),
        "confidence": _tenth_dropped(pd.read_csv(curves)),
        "marks": by_mark,
        "intervals": by_interval,
    }
    write_tables(made, tables, synthetic)


def _overviews(summary: pd.DataFrame, times: pd.DataFrame) -> dict[str, pd.DataFrame]:
    folds, noise = summary.query("setting == 'folds'"), summary.query("setting == 'noise'")
    is_variant = folds["method"].str.startswith("wavelet_")
    rdb = summary.query("database == 'rdb' and view == 'lead II'").set_index("method")
    overview = headline(folds[~is_variant]).merge(times, "left", "method")
    overview = overview.join(rdb.filter(like="f1_40ms").add_prefix("rdb_"), "method")
    views = folds[~is_variant & (folds["view"] != TWICE_READ)]
    cases = views["database"] + ", " + views["view"]
    return {
        "headline": _readable(overview),
        "summary": summary.query("setting != 'noise'"),
        "wavelet_variants": _readable(headline(folds[is_variant | (folds["method"] == "wavelet")])),
        "cross_database": _readable(headline(summary.query("setting == 'cross'"))),
        "leads": _pivot(views.assign(case=cases), "case", "within_20ms_pct"),
        "noise": _pivot(noise.assign(snr=noise["view"] + " dB"), "snr", "f1_40ms_pct"),
    }


def _rhythms(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    def by_method(rows: pd.DataFrame, *index: str) -> pd.DataFrame:
        table = rows.pivot_table("pct", list(index), "method", sort=False)
        return table.sort_index().round(1).reset_index()

    is_rdb = ~scores["view"].isin(("hand-held", "synthetic"))
    shown = [
        key in _HARD for key in zip(scores["view"], scores["case"], scores["measure"], strict=True)
    ]
    return {
        "rhythms": by_method(scores[is_rdb], "measure", "view", "case"),
        "hand_held": by_method(scores[scores["view"] == "hand-held"], "case"),
        "hard_waves": by_method(scores[shown], "measure", "case", "view"),
    }


def _recordings(by_interval: pd.DataFrame) -> dict[str, pd.DataFrame]:
    rows = by_interval[by_interval["interval"].str.startswith(RECORDING)].query("view == 'fused'")
    rows = rows.assign(interval=rows["interval"].str.removeprefix(RECORDING).str.upper())
    ludb = rows.query("database == 'ludb' and setting == 'folds' and interval == 'QT'")
    rdb = rows.query("database == 'rdb'")
    errors = [
        f"{row.mean_ms:+.1f} ± {row.sd_ms:.1f} ({row.measured_pct:.0f}%)"
        for row in rdb.itertuples()
    ]
    by_name = rdb.assign(error=errors).pivot_table(
        "error", "method", "interval", "first", sort=False
    )
    return {
        "recording_qt": ludb[["method", "annotated", "measured_pct", "mean_ms", "sd_ms"]],
        "recording_intervals": by_name.reset_index(),
    }


def _twice_read(by_mark: pd.DataFrame) -> pd.DataFrame:
    twice = by_mark[by_mark["view"] == TWICE_READ].query("setting == 'folds'")
    shown = ["method", "qrs_on", "qrs_off", "t_peak", "t_off"]
    return _pivot(twice, "mark", "within_20ms_pct")[shown] if len(twice) else twice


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
    if "rdb_f1_40ms_pct" in overview:
        table["RDB boundary F1"] = with_interval("rdb_f1_40ms")
    table["false P waves, %"] = overview.get("p_in_af_pct", pd.Series(dtype=float)).round(1)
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
