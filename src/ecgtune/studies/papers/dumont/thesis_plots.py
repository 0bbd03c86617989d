"""Figures of ours: what tuning gains, and which parameters the data determine."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgtune.delineators.wavelet.parameters import SPACE
from ecgtune.studies.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.determined import TOLERANCE, determined_table, excess_costs
from ecgtune.studies.papers.dumont.gains import HAND_SET, WITHIN, paired

_MEASURES = {
    "cost": "cost as printed",
    "cost_averaged": "cost, averaged reading",
    "spread": "spread",
    WITHIN: "marks within 20 ms, %",
}
_SPLITS = {"subrecord": "test patients also in training", "patient": "new test patients"}
_HIGHEST_EXCESS_PCT = 10


def draw_gains(costs_by: Mapping[str, pd.DataFrame]) -> Figure:
    names = costs_by["patient"]["experiment"].unique()
    experiments = [name for name in names if name not in published.UNSEARCHED]
    figure = new_figure(12, 7.5)
    rows = figure.subplots(len(costs_by), len(_MEASURES), sharey="col")
    for panels, (split_by, costs) in zip(rows, costs_by.items(), strict=True):
        panels[0].set_ylabel(_SPLITS[split_by], fontweight="bold")
        for axes, (measure, title) in zip(panels, _MEASURES.items(), strict=True):
            labels = []
            for k, experiment in enumerate(experiments):
                pairs = paired(costs, experiment, measure)
                _join(axes, pairs, 2 * k)
                labels += ["by hand", f"{experiment}\n{(pairs['gain'] > 0).sum()} better"]
            axes.set_xticks(range(len(labels)), labels)
            axes.set(title=title, xlim=(-0.4, len(labels) - 0.5))
    for color, label in ((BLUE, "a split that gains"), (RED, "one that loses"), ("black", "mean")):
        axes.plot([], color=color, label=label)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _join(axes: Axes, pairs: pd.DataFrame, place: int) -> None:
    ends = [HAND_SET, "tuned"]
    for _, split in pairs.iterrows():
        color = BLUE if split["gain"] > 0 else RED
        axes.plot([place, place + 1], split[ends], ".-", color=color, linewidth=0.8, alpha=0.7)
    axes.plot([place, place + 1], pairs[ends].mean(), "o-", color="black", linewidth=2)


def draw_profiles(profiles: pd.DataFrame) -> Figure:
    figure = new_figure(12, 8.5)
    excess = excess_costs(profiles)
    table = determined_table(profiles).set_index("parameter")
    for axes, parameter in zip(figure.subplots(5, 6, sharey=True).flat, SPACE, strict=True):
        row = table.loc[parameter.name]
        mean, sd, _ = published.PARAMETERS[parameter.name]
        is_determined = row["determined"] == "yes"
        color = GREEN if is_determined else GREY
        axes.axvspan(row["good from"], row["good to"], color=color, alpha=0.25, linewidth=0)
        axes.plot(100 * excess[parameter.name], color=BLUE)
        axes.errorbar(mean, 0.8 * _HIGHEST_EXCESS_PCT, xerr=sd, fmt="o", color=ORANGE, capsize=2)
        axes.set(xlim=(parameter.low, parameter.high), ylim=(-0.3, _HIGHEST_EXCESS_PCT))
        axes.set_title(parameter.symbol, fontweight="bold" if is_determined else "normal")
    good = f"values within {TOLERANCE:.0%} of the best"
    axes.fill_between([], [], color=GREEN, alpha=0.25, label=f"{good}: determined")
    axes.fill_between([], [], color=GREY, alpha=0.25, label="the same, not determined")
    axes.plot([], "o-", color=ORANGE, label="Table II's mean ± SD")
    figure.legend(loc="outside lower center", ncols=3)
    figure.supylabel("mean test cost above its lowest, %")
    return figure
