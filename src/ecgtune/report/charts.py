"""The report's charts, as images inside the page."""

import base64
import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ecgtune.io.recording import Recording
from ecgtune.measures.selection import median
from ecgtune.measures.trends import Trend
from ecgtune.report.text import clock

_BLUE, _GREY = "#0173b2", "#777777"
_EVENT_COLOURS = ("#c1272d", "#8e5bb5", "#de8f05", _GREY)
_TICK_STEPS_S = (1, 5, 15, 60, 300, 900, 1800, 3600, 3 * 3600, 6 * 3600, 12 * 3600, 24 * 3600)
_MOST_TICKS = 10
_DPI = 160
# A narrower axis would make a steady QT or rate look unsteady.
_LEAST_RANGE = 0.2


def trends_chart(recording: Recording, trend: Trend, events: dict[str, np.ndarray]) -> str:
    """Draw the rate and the QTc over the `events`, which are keyed by their titles."""
    figure = Figure((11, 5.2), layout="constrained")
    rate, qtc, timeline = figure.subplots(3, sharex=True, height_ratios=[2, 2, 1.1])
    edges_s = recording.start_s + trend.edges / recording.fs
    for axes, values in ((rate, trend.heart_rate_bpm), (qtc, trend.qtc_ms)):
        axes.stairs(values, edges_s, baseline=None, color=_BLUE)
        _widen(axes, values)
    rate.set_ylabel("heart rate, bpm")
    qtc.set_ylabel("QTc (Fridericia), ms")
    for row, (spans, colour) in enumerate(zip(events.values(), _EVENT_COLOURS, strict=True)):
        starts, ends = (recording.start_s + spans / recording.fs).T
        bars = np.column_stack([starts, ends - starts]).tolist()
        # The outline keeps a short event visible in a day.
        timeline.broken_barh(bars, (row - 0.35, 0.7), color=colour, linewidth=0.5)
    timeline.set_yticks(range(len(events)), list(events))
    timeline.set(ylim=(len(events) - 0.5, -0.5), xlim=edges_s[[0, -1]])
    _mark_times(timeline, edges_s[-1] - edges_s[0])
    return _image(figure, "The heart rate, the QTc and the events over time")


def qt_chart(trend: Trend) -> str:
    figure = Figure((7, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(trend.rr_ms, trend.qt_ms, ".", color=_BLUE, alpha=0.5, markeredgewidth=0)
    if not np.isnan(qtc_ms := median(trend.qtc_ms)):
        rr_ms = np.linspace(0.95 * np.nanmin(trend.rr_ms), 1.05 * np.nanmax(trend.rr_ms))
        label = f"a steady QTc (Fridericia) of {qtc_ms:.0f} ms"
        axes.plot(rr_ms, qtc_ms * np.cbrt(rr_ms / 1000), "--", color=_GREY, label=label)
        axes.legend(frameon=False)
    axes.set(xlabel="RR, ms", ylabel="QT, ms")
    _widen(axes, trend.qt_ms)
    return _image(figure, "QT against RR")


def _widen(axes: Axes, values: np.ndarray) -> None:
    if np.isnan(usual := median(values)):
        axes.set_yticks([])
        axes.text(0.5, 0.5, "not measurable", ha="center", color=_GREY, transform=axes.transAxes)
        return
    low, high = axes.get_ylim()
    reach = _LEAST_RANGE * usual / 2
    axes.set_ylim(min(low, usual - reach), max(high, usual + reach))


def _mark_times(axes: Axes, seconds: float) -> None:
    steps = (step for step in _TICK_STEPS_S if seconds <= _MOST_TICKS * step)
    axes.xaxis.set_major_locator(MultipleLocator(next(steps, 7 * _TICK_STEPS_S[-1])))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda time, _: clock(time)))
    axes.set_xlabel("time from the start of the file")


def _image(figure: Figure, description: str) -> str:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8e8e8")
        axes.set_axisbelow(True)
    figure.savefig(content := io.BytesIO(), format="png", dpi=_DPI)
    data = base64.b64encode(content.getvalue()).decode()
    width = round(100 * figure.get_figwidth())
    return f'<img alt="{description}" width="{width}" src="data:image/png;base64,{data}">'
