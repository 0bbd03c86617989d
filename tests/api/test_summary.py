import io
import re

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.api.summary.measures import measures_of, select_beats
from ecgtune.api.summary.row import summary_of
from ecgtune.api.summary.verdict import DOUBTS, judge
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.io.corrections import AUTOMATIC, STATUS
from ecgtune.io.model_files import Model, shipped
from ecgtune.marks import MARKS
from ecgtune.plots.ecg_page import draw_page
from ecgtune.studies.summary.measuring import RESTING
from ecgtune.studies.summary.thresholds import fit_thresholds

TWELVE = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")


def test_a_clean_ecg_is_good_and_right():
    (row,) = ecgtune.summarize(ecgtune.example()).to_dict("records")
    assert (row["verdict"], row["reviewed"], row["ventricular_pct"]) == ("good", False, 0)
    assert row["heart_rate_bpm"] == pytest.approx(70, abs=2)
    assert [row["pr_ms"], row["qrs_ms"], row["qt_ms"]] == pytest.approx([170, 90, 370], abs=20)


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
@pytest.mark.parametrize("kind", ["flat", "noise", "missing", "two beats"])
def test_what_cannot_be_measured_gets_no_figures(kind, random):
    signal = {
        "flat": np.zeros(5000),
        "noise": random.normal(size=5000),
        "missing": np.r_[np.full(4990, np.nan), np.ones(10)],
        "two beats": ecgtune.example().signal[:900, 0],
    }[kind]
    row = ecgtune.summarize(signal, 500).iloc[0]
    assert row["verdict"] == "unusable" and row[["heart_rate_bpm", "qt_ms"]].isna().all()


def beats_of(types, rr_ms, qt_ms, quality=1.0):
    columns = {"beat_type": list(types), "rr_ms": rr_ms, "qt_ms": qt_ms, "quality": quality}
    return pd.DataFrame(columns).assign(pr_ms=160, qrs_ms=90, confidence=1, **{STATUS: AUTOMATIC})


def test_bigeminy_is_measured_on_its_normal_beats():
    beats = beats_of("VN" * 5 + "V", [500, 1100] * 5 + [500], [480, 380] * 5 + [480])
    measures = measures_of(beats, select_beats(beats), None)
    assert (measures["qt_ms"], measures["heart_rate_bpm"]) == (380, 75)
    assert measures["ventricular_pct"] == pytest.approx(100 * 6 / 11, abs=0.1)


def test_noisy_and_premature_beats_are_left_out():
    rr_ms = [800] * 8 + [550] + [800] * 3
    beats = beats_of("N" * 12, rr_ms, 400, [0.2] * 3 + [0.9] * 9)
    assert np.flatnonzero(~select_beats(beats).measured).tolist() == [0, 1, 2, 8]


def test_the_median_beat_cancels_noise():
    clean, noisy = (
        summary_of(synthesize(30, noise_mv=noise).recording).median_beat for noise in (0.001, 0.04)
    )
    around = np.arange(-120, 180)
    difference = noisy.cycle.signal[noisy.centre + around]
    difference -= clean.cycle.signal[clean.centre + around]
    assert difference.std() < 0.02


def test_fibrillation_gets_no_pr():
    rhythm = Rhythm(bpm=90, irregularity=0.2, has_p=False)
    assert (
        ecgtune.summarize(synthesize(30, rhythm=rhythm, noise_mv=0.02).recording)["pr_ms"]
        .isna()
        .all()
    )


def test_a_mouse_is_measured_at_its_own_pace_and_a_correction_stays_on_its_beat():
    signal = ecgtune.example().signal
    person = ecgtune.summarize(signal, 500).iloc[0]
    mouse = ecgtune.summarize(signal, 3500, species="mouse").iloc[0]
    assert 7 * mouse["qt_ms"] == pytest.approx(person["qt_ms"], abs=1)
    assert (mouse["verdict"], mouse["beats"]) == ("check", 11) and "animals" in mouse["reason"]
    # A mouse's next beat is nearer than the reach within which a person's beats are paired.
    marks = ecgtune.example_marks().reindex(columns=MARKS).assign(review_status="automatic")
    added = {"r_peak": marks["r_peak"][4] + 250, "review_status": "changed"}
    marks = pd.concat([marks, pd.DataFrame([added])]).sort_values("r_peak")
    assert ecgtune.summarize(signal, 3500, species="mouse", marks=marks)["beats"].item() == 12


