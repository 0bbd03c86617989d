"""Figures 2 and 4 of the 2010 paper: the three stages, and a T wave across scales.

Both show the method at work, so each rule chooses among examples that it marks well.
"""

import logging
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgtune.compiled import kernel
from ecgtune.datasets import qtdb
from ecgtune.delineators.wavelet.delineator import delineate, mark_waves
from ecgtune.delineators.wavelet.parameters import population_of
from ecgtune.delineators.wavelet.t_wave import t_window
from ecgtune.io.recording import Annotated
from ecgtune.marks import FS, MS_PER_SAMPLE, SEVEN_POINTS, T_OFF, T_ON, T_PEAK, WAVES
from ecgtune.plots.strip import shade_waves
from ecgtune.scoring.matching import take
from ecgtune.scoring.tally import pair_beats
from ecgtune.studies.figures import BLUE, GREEN, RED, new_figure, save_figures
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.papers.dumont.cohort import first_stages
from ecgtune.training.training_set import TrainingSet

_SHOWN_BEATS = 5
# All in samples.
_WELL_MARKED = 40 / MS_PER_SAMPLE
_ON_THE_MARK = 12 / MS_PER_SAMPLE
_MARGINS = (round(0.35 * FS), round(0.6 * FS))

log = logging.getLogger(__name__)


class Stretch(NamedTuple):
    """Some annotated beats of a first lead, at each stage. `span` holds their sample numbers."""

    record: str
    span: np.ndarray
    raw: np.ndarray
    clean: np.ndarray
    beats: np.ndarray
    marks: np.ndarray
    reference: np.ndarray

    @property
    def wander(self) -> float:
        return np.ptp(self.raw[self.span] - self.clean[self.span]) / np.ptp(self.clean[self.span])

    @property
    def worst_error(self) -> float:
        errors = np.abs(self.marks - self.reference)[:, SEVEN_POINTS]
        return np.nan_to_num(errors, nan=np.inf, posinf=np.inf).max()


def dumont_illustrations(
    database: Path, cohort: Path, figures: list[Path], synthetic: bool
) -> None:
    drawings = {
        "figure2": partial(_stages, choose_stretch(qtdb.read(database))),
        "figure4": partial(_t_wave, TrainingSet.load(cohort)),
    }
    save_figures(drawings, figures, synthetic)


def choose_stretch(records: Iterable[Annotated]) -> Stretch:
    """Of the runs of five beats whose seven points all lie within 40 ms, take the most wander."""
    stretches = (stretch for record in records for stretch in _stretches(record))
    return min(stretches, key=lambda s: (max(s.worst_error, _WELL_MARKED), -s.wander))


