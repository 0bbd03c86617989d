"""How every study's figures look and are saved."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ecgtune.studies.files import SYNTHETIC_LABEL

BLUE, ORANGE, GREEN, RED, *_, GREY = sns.color_palette("colorblind", 8)


def new_figure(width: float, height: float) -> Figure:
    return Figure((width, height), layout="constrained")


def save_figures(
    drawings: Mapping[str, Callable[[], Figure]], paths: Iterable[Path], synthetic: bool
) -> None:
    """Draw each figure once, and save it to the paths whose stem is its name."""
    style = {
        **sns.axes_style("whitegrid"),
        **sns.plotting_context("paper", 1.1),
        "axes.prop_cycle": cycler(color=sns.color_palette("colorblind")),
        "grid.color": "0.92",
    }
    figures: dict[str, Figure] = {}
    with mpl.rc_context(style):
        for path in paths:
            if path.stem not in figures:
                figures[path.stem] = drawings[path.stem]()
                if synthetic:
                    figures[path.stem].suptitle(SYNTHETIC_LABEL, color="crimson")
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            figures[path.stem].savefig(path, dpi=110, metadata=undated)
