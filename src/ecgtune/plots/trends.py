"""Intervals over a long recording."""

import pandas as pd
from matplotlib.axes import Axes

TRENDS = {"rr_ms": "RR, ms", "pr_ms": "PR, ms", "qrs_ms": "QRS, ms", "qtc_ms": "QTc, ms"}
_BINS = 120


def draw_trend(
    axes: Axes, table: pd.DataFrame, column: str, start_s: float, end_s: float, last: bool
) -> None:
    """Draw each lead's median and quartiles over time."""
    unit, per_unit = ("h", 3600) if end_s > 7200 else ("min", 60)
    width = max((end_s - start_s) / _BINS, 5)
    bins = range(int(start_s // width), int(end_s // width) + 1)
    for lead, beats in table.groupby("lead", sort=False):
        binned = beats[column].groupby((beats["time_s"] // width).astype(int))
        low, middle, high = (binned.quantile(q).reindex(bins) for q in (0.25, 0.5, 0.75))
        times = (middle.index + 0.5) * width / per_unit
        # A dollar sign would start mathematics, and a leading underscore would hide the label.
        axes.plot(times, middle, linewidth=1, label=" " + lead.replace("$", r"\$"))
        axes.fill_between(times, low, high, alpha=0.2, linewidth=0)
    axes.set(ylabel=TRENDS[column], xlim=(start_s / per_unit, end_s / per_unit))
    axes.tick_params(labelbottom=last)
    if last:
        axes.set_xlabel(f"time, {unit}")
        if len(table):
            axes.legend(ncols=12, fontsize="small", frameon=False)
