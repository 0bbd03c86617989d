"""The approximation, an alignment, the templates, and the effect of compression."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgtune.delineators.dtw.approximation import BEFORE, apca
from ecgtune.delineators.dtw.method import (
    Aligner,
    Template,
    templates_of,
    time_scales_of,
    windows_of,
)
from ecgtune.delineators.dtw.warping import PARTS, warp
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.detectors.registry import find_detector
from ecgtune.io.model_files import Model
from ecgtune.marks import FS, MS_PER_SAMPLE, SEVEN_POINTS
from ecgtune.plots.strip import WAVE_COLOURS
from ecgtune.scoring.tally import pair_beats
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.figures import BLUE, GREY, RED, new_figure, save_figures
from ecgtune.studies.papers.zifan.evaluation import LEAD

_SHOWN_COMPRESSIONS = (2, 4, 8)
_LIFT = 1.2


class Beat(NamedTuple):
    """A beat's filtered window, and our marks and the cardiologist's in it."""

    record: str
    window: np.ndarray
    marks: np.ndarray
    reference: np.ndarray

    @property
    def error_ms(self) -> float:
        errors = np.abs(self.marks - self.reference)[list(SEVEN_POINTS)]
        return np.nan_to_num(errors, nan=np.inf).mean() * MS_PER_SAMPLE


def zifan_plots(
    corpus: Path, models: list[Path], sweep: Path, times: Path, figures: list[Path],
    synthetic: bool, detector: str,
) -> None:  # fmt: skip
    model = Model.load(models[0])
    templates = templates_of(model)
    aligner = Aligner(templates, **model.values)
    unseen = [r for r in read_corpus(corpus) if r.patient not in model.provenance["patients"]]
    examples = [examples_of(record, find_detector(detector))[LEAD] for record in unseen]
    beat = _typical_beat(examples, aligner)
    drawings = {
        "apca": partial(_approximations, beat.window),
        "alignment": partial(_alignment, beat, templates, aligner),
        "templates": partial(_templates, templates),
        "compression_effect": partial(_compression, pd.concat(map(pd.read_csv, (sweep, times)))),
    }
    save_figures(drawings, figures, synthetic)


def _typical_beat(examples: list[Example], aligner: Aligner) -> Beat:
    """Of the beats with all seven points annotated, return the one with the median error."""
    beats = []
    for example in (example for example in examples if len(example.lead.beats)):
        lead = example.lead
        windows, time_scales = windows_of(lead), time_scales_of(lead.beats)
        for reference, b in zip(
            example.marks, pair_beats(example.marks, lead.beats, FS), strict=True
        ):
            if b >= 0 and not np.isnan(reference[list(SEVEN_POINTS)]).any():
                in_window = (reference - lead.beats[b]) / time_scales[b] + BEFORE
                beats.append(
                    Beat(example.record, windows[b], aligner.marks(windows[b]) + BEFORE, in_window)
                )
    return sorted(beats, key=lambda beat: beat.error_ms)[len(beats) // 2]


def _approximations(window: np.ndarray) -> Figure:
    figure = new_figure(11, 3.2)
    for axes, compression in zip(
        figure.subplots(1, 3, sharey=True), _SHOWN_COMPRESSIONS, strict=True
    ):
        edges, means = apca(window, len(window) // compression)
        axes.plot((np.arange(len(window)) - BEFORE) * MS_PER_SAMPLE, window, color=GREY)
        axes.stairs(
            means, (edges - 0.5 - BEFORE) * MS_PER_SAMPLE, baseline=None, color=BLUE, zorder=3
        )
        axes.set(title=f"compression {compression}: {len(means)} pieces", xlabel="time from R, ms")
    figure.axes[0].set_ylabel("share of the QRS's height")
    return figure


def _alignment(beat: Beat, templates: list[Template], aligner: Aligner) -> Figure:
    window = beat.window
    query, layers = aligner.approximate(window), aligner.layers
    path = warp(query, layers, aligner.stiffness, False)
    on_path = np.searchsorted(layers.firsts, path[:, 1], side="right") - 1
    figure = new_figure(11, 4.5)
    axes, samples, origin = figure.subplots(), np.arange(len(window)), 0
    for layer in np.unique(on_path):
        template = templates[layer]
        times, lifted = origin + np.arange(len(template.signal)), template.signal + _LIFT
        axes.plot(
            times,
            lifted,
            color=WAVE_COLOURS[PARTS[template.part]],
            label=f"{PARTS[template.part].upper()} template",
        )
        axes.plot(
            origin + template.marks,
            np.interp(origin + template.marks, times, lifted),
            "o",
            color=RED,
            ms=4,
        )
        for i, j in path[on_path == layer][::2]:
            here, there = int(query.starts[i]), int(layers.pieces.starts[j])
            axes.plot(
                (here, origin + there),
                (window[here], lifted[there]),
                color="0.85",
                linewidth=0.6,
                zorder=1,
            )
        origin += len(times)
    axes.plot(samples, window, color="black", label="beat")
    for marks, look in (
        (beat.marks, {"marker": "o", "color": RED, "ms": 4, "label": "marks"}),
        (beat.reference, {"marker": "|", "color": "black", "ms": 16, "label": "cardiologist"}),
    ):
        axes.plot(marks, np.interp(marks, samples, window), linestyle="", **look)
    title = f"{beat.record}, second lead: mean error {beat.error_ms:.0f} ms"
    axes.set(title=title, xlabel="sample", yticks=[])
    axes.grid(False)
    figure.legend(loc="outside lower center", ncols=6)
    return figure


def _templates(templates: list[Template]) -> Figure:
    figure = new_figure(11, 3.8)
    panels = figure.subplots(1, len(PARTS), width_ratios=(2, 1.5, 3))
    for template in templates:
        axes, samples = panels[template.part], np.arange(len(template.signal))
        (line,) = axes.plot(samples * MS_PER_SAMPLE, template.signal, linewidth=1)
        heights = np.interp(template.marks, samples, template.signal)
        axes.plot(template.marks * MS_PER_SAMPLE, heights, ".", color=line.get_color())
        axes.set(title=PARTS[template.part].upper(), xlabel="ms")
    panels[0].set_ylabel("share of the QRS's height")
    return figure


def _compression(sweep: pd.DataFrame) -> Figure:
    means = sweep.groupby("compression").mean(numeric_only=True)
    figure = new_figure(10, 3.6)
    left, right = figure.subplots(1, 2)
    left.plot(means["within_20ms_pct"], "o-")
    left.set(xlabel="compression (1 is plain DTW)", ylabel="marks within 20 ms, %")
    right.loglog(means["warping_us"], "o-", label="warping alone")
    right.loglog(means["beat_us"], "s-", label="with approximation and marks")
    right.loglog(
        means.index,
        means["warping_us"].iloc[0] * (means.index[0] / means.index) ** 2,
        "--",
        color=GREY,
        label="the claimed square",
    )
    right.set(xlabel="compression", ylabel="µs for a beat")
    right.set_xticks(means.index, [f"{c:g}" for c in means.index])
    right.minorticks_off()
    right.legend()
    return figure
