"""Figures 2 and 4 of the 2010 paper: the three stages, and a T wave across scales."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ecgtune.datasets import qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.delineators.wavelet.delineator import delineate, mark_waves
from ecgtune.delineators.wavelet.parameters import population_of
from ecgtune.delineators.wavelet.t_wave import t_window
from ecgtune.io.recording import Annotated
from ecgtune.marks import FS, MS_PER_SAMPLE, R_PEAK, T_OFF, WAVES
from ecgtune.plots.strip import shade_waves
from ecgtune.scoring.matching import take
from ecgtune.studies.dumont import published
from ecgtune.studies.dumont.cohort import first_stages
from ecgtune.studies.figures import BLUE, GREEN, RED, new_figure, save_figures
from ecgtune.tuning.training_set import TrainingSet


def dumont_illustrations(
    database: Path, cohort: Path, figures: list[Path], synthetic: bool
) -> None:
    drawings = {
        "figure2": partial(_stages, qtdb.read_record(record_paths(database)[0])),
        "figure4": partial(_t_wave, TrainingSet.load(cohort)),
    }
    save_figures(drawings, figures, synthetic)


def _stages(record: Annotated) -> Figure:
    raw = record.recording.signal[:, 0]
    clean, beats = first_stages(raw)
    span = np.arange(5 * FS) + int(record.marks[0][1, R_PEAK]) - FS // 2
    figure = new_figure(10, 7)
    panels = figure.subplots(4, sharex=True)
    titles = (
        f"a) {record.recording.name}, first lead",
        "b) Baseline removed",
        "c) Beats",
        "d) Waves",
    )
    for axes, signal, title in zip(panels, (raw, clean, clean, clean), titles, strict=True):
        axes.plot(span / FS, signal[span], color="black", linewidth=0.8)
        axes.set(title=title, ylabel="mV", xlim=span[[0, -1]] / FS)
    shown = beats[np.isin(beats, span)]
    panels[2].plot(shown / FS, clean[shown], "v", color=RED)
    marks = delineate(clean, beats, published.TABLE_II)
    shade_waves(panels[3], clean, marks[np.isin(beats, span)], FS)
    figure.legend(loc="outside lower center", ncols=3)
    panels[3].set_xlabel("time, s")
    return figure


def _t_wave(cohort: TrainingSet) -> Figure:
    """Show a beat on which verification moves T end towards the cardiologist's: the median one."""
    lead, population = cohort.lead, population_of(published.TABLE_II)
    plain, verified = (mark_waves(lead, population, verify) for verify in (False, True))
    beats = cohort.targets.beats[:, 0]
    reference = cohort.targets.marks - take(cohort.targets.origins, beats)[:, None]
    before, after = (abs(take(m[:, 0], beats) - reference)[:, T_OFF] for m in (plain, verified))
    gain = np.nan_to_num(before - after)
    row = np.argsort(gain, kind="stable")[-1 - np.count_nonzero((gain > 0) & (after < 5)) // 2]
    b = beats[row]
    at, offsets = lead.beats["at"][b], np.arange(-FS // 5, round(0.8 * FS))
    window = t_window(lead.beats[b], verified[b, 0], population[0])
    narrowed = (window[0], min(window[1], verified[b, 0, T_OFF]))

    figure = new_figure(8, 8)
    panels = figure.subplots(4, sharex=True)
    titles = ("a) The beat", "b) Scale 2³: the peak is a zero crossing",
              "c) Scale 2⁴: the slopes left after verification", "d) Scale 2⁴: the first window")  # fmt: skip
    curves = (lead.signal, lead.scale4.finer, lead.scale4.values, lead.scale4.values)
    for axes, curve, title in zip(panels, curves, titles, strict=True):
        axes.plot(offsets * MS_PER_SAMPLE, curve[at + offsets], color="black", linewidth=0.9)
        axes.axhline(0, color="0.6", linewidth=0.6)
        axes.set_title(title)
    for marks, style, color, label in (
        (plain[b, 0], "o", RED, "without verification"),
        (verified[b, 0], "x", BLUE, "with verification"),
        (reference[row], "|", GREEN, "reference"),
    ):
        wave = marks[list(WAVES["t"])]
        heights = np.interp(wave, offsets, lead.signal[at + offsets])
        panels[0].plot(
            wave * MS_PER_SAMPLE,
            heights,
            style,
            color=color,
            mfc="none",
            ms=11,
            mew=1.5,
            label=label,
        )
    panels[0].legend(ncols=3)
    panels[1].plot(verified[b, 0, WAVES["t"][1]] * MS_PER_SAMPLE, 0, "*", color=BLUE, ms=10)
    slopes = lead.scale4.slope_at - at
    for axes, (start, stop) in zip(panels[2:], (narrowed, window), strict=True):
        inside = (slopes >= start) & (slopes < stop)
        axes.plot(slopes[inside] * MS_PER_SAMPLE, lead.scale4.slope[inside], "*", color=BLUE, ms=10)
        for edge in (start, stop):
            axes.axvline(edge * MS_PER_SAMPLE, color=RED, linewidth=0.8)
    panels[3].set_xlabel("time from the beat, ms")
    return figure
