"""A strip of ECG paper with shaded waves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator

from ecgtune.marks import WAVES

WAVE_COLOURS = {"p": "#0173b2", "qrs": "#de8f05", "t": "#029e73"}
# Past this many seconds, the small squares would merge into a tint.
_FINE_GRID_S = 12
_COARSE_GRID_S = 40


def draw_strip(
    axes: Axes, signal: np.ndarray, marks: np.ndarray, fs: float, start_s: float, end_s: float
) -> None:
    """Draw one lead from `start_s` to `end_s` on squares of 40 and 200 ms."""
    span = np.arange(max(int(start_s * fs), 0), min(int(end_s * fs) + 1, len(signal)))
    axes.plot(span / fs, signal[span], color="black", linewidth=0.8, zorder=3)
    inside = ((marks >= span[0]) & (marks <= span[-1])).any(axis=1)
    shade_waves(axes, signal, marks[inside], fs)
    axes.set(xlim=(start_s, end_s), facecolor="#fffafa")
    axes.grid(False)
    for step, width, longest in ((0.04, 0.2, _FINE_GRID_S), (0.2, 0.6, _COARSE_GRID_S)):
        if end_s - start_s <= longest:
            _rule_paper(axes, step, width)


def shade_waves(axes: Axes, signal: np.ndarray, marks: np.ndarray, fs: float) -> None:
    """Shade each wave from onset to end, and dot its peak."""
    for name, columns in WAVES.items():
        onsets, peaks, ends = marks[:, columns].T
        whole = ~np.isnan(onsets + ends)
        spans = np.column_stack([onsets, ends - onsets])[whole] / fs
        axes.broken_barh(
            spans.tolist(), (0, 1), transform=axes.get_xaxis_transform(), color=WAVE_COLOURS[name],
            alpha=0.22, linewidth=0, label=name.upper(), zorder=2,
        )  # fmt: skip
        at = np.rint(peaks[~np.isnan(peaks)]).astype(int).clip(0, len(signal) - 1)
        axes.plot(at / fs, signal[at], ".", color=WAVE_COLOURS[name], markersize=5, zorder=4)


def _rule_paper(axes: Axes, step_s: float, width: float) -> None:
    """Rule lines `step_s` apart. The signal's unit is unknown, so those across only make squares."""
    (start, end), (low, high) = axes.get_xlim(), axes.get_ylim()
    box = axes.get_window_extent()
    step = step_s * (high - low) / (end - start) * box.width / box.height
    style: dict = {"color": "#f2b8b8", "linewidth": width, "zorder": 1}
    axes.vlines(MultipleLocator(step_s).tick_values(start, end), low, high, **style)
    axes.hlines(np.arange(low, high, step), start, end, **style)
    axes.set(xlim=(start, end), ylim=(low, high))
