"""Figures 7 to 9: each interval's dispersion by each method."""

from functools import partial
from pathlib import Path

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from ecgtune.marks import INTERVALS
from ecgtune.studies.figures import new_figure, save_figures
from ecgtune.studies.papers.thomas.intervals import paper_methods, read_groups


def thomas_plots(intervals: Path, figures: list[Path], synthetic: bool) -> None:
    groups = read_groups(intervals)
    drawings = {
        f"figure{7 + k}": partial(_dispersion, groups, name) for k, name in enumerate(INTERVALS)
    }
    save_figures(drawings, figures, synthetic)


def _dispersion(groups: dict[str, pd.DataFrame], interval: str) -> Figure:
    figure = new_figure(9, 3.6)
    for axes, (group, table) in zip(
        figure.subplots(1, 2, sharey=True), groups.items(), strict=True
    ):
        beats = paper_methods(table, interval)
        sns.boxplot(beats, whis=(0, 100), width=0.6, ax=axes)
        axes.set(title=f"{group}, {len(beats)} beats", ylabel=f"{interval.upper()}, ms")
    return figure
