import io
import json
import re

import numpy as np
import onnxruntime
import pandas as pd
import pytest

import ecgtune
from ecgtune.datasets.synthetic import Shape, synthesize
from ecgtune.marks import MARKS, QRS_ON, T_OFF

BLOCKED = "P, not conducted"


@pytest.fixture
def network_runs(monkeypatch):
    """A list that grows by one with each run of a network."""
    ecgtune.analyze(ecgtune.example())
    runs = []
    run = onnxruntime.InferenceSession.run

    def counted(*arguments):
        runs.append(1)
        return run(*arguments)

    monkeypatch.setattr(onnxruntime.InferenceSession, "run", counted)
    return runs


def without_beat(number, leads):
    """Return two leads, of which `leads` lack that beat's QRS and T wave."""
    record = synthesize(leads={"II": Shape(), "V2": Shape(), "V5": Shape()})
    signal = record.recording.signal
    start, stop = record.marks[0][number, [QRS_ON, T_OFF]].astype(int)
    signal[start:stop, leads] = np.linspace(signal[start, leads], signal[stop, leads], stop - start)
    return record.recording


def legend_of(figure):
    return figure.axes[0].get_legend_handles_labels()[1]


def test_no_view_runs_a_network_again(network_runs):
    recording = without_beat(5, [0, 1, 2])
    analysis = ecgtune.analyze(recording)
    once = len(network_runs)
    for view in ("beats", "fused", "p_waves", "fused_p_waves", "summary"):
        assert len(getattr(analysis, view))
    analysis.plot_summary()
    assert BLOCKED in legend_of(analysis.plot())
    assert BLOCKED in legend_of(ecgtune.plot(recording, table=analysis.fused, leads="II"))
    assert len(network_runs) == once > 0
    ecgtune.plot(recording)
    assert len(network_runs) == 2 * once


def test_another_methods_plot_shows_no_p_waves_of_the_unet():
    analysis = ecgtune.analyze(without_beat(5, [0, 1, 2]), method="wavelet", leads="II")
    assert BLOCKED not in legend_of(analysis.plot())
    assert analysis.p_waves["beat"].notna().all()


def test_a_heartbeat_has_one_number_in_every_lead():
    analysis = ecgtune.analyze(without_beat(3, [1]))
    numbers = analysis.beats.groupby("lead")["fused_beat"].agg(list)
    assert numbers["II"] == list(range(11)) and numbers["V2"] == [0, 1, 2, *range(4, 11)]
    for table, mark in ((analysis.beats, "r_peak"), (analysis.p_waves.dropna(), "p_peak")):
        both = table.merge(analysis.fused, on="fused_beat")
        assert len(both) == 32 and (both[f"{mark}_x"] - both[f"{mark}_y"]).abs().max() < 10


def test_an_outvoted_beat_has_no_shared_number():
    beats = ecgtune.delineate(without_beat(3, [1, 2]))
    assert beats[beats["fused_beat"].isna()][["lead", "beat"]].to_numpy().tolist() == [["II", 3]]


@pytest.mark.parametrize("view", ["beats", "fused", "p_waves"])
def test_a_stretch_counts_the_files_own_samples(view):
    signal = ecgtune.example().signal
    stretch = getattr(ecgtune.analyze(signal, 500, start=2, end=8), view)
    alone = getattr(ecgtune.analyze(signal[1000:4000], 500), view).copy()
    alone[[mark for mark in MARKS if mark in alone]] += 1000
    if "time_s" in alone:
        alone["time_s"] += 2
    pd.testing.assert_frame_equal(stretch, alone)


def test_own_beats_and_pictures_count_from_the_files_start_too():
    recording = ecgtune.example()
    peaks = ecgtune.detect_beats(recording)
    within = peaks[(peaks >= 1000) & (peaks < 4000)]
    assert ecgtune.detect_beats(recording, start=2, end=8) == pytest.approx(within, abs=1)
    analysis = ecgtune.analyze(recording, start=2, end=8, beats=peaks, exact_beats=True)
    assert analysis.fused["r_peak"].tolist() == within.tolist()
    axes = analysis.plot().axes[0]
    assert axes.get_xlim() == (2, 8)
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), recording.signal[1000:4000, 0])
    with pytest.raises(ecgtune.EcgtuneError, match="within 2 to 8 s"):
        analysis.plot(start=9)


def test_the_commands_name_an_arrays_leads_and_take_a_stretch(command, tmp_path):
    np.save(path := tmp_path / "a.npy", ecgtune.example().signal)
    reading = (path, "--fs", 500, "--names", "I, V5", "--unit", "uV", "--start", 2, "--end", 8)
    for name in ("delineate", "detect"):
        table = pd.read_csv(io.StringIO(command(name, *reading)[1]))
        assert (
            table["lead"].unique().tolist() == ["I", "V5"] and table["time_s"].between(2, 8).all()
        )
    assert pd.read_csv(io.StringIO(command("summarize", *reading)[1]))["beats"][0] == len(table) / 2
    command("review", *reading, "-o", page := tmp_path / "a.html")
    data = json.loads(re.search(r'id="data">(.*?)</script>', page.read_text("utf-8"))[1])
    assert [(lead["name"], lead["unit"]) for lead in data["leads"]] == [("I", "uV"), ("V5", "uV")]
