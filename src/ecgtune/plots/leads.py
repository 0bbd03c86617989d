"""A strip for each lead of a recording, over the trends of its intervals."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ecgtune.io.recording import Recording
from ecgtune.plots import strip
from ecgtune.plots.fonts import legible, lettering
from ecgtune.plots.trends import TRENDS, draw_trend

_WIDTH_IN = 12
# A panel with its tick labels is at least this tall, and grows to keep the paper's squares square.
_PANEL_IN = 1.6
_TALLEST_PANEL_IN = 5
_LABELS_IN = 0.4


class Overlay(NamedTuple):
    """What is drawn over one lead, in the file's samples. `types` go with `r_peaks`."""

    marks: np.ndarray
    r_peaks: np.ndarray
    types: np.ndarray
    lone_p_waves: np.ndarray


def draw_leads(
    recording: Recording,
    overlays: Sequence[Overlay],
    start_s: float,
    end_s: float,
    trends: pd.DataFrame | None,
) -> Figure:
    """`trends` has each beat's `lead`, `time_s` and intervals."""
    fs = recording.fs
    samples, first = strip.samples_between(recording, start_s, end_s)
    on_paper = [
        _WIDTH_IN * strip.paper_shape(lead, end_s - start_s, unit) + _LABELS_IN
        for lead, unit in zip(samples.T, recording.units, strict=True)
    ]
    is_square = [height <= _TALLEST_PANEL_IN for height in on_paper]
    heights = np.where(is_square, on_paper, 0).clip(min=_PANEL_IN).tolist()
    shown = {} if trends is None else TRENDS
    figure = Figure((_WIDTH_IN, sum(heights) + 1.1 * len(shown) + 1), layout="constrained")
    panels = figure.subplots(len(heights) + len(shown), height_ratios=heights + [1.0] * len(shown))
    panels = np.atleast_1d(panels)
    for k, (axes, overlay) in enumerate(zip(panels, overlays, strict=False)):
        name = recording.leads[k]
        unit = recording.units[k]
        strip.draw_strip(axes, samples[:, k], overlay.marks, fs, start_s, end_s, unit, first)
        strip.label_beat_types(axes, overlay.r_peaks / fs, overlay.types)
        strip.shade_blocked_p_waves(axes, overlay.lone_p_waves / fs)
        label = legible(f"{name}, {unit}" if unit else name)
        axes.set_ylabel(label, **lettering(label))
    panels[len(heights) - 1].set_xlabel("time, s")
    for axes, column in zip(panels[len(heights) :], shown, strict=True):
        draw_trend(axes, trends, column, recording.start_s, recording.end_s, axes is panels[-1])
    title = legible(Path(recording.name).name)
    panels[0].set_title(title, loc="left", **lettering(title))
    keys = {
        label: key
        for axes in panels[: len(heights)]
        for key, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside upper right", ncols=4, frameon=False)
    if any(is_square):
        ConstrainedLayoutEngine().execute(figure)
    for k in np.flatnonzero(is_square).tolist():
        strip.keep_squares(panels[k], recording.units[k])
    return figure
