import io
import re

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.datasets.synthetic import Rhythm, synthesize
from ecgtune.marks import MARKS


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


def test_fibrillation_gets_no_pr():
    rhythm = Rhythm(bpm=90, irregularity=0.2, has_p=False)
    assert (
        ecgtune.summarize(synthesize(30, rhythm=rhythm, noise_mv=0.02).recording)["pr_ms"]
        .isna()
        .all()
    )


def test_a_mouse_is_measured_on_its_own_time_scale_and_a_correction_stays_on_its_beat():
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
    marks["decision"] = "reviewed_beats"
    row = ecgtune.summarize(ecgtune.example(), marks=marks).iloc[0]
    assert (row["qt_ms"], row["reviewed"]) == (444, True) and "1 of 11" in row["reason"]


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
