"""What a review does to a recording's row."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.io.fingerprint import fingerprint_of
from ecgtune.marks import MARKS

RELEASED = Path(__file__).parents[1] / "fixtures/released/marks"
REVIEW = ["reviewed", "reviewed_beats"]
pytestmark = pytest.mark.filterwarnings("ignore:.*noisy:ecgtune.EcgtuneWarning")


def with_noise(from_s):
    signal = ecgtune.example().signal[:, 0].copy()
    first = round(500 * from_s)
    signal[first:] += 1.5 * np.random.default_rng(0).standard_normal(len(signal) - first)
    return signal


SIGNALS = {"good": with_noise(10), "check": with_noise(6), "unusable": with_noise(0)}


def analysed(verdict, marks=None):
    beats = ecgtune.example_marks()["r_peak"]
    return ecgtune.analyze(SIGNALS[verdict], 500, "wavelet", beats=beats, marks=marks)


def row_of(verdict, marks=None):
    return analysed(verdict, marks).summary.iloc[0]


def saved(verdict, confirmed=(), decision=""):
    analysis = analysed(verdict)
    table = analysis.fused[[*MARKS, "beat_type"]].assign(
        review_status="automatic", marks_version=2, decision=decision,
        fingerprint=fingerprint_of(analysis.recording),
    )  # fmt: skip
    table.loc[list(confirmed), "review_status"] = "confirmed"
    return table


@pytest.mark.parametrize("verdict", SIGNALS)
@pytest.mark.parametrize("beats", [[0], [10], [1, 3, 7, 8, 9]])
def test_confirming_some_beats_moves_no_figure_and_no_verdict(verdict, beats):
    before, after = row_of(verdict), row_of(verdict, saved(verdict, beats))
    pd.testing.assert_series_equal(after.drop(REVIEW), before.drop(REVIEW))
    assert (after["verdict"], after["reviewed_beats"]) == (verdict, len(beats))


def test_a_misplaced_mark_is_one_among_the_others():
    table = saved("good")
    table.loc[4, ["t_off", "review_status"]] = table["t_peak"][4], "changed"
    assert row_of("good", table)["qt_ms"] == pytest.approx(row_of("good")["qt_ms"], abs=2)
    alone = row_of("good", table.assign(decision="reviewed_beats"))
    assert alone["qt_ms"] == 2 * (table["t_peak"][4] - table["qrs_on"][4])
    assert (alone["decision"], alone["measured_beats"]) == ("reviewed_beats", 1)


def test_a_beat_that_the_edge_cuts_off_blanks_no_figure():
    table = saved("good", [4, 5, 10])
    table.loc[10, ["t_on", "t_peak", "t_off"]] = pd.NA
    for decision in ("all_beats", "reviewed_beats"):
        row = row_of("good", table.assign(decision=decision))
        assert row["qt_ms"] == pytest.approx(row_of("good")["qt_ms"], abs=6)


def test_a_review_of_most_beats_lifts_the_verdict_and_moves_no_figure():
    before, after = row_of("check"), row_of("check", saved("check", range(11)))
    assert after["verdict"] == "good" and "most of them reviewed" in after["reason"]
    same = before.index.drop([*REVIEW, "verdict", "reason"])
    pd.testing.assert_series_equal(after[same], before[same])
    # The figures would come from the beats that nobody has looked at.
    assert row_of("check", saved("check", range(5, 11)))["verdict"] == "check"


def test_noisy_beats_that_a_person_has_marked_are_measured():
    table = saved("unusable", range(11))
    table[list(ecgtune.example_marks())] = ecgtune.example_marks()
    row = row_of("unusable", table.assign(q_peak=np.nan, s_peak=np.nan, beat_type="N"))
    assert row["verdict"] == "good" and row["measured_beats"] == 11


@pytest.mark.parametrize(
    ("before", "decision", "after"),
    [
        ("check", "accepted", "good"),
        ("unusable", "accepted", "good"),
        ("good", "rejected", "unusable"),
    ],
)
def test_one_row_decides_a_whole_recording(before, decision, after):
    table = saved(before, decision=decision).drop(columns=list(MARKS)).head(1)
    row = row_of(before, table)
    assert (row["verdict"], row["decision"], row["reviewed"]) == (after, decision, True)
    assert decision in row["reason"] and np.isnan(row["heart_rate_bpm"]) == (after == "unusable")


def test_corrections_can_lower_a_verdict():
    table = saved("good")
    table.loc[2:, "review_status"] = "removed"
    assert row_of("good", table)["verdict"] == "unusable"


def test_an_added_beat_counts_towards_the_rate():
    added = {"r_peak": ecgtune.example_marks()["r_peak"][4] + 250, "review_status": "changed"}
    row = row_of("good", pd.concat([saved("good"), pd.DataFrame([added])]))
    assert row["heart_rate_bpm"] == pytest.approx(1.1 * row_of("good")["heart_rate_bpm"], abs=0.2)


def test_a_beat_dragged_far_does_not_come_back():
    table = saved("good")
    table.loc[4, "auto_r_peak"] = r_peak = table["r_peak"][4]
    table.loc[4, list(MARKS)] = pd.NA
    table.loc[4, ["r_peak", "review_status"]] = r_peak + 120, "changed"
    assert analysed("good", table).fused["r_peak"].tolist() == table["r_peak"].tolist()


def test_released_files_keep_their_meaning():
    def row(marks):
        return ecgtune.summarize(ecgtune.example(), method="wavelet", marks=marks).iloc[0]

    # As the release gave them.
    three = row(RELEASED / "three.marks.csv")
    assert three[["pr_ms", "qrs_ms", "qt_ms", "confidence"]].tolist() == [164, 84, 386, 1]
    assert three["reason"] == "measured on the 3 of 11 beats that were reviewed"
    one = row(RELEASED / "one.marks.csv")
    assert (one["decision"], one["reviewed_beats"]) == ("all_beats", 1)
    assert one["qt_ms"] == pytest.approx(row(None)["qt_ms"], abs=2)
