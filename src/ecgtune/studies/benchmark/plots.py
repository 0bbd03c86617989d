"""Accuracy against speed, noise and confidence, and the worst beats."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from ecgtune.marks import BOUNDARIES, beat_positions
from ecgtune.methods import METHODS
from ecgtune.plots.strip import draw_strip
from ecgtune.scoring.matching import take
from ecgtune.scoring.tally import pair_beats
from ecgtune.studies.benchmark.tables import headline, joined
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.cross_validation.predictions import Predictions
from ecgtune.studies.figures import BLUE, GREY, new_figure, save_figures

_GALLERY = (3, 4)
_MISSING_MS = 150


def benchmark_plots(
    summaries: list[Path], curves: Path, calibration: Path, speed: Path, corpora: list[Path],
    predictions: Path, figures: list[Path], synthetic: bool,
) -> None:  # fmt: skip
    summary = joined(summaries)
    drawings = {
        "accuracy_speed": partial(
            _against_speed, headline(summary.query("setting == 'folds'")).merge(pd.read_csv(speed))
        ),
        "noise_effect": partial(_noise, summary.query("setting == 'noise'")),
        "error_by_confidence": partial(
            _confidence, pd.read_csv(curves).query("database != 'both'")
        ),
        "predicted_error": partial(
            _calibration, pd.read_csv(calibration).query("database != 'both'")
        ),
        "worst_beats": partial(_gallery, corpora, predictions),
    }
    save_figures(drawings, figures, synthetic)


def _against_speed(overview: pd.DataFrame) -> Figure:
    figure = new_figure(10, 3.9)
    labels = {
        "within_20ms": "QTDB, first lead: marks within 20 ms, %",
        "f1_40ms": "LUDB, single leads: boundary F1",
    }
    for axes, (measure, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        for _, row in overview.iterrows():
            # Without peaks, openecg would miss two of the seven points.
            if row["method"] == "openecg" and measure == "within_20ms":
                continue
            value, colour = row[f"{measure}_pct"], BLUE if row["method"] in METHODS else GREY
            reach = [[value - row[f"{measure}_low"]], [row[f"{measure}_high"] - value]]
            axes.errorbar(row["ms"], value, reach, fmt="o", color=colour, linewidth=1)
            name = "openecg\n(trained on it)" if row["method"] == "openecg" else row["method"]
            axes.annotate(
                name, (row["ms"], value), xytext=(5, 2), textcoords="offset points", fontsize=9
            )
        axes.set(
            xscale="log",
            xlabel="ms for a 15-minute lead",
            title=label,
            xlim=(overview["ms"].min() / 1.6, overview["ms"].max() * 5),
        )
    return figure


def _noise(summary: pd.DataFrame) -> Figure:
    figure = new_figure(7, 4.2)
    scores = summary.assign(snr=summary["view"].astype(float))
    axes = sns.lineplot(
        scores, x="snr", y="f1_40ms_pct", hue="method", marker="o", ax=figure.subplots()
    )
    axes.set(xlabel="SNR, dB", ylabel="boundary F1", xticks=scores["snr"].unique())
    sns.move_legend(axes, "center left", bbox_to_anchor=(1, 0.5))
    return figure


def _confidence(curves: pd.DataFrame) -> Figure:
    figure = new_figure(12, 3.8)
    for axes, (database, rows) in zip(
        figure.subplots(1, 3), curves.groupby("database"), strict=True
    ):
        sns.lineplot(rows, x="kept_pct", y="qt_error_ms", hue="method", ax=axes)
        axes.set(
            title=f"{database.upper()}, single leads",
            xlabel="most confident beats kept, %",
            ylabel="mean absolute QT error, ms",
            ylim=(0, None),
        )
    return figure


def _calibration(tenths: pd.DataFrame) -> Figure:
    figure = new_figure(12, 4.2)
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    for axes, (database, rows) in zip(panels, tenths.groupby("database"), strict=True):
        sns.lineplot(rows, x="expected_ms", y="error_ms", hue="method", marker="o", ax=axes)
        axes.axline((0, 0), slope=1, color=GREY, linewidth=1, linestyle="--")
        axes.set(
            title=f"{str(database).upper()}, single leads",
            xlabel="predicted QT error, ms",
            ylabel="real QT error, ms",
        )
    return figure


def _gallery(corpora: list[Path], predictions: Path) -> Figure:
    """Show the worst beat of each of the worst records, by the mean error of its boundaries."""
    found, worst = Predictions(predictions), []
    for record in (record for corpus in corpora for record in read_corpus(corpus)):
        fs, beats = record.recording.fs, []
        for lead, marks in enumerate(found.marks(record)):
            reference = record.marks[lead]
            paired = take(marks, pair_beats(reference, beat_positions(marks), fs))
            errors = np.fmin(abs(paired - reference)[:, BOUNDARIES] * 1000 / fs, _MISSING_MS)
            errors = np.ma.masked_where(np.isnan(reference[:, BOUNDARIES]), errors)
            beats += [
                (error, lead, b)
                for b, error in enumerate(errors.sum(axis=1).filled(0) / len(BOUNDARIES))
            ]
        worst.append((*max(beats), record))
    worst.sort(key=lambda beat: -beat[0])
    figure = new_figure(13, 7.5)
    for axes, (_, lead, b, record) in zip(figure.subplots(*_GALLERY).flat, worst, strict=False):
        recording, reference = record.recording, record.marks[lead]
        at = beat_positions(reference)[b] / recording.fs
        draw_strip(
            axes,
            recording.signal[:, lead],
            found.marks(record)[lead],
            recording.fs,
            max(at - 0.7, 0),
            at + 0.9,
        )
        axes.vlines(
            reference[b, BOUNDARIES] / recording.fs,
            0,
            0.25,
            "black",
            transform=axes.get_xaxis_transform(),
        )
        axes.set(title=f"{record.patient}, lead {recording.leads[lead]}", yticks=[])
    figure.supxlabel(
        f"time, s. Shaded: {predictions.parent.name}. "
        "Black ticks: the reference's boundaries for the middle beat."
    )
    return figure
