"""Figures 5 to 7 of the 2010 paper, and its proposed look at the final populations."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecgtune.delineators.wavelet.parameters import SPACE
from ecgtune.studies.figures import BLUE, GREY, ORANGE, RED, new_figure, save_figures
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.gains import HAND_SET
from ecgtune.studies.papers.dumont.results import Results, with_detection_error
from ecgtune.studies.papers.dumont.thesis_plots import draw_gains, draw_profiles

_SYMBOLS = {parameter.name: parameter.symbol for parameter in SPACE}


def dumont_plots(
    sensitivity: Path,
    populations: list[Path],
    figures: list[Path],
    featured: str,
    synthetic: bool,
    **files: Any,
) -> None:
    results = Results.read(**files)
    main = {HAND_SET, featured, *results.patient_costs["experiment"]}
    drawings = {
        "figure5": partial(_convergence, results.training_costs),
        "figure6": partial(
            _boxplots, results.test_scores[results.test_scores["experiment"].isin(main)]
        ),
        "gains": partial(draw_gains, results.test_costs_by),
        "determined": partial(draw_profiles, results.profiles),
        "figure7": partial(_roc, results.roc.query("split == 1")),
        "table2": partial(_table2, results.from_table2(featured), featured),
        "populations": partial(_populations, populations),
        "sensitivity": partial(_sensitivity, pd.read_csv(sensitivity)),
    }
    save_figures(drawings, figures, synthetic)


def _convergence(curves: pd.DataFrame) -> Figure:
    figure = new_figure(10, 4)
    left, right = figure.subplots(1, 2, width_ratios=(2, 1))
    curves = curves.astype({"individuals": str})
    sns.lineplot(
        curves, x="evaluations", y="cost", hue="individuals", units="run", estimator=None,
        linewidth=0.8, ax=left,
    )  # fmt: skip
    left.set(ylabel="best training cost of EA1", title="a) Every run")
    left.set_ylim(0, curves["cost"].quantile(0.97))
    final = curves.groupby(["individuals", "run"], sort=False)["cost"].min().reset_index()
    sns.stripplot(final, x="individuals", y="cost", hue="individuals", jitter=False, ax=right)
    for axes in (left, right):
        paper = axes.axhline(5, color="black", linestyle="--", linewidth=0.8)
    right.set(title="b) After the last generation", ylabel="best training cost of EA1")
    right.set_ylim(bottom=0)
    line = Line2D([], [], color=GREY, linewidth=0.8)
    dot = Line2D([], [], color=GREY, marker="o", markersize=5, linestyle="")
    labels = ["one run", "where one run ends", "where the paper's runs end"]
    figure.legend([line, dot, paper], labels, loc="outside lower center", ncols=3)
    return figure


def _boxplots(scores: pd.DataFrame) -> Figure:
    figure = new_figure(10, 9)
    labels = {
        "mean_ms": "mean error, ms",
        "record_sd_ms": "per-record SD, ms",
        "detection_error": "Perr",
    }
    for axes, (measure, label) in zip(figure.subplots(3), labels.items(), strict=True):
        sns.boxplot(
            scores,
            x="mark",
            y=measure,
            hue="experiment",
            fliersize=2,
            width=0.66,
            gap=0.15,
            ax=axes,
        )
        # The literature's marks stand to the right of the boxes, which they would hide.
        for method, marker, shift in (("Martínez 2004", "+", 0.39), ("Laguna 1994", "*", 0.48)):
            values = with_detection_error(pd.DataFrame(published.SCORES[method]))[measure]
            places = np.arange(len(values)) + shift
            axes.plot(places, values, marker, color="black", markersize=7, label=method)
        for place in range(len(values)):
            axes.axvline(place + 0.58, color="0.85", linewidth=0.8)
        axes.set(xlabel="", ylabel=label, xlim=(-0.42, len(values) - 0.42))
        axes.legend().remove()
    figure.axes[0].set_title("Test sets, best of two leads")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _roc(curves: pd.DataFrame) -> Figure:
    figure = new_figure(10, 4.2)
    for axes, (name, curve) in zip(figure.subplots(1, 2), curves.groupby("parameter"), strict=True):
        false, found = 1 - curve["predictivity"], curve["sensitivity"]
        axes.plot(false, found, ".-", color=GREY, markersize=4)
        best = curve["detection_error"].fillna(1).idxmin()
        chosen = (curve["value"] - curve["chosen"]).abs().idxmin()
        for row, style, color, label in (
            (best, "o", BLUE, "least Perr"),
            (chosen, "x", RED, "tuned"),
        ):
            label += f": {_SYMBOLS[name]} = {curve['value'][row]:.2f}"
            axes.plot(false[row], found[row], style, color=color, markersize=9, mew=2, label=label)
        title = f"{name[0].upper()} wave, first test set, best of two leads"
        axes.set(xlabel="1 − predictivity", ylabel="sensitivity", title=title)
        axes.legend()
    return figure


def _table2(distances: pd.DataFrame, experiment: str) -> Figure:
    figure = new_figure(11, 4.5)
    axes = figure.subplots()
    axes.axhspan(-2, 2, color=ORANGE, alpha=0.15, linewidth=0, label="Table II's mean ± 2 SDs")
    axes.axhline(0, color=ORANGE)
    places = np.arange(len(SPACE))
    dots = axes.plot(places, distances.T.to_numpy(), ".", color=BLUE, alpha=0.4, ms=5)
    dots[0].set_label("one split")
    axes.plot(places, distances.mean(), "D", color="black", ms=5, label="our mean")
    axes.set_xticks(places, _SYMBOLS.values(), rotation=90)
    axes.set(ylabel="distance from Table II, in its SDs", title=f"experiment {experiment}")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _populations(searches: list[Path]) -> Figure:
    figure = new_figure(11, 5)
    axes = figure.subplots()
    splits = sorted({int(path.parent.name) for path in searches})
    for path in searches:
        search = read_json(path)
        shift = 0.7 * ((splits.index(int(path.parent.name)) + 0.5) / len(splits) - 0.5)
        for name, values in search["population"].items():
            k = SPACE.names.index(name)
            scaled = (np.array([*values, search["best"][name]]) - SPACE.low[k]) / (
                SPACE.high - SPACE.low
            )[k]
            axes.plot(
                np.full(len(values), k + shift), scaled[:-1], ".", color=BLUE, alpha=0.12, ms=3
            )
            axes.plot(k + shift, scaled[-1], ".", color="black", ms=3, zorder=3)
    printed = (SPACE.point(published.TABLE_II) - SPACE.low) / (SPACE.high - SPACE.low)
    axes.plot(printed, "_", color=ORANGE, markersize=18, mew=2, label="Table II")
    axes.plot([], ".", color="black", label="a split's best")
    axes.plot([], ".", color=BLUE, label="its final population")
    axes.set_xticks(range(len(SPACE)), _SYMBOLS.values(), rotation=90)
    axes.set(ylabel="position between the bounds", xlim=(-0.6, len(SPACE) - 0.4))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _sensitivity(profiles: pd.DataFrame) -> Figure:
    figure = new_figure(12, 8)
    lowest = profiles["cost"].min()
    panels = figure.subplots(5, 6, sharey=True).flat
    for axes, (name, profile) in zip(
        panels, profiles.groupby("parameter", sort=False), strict=True
    ):
        axes.plot(profile["value"], profile["cost"], color=BLUE)
        axes.axvline(profile["chosen"].iloc[0], color=RED, linewidth=0.8)
        axes.set(title=_SYMBOLS[name], ylim=(0.9 * lowest, 4 * lowest))
    figure.supylabel("training cost as one parameter leaves its tuned value (red)")
    return figure
