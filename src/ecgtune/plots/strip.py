"""A strip of ECG paper with shaded waves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MultipleLocator
from matplotlib.transforms import Transform

from ecgtune.io.recording import Recording
from ecgtune.io.units import MILLIVOLTS
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR, WAVES

WAVE_COLOURS = {"p": "#0173b2", "qrs": "#de8f05", "t": "#029e73"}
_TYPE_COLOUR = "#c1272d"
# Past this many seconds, the small squares would merge into a tint.
_FINE_GRID_S = 12
_COARSE_GRID_S = 40
# ECG paper runs at 25 mm/s and 10 mm/mV.
_MV_PER_S = 2.5
_MOST_LINES = 150
_HEADROOM = 1.1


def draw_strip(
    axes: Axes,
    signal: np.ndarray,
    marks: np.ndarray,
    fs: float,
    start_s: float,
    end_s: float,
    unit: str = "",
    first: int = 0,
) -> None:
    """Draw one lead on squares of 40 and 200 ms and, if its `unit` is known, 0.1 and 0.5 mV.

    `signal` starts at sample `first`.
    """
    span = np.arange(*_bounds(first, len(signal), fs, start_s, end_s))
    axes.plot(span / fs, signal[span - first], color="black", linewidth=0.8, zorder=3)
    inside = ((marks >= span[0]) & (marks <= span[-1])).any(axis=1)
    shade_waves(axes, signal, marks[inside], fs, first)
    axes.set(xlim=(start_s, end_s), facecolor="#fffafa")
    axes.grid(False)
    for step, width, longest in ((0.04, 0.2, _FINE_GRID_S), (0.2, 0.6, _COARSE_GRID_S)):
        if end_s - start_s <= longest:
            _rule_paper(axes, step, width, unit)


def samples_between(recording: Recording, start_s: float, end_s: float) -> tuple[np.ndarray, int]:
    """Return a strip's samples of every lead, and the file's number for the first of them."""
    origin = recording.first_sample
    first, stop = _bounds(origin, len(recording.signal), recording.fs, start_s, end_s)
    return recording.signal[first - origin : stop - origin], first


def paper_shape(samples: np.ndarray, seconds: float, unit: str) -> float:
    """Return a strip's height over its width on ECG paper, or NaN if it is not drawn on any."""
    known = samples[np.isfinite(samples)].astype(float)
    if not unit or not len(known) or seconds > _COARSE_GRID_S:
        return np.nan
    return _HEADROOM * np.ptp(known) * MILLIVOLTS[unit] / _MV_PER_S / seconds


def keep_squares(axes: Axes, unit: str) -> None:
    """Set the range of voltages so that the squares are square. The figure must be laid out."""
    box = axes.get_window_extent()
    seconds = np.ptp(axes.get_xlim())
    reach = seconds * _MV_PER_S / MILLIVOLTS[unit] * box.height / box.width / 2
    middle = np.mean(axes.get_ylim())
    axes.set_ylim(middle - reach, middle + reach)


def _bounds(first: int, size: int, fs: float, start_s: float, end_s: float) -> tuple[int, int]:
    return max(int(start_s * fs), first), min(int(end_s * fs) + 1, first + size)


def shade_waves(
    axes: Axes, signal: np.ndarray, marks: np.ndarray, fs: float, first: int = 0
) -> None:
    """Shade each wave from onset to end, and dot its peak."""
    for name, columns in WAVES.items():
        onsets, peaks, ends = marks[:, columns].T
        whole = ~np.isnan(onsets + ends)
        spans = np.column_stack([onsets, ends - onsets])[whole] / fs
        axes.broken_barh(
            spans.tolist(), (0, 1), transform=axes.get_xaxis_transform(), color=WAVE_COLOURS[name],
            alpha=0.22, linewidth=0, label=name.upper(), zorder=2,
        )  # fmt: skip
        at = np.rint(peaks[(peaks >= first) & (peaks <= first + len(signal) - 1)]).astype(int)
        axes.plot(
            at / fs, signal[at - first], ".", color=WAVE_COLOURS[name], markersize=5, zorder=4
        )


def shade_blocked_p_waves(axes: Axes, waves_s: np.ndarray) -> None:
    """Hatch each row of onset, peak and end that is in view."""
    left, right = axes.get_xlim()
    spans = [(onset, end - onset) for onset, _, end in waves_s if end > left and onset < right]
    if not spans:
        return
    axes.broken_barh(
        spans, (0, 1), transform=axes.get_xaxis_transform(),
        facecolor=(WAVE_COLOURS["p"], 0.12), edgecolor=WAVE_COLOURS["p"], hatch="////", linewidth=0,
        label="P, not conducted", zorder=2,
    )  # fmt: skip


def label_beat_types(axes: Axes, times_s: np.ndarray, types: np.ndarray) -> None:
    """Write the type over each beat in view that is not supraventricular."""
    start, end = axes.get_xlim()
    shown = (times_s >= start) & (times_s <= end) & (types > SUPRAVENTRICULAR)
    for time, kind in zip(times_s[shown], types[shown], strict=True):
        axes.text(
            time, 1, BEAT_TYPES[kind], transform=axes.get_xaxis_transform(), ha="center", va="bottom",
            color=_TYPE_COLOUR, fontsize=9, fontweight="bold",
        )  # fmt: skip


def _rule_paper(axes: Axes, step_s: float, width: float, unit: str) -> None:
    """Rule lines `step_s` apart. Without a unit, those across only make squares."""
    start, end = axes.get_xlim()
    low, high = axes.get_ylim()
    if unit:
        step = step_s * _MV_PER_S / MILLIVOLTS[unit]
    else:
        box = axes.get_window_extent()
        step = step_s * (high - low) / (end - start) * box.width / box.height
    times = MultipleLocator(step_s).tick_values(start, end)
    _add_lines(axes, [[(time, 0), (time, 1)] for time in times], axes.get_xaxis_transform(), width)
    if high - low < _MOST_LINES * step:
        # The range may still grow, when the figure is laid out.
        middle = round((low + high) / 2 / step)
        levels = step * np.arange(middle - _MOST_LINES, middle + _MOST_LINES)
        lines = [[(0, level), (1, level)] for level in levels]
        _add_lines(axes, lines, axes.get_yaxis_transform(), width)


def _add_lines(axes: Axes, lines: list, transform: Transform, width: float) -> None:
    ruling = LineCollection(lines, color="#f2b8b8", linewidth=width, zorder=1, transform=transform)
    axes.add_collection(ruling, autolim=False)
