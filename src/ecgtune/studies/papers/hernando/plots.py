"""Figures 1 to 3 of the paper, each record's gain, and F1 against SNR."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from ecgtune.datasets import mitdb, nstdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors import wavelet
from ecgtune.dsp.resampling import resample
from ecgtune.marks import FS
from ecgtune.studies.figures import BLUE, GREEN, RED, new_figure, save_figures
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.hernando.noisy_set import contaminated
from ecgtune.studies.papers.hernando.tables import pooled, read_counts

_NOISE_NAMES = {"bw": "baseline wander", "em": "electrode motion", "ma": "muscle artefact"}
_SHOWN_GENERATIONS = (1, 5, 10, 15, 20)
# A fifth of the way into a record lies the first noisy stretch.
_NOISY_PLACE = 0.2


def hernando_plots(
    mitdb_folder: Path, nstdb_folder: Path, search: Path, records: Path, counts: list[Path],
    figures: list[Path], synthetic: bool,
) -> None:  # fmt: skip
    found = read_json(search)
    stressed = next(
        path for path in nstdb.stress_test_paths(nstdb_folder) if path.name.endswith("e06")
    )
    drawings = {
        "figure1": partial(_noises, mitdb.read_record(record_paths(mitdb_folder)[0]), nstdb_folder),
        "figure2": partial(_evolution, found),
        "figure3": partial(_detections, mitdb.read_record(stressed), found["best"]),
        "record_gains": partial(_record_costs, pd.read_csv(records)),
        "f1_by_snr": partial(
            _f1_by_snr, read_counts(counts).query("set == 'added' and rule == 'whole'")
        ),
    }
    save_figures(drawings, figures, synthetic)


def _noises(record: mitdb.BeatRecord, nstdb_folder: Path) -> Figure:
    noises = nstdb.read_noises(nstdb_folder, nstdb.TEST_CHANNEL, record.fs)
    signals = {f"record {record.name}": record.signal[:, 0]}
    signals |= {
        f"with {label} at 0 dB": contaminated(record, noises[name], 0)
        for name, label in _NOISE_NAMES.items()
    }
    span = int(_NOISY_PLACE * len(record.signal)) + np.arange(int(10 * record.fs))
    figure = new_figure(10, 6.5)
    for axes, (title, signal) in zip(figure.subplots(4, sharex=True), signals.items(), strict=True):
        axes.plot(span / record.fs, signal[span], color="black", linewidth=0.7)
        axes.set(title=title, ylabel="mV")
    axes.set_xlabel("time, s")
    return figure


def _evolution(search: dict) -> Figure:
    history = search["history"]
    shown = [*(g for g in _SHOWN_GENERATIONS if g < len(history)), len(history)]
    figure = new_figure(10, 5.5)
    for axes, parameter in zip(figure.subplots(2, 2).flat, wavelet.SPACE, strict=True):
        means, sds = (
            [history[g - 1][field][parameter.name] for g in shown] for field in ("mean", "sd")
        )
        axes.plot(["default"], wavelet.DEFAULTS[parameter.name], "s", color=RED)
        axes.errorbar([*map(str, shown)], means, sds, fmt="o-", color=BLUE, capsize=3)
        axes.plot(["tuned"], search["best"][parameter.name], "s", color=GREEN)
        axes.set(xlabel="generation", ylabel=f"{parameter.name}, {parameter.unit}".rstrip(", "))
    return figure


def _detections(record: mitdb.BeatRecord, tuned: dict[str, float]) -> Figure:
    signal = resample(record.signal[:, 0], record.fs)
    span = int(_NOISY_PLACE * len(signal)) + np.arange(15 * FS)
    figure = new_figure(11, 3.6)
    axes = figure.subplots()
    axes.plot(span / FS, signal[span], color="black", linewidth=0.7)
    rows = (
        (wavelet.detect(signal, tuned), "x", BLUE, "tuned"),
        (wavelet.detect(signal), "+", RED, "default"),
        (record.beats * FS / record.fs, "o", GREEN, "reference"),
    )
    for k, (beats, marker, color, label) in enumerate(rows, 1):
        at = beats[(beats >= span[0]) & (beats <= span[-1])] / FS
        height = signal[span].max() + 0.08 * k * np.ptp(signal[span])
        axes.plot(
            at, np.full(len(at), height), marker, color=color, mfc="none", mew=1.2, label=label
        )
    axes.set(title=f"record {record.name}", xlabel="time, s", ylabel="mV")
    figure.legend(loc="outside right center")
    return figure


def _record_costs(scores: pd.DataFrame) -> Figure:
    figure = new_figure(10, 3.8)
    axes = sns.barplot(scores, x="record", y="cost", hue="parameters", ax=figure.subplots())
    axes.tick_params(axis="x", rotation=45)
    return figure


def _f1_by_snr(counts: pd.DataFrame) -> Figure:
    figure = new_figure(11, 4)
    scores = pooled(counts, "noise", "snr_db", "detector")
    for axes, (name, label) in zip(
        figure.subplots(1, 3, sharey=True), _NOISE_NAMES.items(), strict=True
    ):
        sns.lineplot(
            scores[scores["noise"] == name],
            x="snr_db",
            y="f1_pct",
            hue="detector",
            marker="o",
            ax=axes,
        )
        axes.set(
            title=label, xlabel="SNR, dB", ylabel="beat F1, %", xticks=scores["snr_db"].unique()
        )
        axes.legend().remove()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=7)
    return figure