def choose_beat(before: np.ndarray, after: np.ndarray) -> int:
    """Of the T ends that verification brings from over 40 ms late to within 12, take the median.

    The arguments are each beat's error. If there is no such beat, take the one that gains most.
    """
    mended = np.flatnonzero((before > _WELL_MARKED) & (np.abs(after) <= _ON_THE_MARK))
    if not len(mended):
        return int(np.nanargmax(np.abs(before) - np.abs(after)))
    return int(mended[np.argsort(before[mended], kind="stable")[len(mended) // 2]])


def _stretches(record: Annotated) -> Iterator[Stretch]:
    raw, reference = record.recording.signal[:, 0], record.marks[0]
    clean, beats = first_stages(raw)
    marks = delineate(clean, beats, population_of(published.TABLE_II))
    paired = pair_beats(reference, beats, FS)
    for first in range(len(paired) - _SHOWN_BEATS + 1):
        rows = slice(first, first + _SHOWN_BEATS)
        run = paired[rows]
        if run[0] >= 0 and (np.diff(run) == 1).all():
            start = max(beats[run[0]] - _MARGINS[0], 0)
            span = np.arange(start, min(beats[run[-1]] + _MARGINS[1], len(raw)))
            name = record.recording.name
            yield Stretch(name, span, raw, clean, beats[run], marks[run], reference[rows])


def _stages(stretch: Stretch) -> Figure:
    span, clean = stretch.span, stretch.clean
    log.info("Figure 2 shows %s from %.1f s", stretch.record, span[0] / FS)
    figure = new_figure(10, 7)
    panels = figure.subplots(4, sharex=True)
    signals = {
        f"a) {stretch.record}, first lead": stretch.raw,
        "b) Baseline removed": clean,
        "c) Beats": clean,
        "d) Waves": clean,
    }
    for axes, (title, signal) in zip(panels, signals.items(), strict=True):
        axes.plot(span / FS, signal[span], color="black", linewidth=0.8)
        axes.set(title=title, ylabel="mV", xlim=span[[0, -1]] / FS)
    panels[0].plot(span / FS, stretch.raw[span] - clean[span], color=RED, label="baseline")
    panels[2].plot(stretch.beats / FS, clean[stretch.beats], "v", color=RED)
    shade_waves(panels[3], clean, stretch.marks, FS)
    at = stretch.reference[:, SEVEN_POINTS].ravel()
    heights = np.interp(at, span, clean[span])
    panels[3].plot(at / FS, heights, "|", color="black", ms=14, label="cardiologist")
    figure.legend(loc="outside lower center", ncols=5)
    panels[3].set_xlabel("time, s")
    return figure


def _t_wave(cohort: TrainingSet) -> Figure:
    lead, population = cohort.lead, population_of(published.TABLE_II)
    plain = mark_waves(lead, population, verify=False)[:, 0]
    verified = mark_waves(lead, population, verify=True)[:, 0]
    beats = cohort.targets.beats[:, 0]
    reference = cohort.targets.marks - take(cohort.targets.origins, beats)[:, None]
    before, after = ((take(marks, beats) - reference)[:, T_OFF] for marks in (plain, verified))
    row = choose_beat(before, after)
    log.info(
        "in Figure 4, T end's error goes from %.0f to %.0f ms",
        *(e[row] * MS_PER_SAMPLE for e in (before, after)),
    )
    b = beats[row]
    at, offsets = lead.beats["at"][b], np.arange(-FS // 5, round(0.8 * FS))

    figure = new_figure(8, 8)
    panels = figure.subplots(4, sharex=True)
    curves = {
        "a) The beat": lead.signal,
        "b) Scale 2³: the peak is a zero crossing": lead.scale4.finer,
        "c) Scale 2⁴: the window after verification": lead.scale4.values,
        "d) Scale 2⁴: the first window": lead.scale4.values,
    }
    for axes, (title, curve) in zip(panels, curves.items(), strict=True):
        axes.plot(offsets * MS_PER_SAMPLE, curve[at + offsets], color="black", linewidth=0.9)
        axes.axhline(0, color="0.6", linewidth=0.6)
        axes.set_title(title)
    for marks, style, color, label in (
        (plain[b], "o", RED, "without verification"),
        (verified[b], "x", BLUE, "with verification"),
        (reference[row], "|", GREEN, "cardiologist"),
    ):
        wave = marks[list(WAVES["t"])]
        heights = np.interp(wave, offsets, lead.signal[at + offsets])
        look = {"color": color, "mfc": "none", "ms": 11, "mew": 1.5, "label": label}
        panels[0].plot(wave * MS_PER_SAMPLE, heights, style, **look)
    panels[0].margins(y=0.25)
    names = {"T onset": T_ON, "T peak": T_PEAK, "T end": T_OFF}
    labels = {name: verified[b, mark] for name, mark in names.items()}
    for name, place in (labels | {"false T end": plain[b, T_OFF]}).items():
        height = np.interp(place, offsets, lead.signal[at + offsets])
        _label(panels[0], name, place * MS_PER_SAMPLE, height)
    panels[1].plot(verified[b, T_PEAK] * MS_PER_SAMPLE, 0, "x", color=BLUE, ms=11, mew=1.5)
    _label(panels[1], "T peak", verified[b, T_PEAK] * MS_PER_SAMPLE, 0)
    start, stop, *_ = kernel(t_window)(lead.beats[b], verified[b], population[0])
    slopes = lead.scale4.slope_at - at
    dropped = slopes[slopes > verified[b, T_OFF]].min(initial=int(stop))
    _draw_window(panels[2], slopes, lead.scale4.slope, start, dropped - 1)
    _draw_window(panels[3], slopes, lead.scale4.slope, start, stop)
    panels[3].set_xlabel("time from the beat, ms")
    panels[3].plot([], "*", color=BLUE, ms=10, label="a slope in the window")
    panels[3].plot([], color=RED, linewidth=0.8, label="the window's edges")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _label(axes: Axes, text: str, ms: float, height: float) -> None:
    axes.annotate(text, (ms, height), (0, 11), textcoords="offset points", ha="center")


def _draw_window(axes: Axes, at: np.ndarray, slopes: np.ndarray, start: float, stop: float) -> None:
    inside = (at >= start) & (at < stop)
    axes.plot(at[inside] * MS_PER_SAMPLE, slopes[inside], "*", color=BLUE, ms=10)
    for edge in (start, stop):
        axes.axvline(edge * MS_PER_SAMPLE, color=RED, linewidth=0.8)