def test_reviewed_beats_give_the_intervals():
    marks = ecgtune.example_marks().reindex(columns=MARKS).assign(review_status="automatic")
    marks.loc[4, ["t_off", "review_status"]] = marks["qrs_on"][4] + 222, "changed"
    row = ecgtune.summarize(ecgtune.example(), marks=marks).iloc[0]
    assert (row["qt_ms"], row["reviewed"]) == (444, True) and "1 of 11" in row["reason"]


@pytest.mark.parametrize("leads", [("$x$",), ("II", "V2"), TWELVE[::-1]])
def test_the_page_shows_every_lead_and_the_figures(leads):
    recording = synthesize(leads=dict.fromkeys(leads, Shape())).recording
    summary = summary_of(recording, method="wavelet")
    texts = draw_page(recording, summary).axes[0].texts
    places = {text.get_text(): text.get_position() for text in texts[::-1]}
    assert {*leads, f"{summary.row['qt_ms']:.0f}"} <= set(places)
    if len(leads) == 12:
        assert sorted(TWELVE, key=lambda name: (places[name][0], -places[name][1])) == list(TWELVE)


def test_the_command_takes_many_files_and_goes_on_past_a_bad_one(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example", "ecgs")
    (tmp_path / "bad.csv").write_text("no ECG")
    files = sorted(tmp_path.glob("ecgs/synthetic[01]*"))
    status, output, (warning,) = command("summarize", *files, "bad.csv", "--plot", "a.pdf")
    table = pd.read_csv(io.StringIO(output))
    assert status == 1 and "bad.csv" in warning and table["verdict"][2] == "unusable"
    assert table["qt_ms"][:2].tolist() == [ecgtune.summarize(f)["qt_ms"][0] for f in files[::2]]
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "a.pdf").read_bytes())) == 2
    assert "use .pdf" in command("summarize", "ecgs", "--plot", "a.png")[2][0]
    assert "is an input" in command("summarize", "ecgs", "-o", files[0])[2][0]
    for _ in range(2):
        assert command("summarize", "ecgs", "-o", "ecgs/summary.csv", "--method", "wavelet")[0] == 0


def test_the_verdict_follows_its_thresholds():
    def judged(**raised):
        thresholds = Model("verdict", dict.fromkeys(DOUBTS, 0) | raised)
        row = summary_of(ecgtune.example(), thresholds=thresholds, method="wavelet").row
        return row["verdict"], row["reason"]

    assert judged()[0] == "good"
    for sign, reason in DOUBTS.items():
        assert judged(**{sign: 1.01}) == ("check", reason)


@pytest.mark.parametrize(
    ("pr_ms", "verdict"),
    [
        ([160, 170, 150, 160, 165, np.nan], "good"),
        ([np.nan] * 6, "good"),
        ([120, 200, 160, 240, 100, 165], "check"),
        ([160, np.nan] * 3, "check"),
    ],
)
def test_a_pr_that_few_beats_share_is_doubted(pr_ms, verdict):
    beats = beats_of("N" * 6, 800, 400).assign(pr_ms=pr_ms)
    selection = select_beats(beats)
    measures = measures_of(beats, selection, None)
    signs = dict.fromkeys(DOUBTS, 1)
    assert judge(beats, selection, measures, signs, signs, 1).verdict == verdict


def test_thresholds_shut_out_noise_and_keep_the_share_asked_for(random):
    groups = np.repeat(["sinus rhythm", "normal", "noisy"], 100)
    table = pd.DataFrame({sign: random.uniform(0.5, 1, 300) for sign in DOUBTS})
    table = table.assign(group=groups, verdict="good", database=[RESTING] * 100 + [""] * 200)
    table.loc[groups == "noisy", "likeness"] = random.choice([0.1, 0.2, 0.3, 0.3, 0.45], 100)
    values = fit_thresholds(table, {"resting": 0.8, "normal": 0.5})
    good = (table[list(values)] >= pd.Series(values)).all(axis=1).groupby(groups).sum()
    assert good["sinus rhythm"] == 80 and good["noisy"] < 25
    assert values["quality"] == values["clean_share"] == 0


def test_the_shipped_thresholds_were_fitted_on_real_ecgs():
    model = shipped("verdict")
    assert set(model.values) == set(DOUBTS) and model.provenance["data"] != "synthetic"
    assert set(model.provenance["data_sha256"]) == {"rdb", "cinc2017"}
