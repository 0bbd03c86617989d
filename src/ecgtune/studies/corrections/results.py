"""The gain against the number of ECGs corrected, and the harm where there is nothing to learn."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ecgtune.scoring.tally import CLOSE_MS
from ecgtune.studies.corrections.tuning import DEFAULT, EARLY, ON_QT, TUNED, UNTUNED, USUAL, WAVELET
from ecgtune.studies.figures import BLUE, GREY, ORANGE, new_figure, save_figures
from ecgtune.studies.files import write_tables

_CLOSE, _T_CLOSE = "within_20ms_pct", "t_off_within_20ms_pct"
_LABELS = {_T_CLOSE: f"T ends within {CLOSE_MS} ms, %", "cost_ms": "cost, ms"}


def corrections_results(
    scores: Path, tables: list[Path], figures: list[Path], synthetic: bool
) -> None:
    table = pd.read_csv(scores, dtype={"corrected": "Int64", "helped": "boolean"})
    table = table.set_index("model")
    usual = table[table["reader"] == USUAL]
    early = pd.concat([table[table["reader"] == EARLY], usual.loc[[DEFAULT]]])
    write_tables({"gain": _gains(early), "harm": _harms(usual)}, tables, synthetic)
    save_figures({"gain": lambda: _curve(early)}, figures, synthetic)


def _by_count(table: pd.DataFrame, model: str, joint: str = "on") -> dict[str, pd.DataFrame]:
    groups = table.loc[[model]].groupby("corrected")
    return {f"{model} {joint} {count} ECGs": users for count, users in groups}


def _helped(users: pd.DataFrame) -> str:
    known = users["helped"].dropna()
    return f"{known.sum()} of {len(known)}" if len(known) else ""


def _gains(table: pd.DataFrame) -> pd.DataFrame:
    table = table.assign(gain=table[_CLOSE] - table[_CLOSE][UNTUNED])
    groups = {
        UNTUNED: table.loc[[UNTUNED]],
        **_by_count(table, TUNED),
        **_by_count(table, ON_QT, "of"),
        **_by_count(table, WAVELET),
        DEFAULT: table.loc[[DEFAULT]],
    }
    rows = [
        {
            "model": name,
            f"marks within {CLOSE_MS} ms, %": users[_CLOSE].mean(),
            "gain, points": users["gain"].mean(),
            "worst user's gain": users["gain"].min() if len(users) > 1 else None,
            _LABELS["cost_ms"]: users["cost_ms"].mean(),
            _LABELS[_T_CLOSE]: users[_T_CLOSE].mean(),
            "users told that it helped": _helped(users),
            "scored against": users["reader"].iloc[0],
        }
        for name, users in groups.items()
    ]
    return pd.DataFrame(rows).round(1)


def _harms(table: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {
            "model": name,
            "boundary F1": users["f1_pct"].mean(),
            "worst user's change": users["f1_pct"].min() - table["f1_pct"][DEFAULT],
            "users told that it helped": _helped(users),
        }
        for name, users in {DEFAULT: table.loc[[DEFAULT]], **_by_count(table, TUNED)}.items()
    ]
    return pd.DataFrame(rows).round(2)


def _curve(table: pd.DataFrame) -> Figure:
    figure = new_figure(9, 3.6)
    tuned = table.loc[[TUNED]]
    for axes, (column, label) in zip(figure.subplots(1, 2), _LABELS.items(), strict=True):
        means = tuned.groupby("corrected")[column].mean()
        axes.axhline(table[column][UNTUNED], color=GREY, linestyle="--", label=UNTUNED)
        axes.plot(tuned["corrected"], tuned[column], ".", color=BLUE, label="one user")
        axes.plot(means.index, means, color=BLUE, label="the users' mean")
        ceiling = f"untuned, on {USUAL}"
        axes.axhline(table[column][DEFAULT], color=ORANGE, linestyle="--", label=ceiling)
        axes.set(xscale="log", xlabel="ECGs corrected", ylabel=label)
        axes.set_xticks(means.index, means.index)
        axes.minorticks_off()
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
