"""What the editor saves, as the rest of ecgtune reads it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.api.tuner import read_annotated
from ecgtune.io.read_marks import read_mark_set
from ecgtune.io.write import marks_of
from ecgtune.marks import MARKS


@pytest.fixture
def beats():
    return ecgtune.delineate(ecgtune.example(), method="wavelet", fuse=True)


def corrected(table):
    return ecgtune.analyze(ecgtune.example(), method="wavelet", marks=table)


def saved(beats, **statuses):
    table = beats[["lead", "time_s", *MARKS]].assign(review_status="automatic", marks_version=1)
    for status, rows in statuses.items():
        table.loc[rows, "review_status"] = status
    return table


def test_only_reviewed_beats_are_a_reference(beats):
    table = saved(beats, confirmed=[1], changed=[5], copied=[9], removed=[3])
    record = read_annotated((ecgtune.example(), table), None, None, None)
    np.testing.assert_array_equal(record.marks[0], marks_of(beats.loc[[1, 5, 9]]))
    peaks = ecgtune.score(beats, table).marks.set_index("mark").loc["r_peak"]
    # The removed beat is false, and the unreviewed ones around it are not.
    assert (peaks["annotated"], peaks["predictivity_pct"]) == (3, 75)
    assert len(read_mark_set(table).leads["fused"]) == len(beats) - 1


def test_automatic_beats_are_made_afresh_and_give_way(beats):
    table = saved(beats, changed=[2], removed=[6])
    table.loc[2, "t_off"] = beats["p_on"][3] + 5
    table.loc[8, "t_off"] -= 20
    result = corrected(table).fused
    assert result["p_on"][3] == result["t_off"][2] == table["t_off"][2]
    assert result["qt_ms"][2] == 2 * (table["t_off"][2] - table["qrs_on"][2])
    assert result["t_off"][7] == beats["t_off"][8]
    assert result["rr_ms"][6] == pytest.approx(beats["rr_ms"][6:8].sum(), abs=0.11)


def test_the_leads_beats_follow_the_numbers_of_the_corrected_ones(beats):
    added = {"r_peak": beats["r_peak"][1] + 250, "lead": "fused", "review_status": "changed"}
    analysis = corrected(pd.concat([saved(beats, removed=[6]), pd.DataFrame([added])]))
    numbers = marks_of(analysis.beats.query("lead == 'II'"), ["fused_beat"])[:, 0]
    np.testing.assert_equal(numbers, [0, 1, 3, 4, 5, 6, np.nan, 7, 8, 9, 10])
    assert analysis.fused["fused_beat"].tolist() == list(range(11))


def test_a_stretch_takes_only_the_corrections_within_it(beats):
    table = saved(beats, changed=[0, 5, 10])
    table.loc[5, "t_off"] = beats["qrs_on"][5] + 222
    row = ecgtune.summarize(ecgtune.example(), start=2, end=8, marks=table).iloc[0]
    assert (row["qt_ms"], row["reviewed"]) == (444, True) and "the 1 of" in row["reason"]
    elsewhere = saved(beats, changed=[0, 10])
    assert not ecgtune.summarize(ecgtune.example(), start=2, end=8, marks=elsewhere)["reviewed"][0]


def test_marks_without_a_status_are_confirmed_unless_delineate_wrote_them(beats):
    def statuses(table):
        return set(corrected(table).fused["review_status"])

    assert statuses(ecgtune.example_marks()) == {"confirmed"}
    assert statuses(beats) == {"automatic"}


def test_another_recordings_marks_are_noticed(beats):
    with pytest.warns(ecgtune.EcgtuneWarning, match="this recording's"):
        corrected(ecgtune.example_marks(2))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({}, "no beat in it is confirmed"),
        ({"review_status": "ok"}, "'ok' is no review_status"),
        ({"beat_type": "X"}, "'X' is no beat_type"),
        ({"marks_version": 3}, "upgrade ecgtune"),
        ({"decision": "fine"}, "'fine' is no decision"),
        ({"decision": "rejected", "review_status": "changed"}, "the reader rejected"),
    ],
)
def test_what_cannot_be_a_reference_is_refused(beats, change, cause):
    with pytest.raises(ecgtune.EcgtuneError, match=cause):
        ecgtune.score(beats, saved(beats).assign(**change))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o a.png", "use .html"),
        ("-o a.html --start 20", "within 0 to 10 s"),
        ("-o a.html --start nan", "within 0 to 10 s"),
        ("-o a.html --marks late.csv", "past the end"),
    ],
)
def test_review_refuses_bad_input(command, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    np.save("a.npy", ecgtune.example().signal)
    pd.DataFrame({"r_peak": [200, 9000]}).to_csv("late.csv", index=False)
    status, _, (line,) = command("review", "a.npy", "--fs", 500, *options.split())
    assert status == 2 and cause in line and not Path("a.html").exists()


@pytest.mark.parametrize("name", ["delineate", "detect", "summarize"])
def test_no_command_writes_over_corrections(name, command, tmp_path):
    command("example", tmp_path)
    path = tmp_path / "other.marks.csv"
    ecgtune.example_marks().assign(review_status="changed").to_csv(path, index=False)
    before = path.read_bytes()
    status, _, (line,) = command(name, tmp_path / "synthetic0.csv", "-o", path)
    assert status == 2 and "corrections" in line and path.read_bytes() == before
