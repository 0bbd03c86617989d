from pathlib import Path

import numpy as np
import pytest

import ecgtune
from ecgtune.analysis.fused import FusedBeats
from ecgtune.datasets.synthetic import synthesize
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.premature import premature_beats
from ecgtune.marks import BEAT_TYPES, P_ON, PACED, QRS_OFF, QRS_ON, T_OFF, WAVES, no_marks
from ecgtune.measures.intervals import intervals_of, shares_of
from ecgtune.measures.selection import select_beats
from ecgtune.measures.summary import Summary
from ecgtune.measures.verdict import FEATURE_REASONS, judge


def beats_of(types, rr_ms, qt_ms, quality=1.0, pr_ms=160):
    """At 1000 Hz, so that a sample is a millisecond."""
    ones = np.ones(len(types))
    marks = no_marks(len(types))
    marks[:, QRS_ON] = onsets = np.cumsum(ones * rr_ms)
    marks[:, [P_ON, QRS_OFF, T_OFF]] = np.column_stack(
        [onsets - pr_ms, onsets + 90, onsets + qt_ms]
    )
    numbers = np.array([BEAT_TYPES.index(name) for name in types])
    rr = ones * rr_ms
    flags = premature_beats(marks, rr, numbers), numbers == PACED
    return FusedBeats.of(
        Beats("", marks, rr, ones, ones * quality, ones, numbers, onsets, *flags), 1000
    )


def test_bigeminy_is_measured_on_its_normal_beats():
    beats = beats_of("VN" * 5 + "V", [500, 1100] * 5 + [500], [480, 380] * 5 + [480])
    measures = intervals_of(beats, select_beats(beats))
    assert (measures["qt_ms"], measures["heart_rate_bpm"]) == (380, 75)
    assert shares_of(beats, select_beats(beats))["ventricular_pct"] == pytest.approx(
        100 * 6 / 11, abs=0.1
    )


def test_noisy_and_premature_beats_are_left_out():
    rr_ms = [800] * 8 + [550] + [800] * 3
    beats = beats_of("N" * 12, rr_ms, 400, [0.2] * 3 + [0.9] * 9)
    assert np.flatnonzero(~select_beats(beats).measured).tolist() == [0, 1, 2, 8]


def test_the_median_beat_cancels_noise():
    clean, noisy = (
        ecgtune.analyze(synthesize(30, noise_mv=noise).recording).measures.median_beat
        for noise in (0.001, 0.04)
    )
    around = np.arange(-120, 180)
    difference = noisy.cycle[noisy.centre + around]
    difference -= clean.cycle[clean.centre + around]
    assert difference.std() < 0.02


@pytest.mark.parametrize(("with_p", "pr_ms"), [(5, 170), (2, np.nan)])
def test_the_median_beat_gives_a_pr_if_a_third_of_the_beats_share_it(with_p, pr_ms):
    delineation = ecgtune.analyze(ecgtune.example()).delineation
    delineation.fused.marks[with_p:, WAVES["p"]] = np.nan
    row = Summary(delineation, dict.fromkeys(FEATURE_REASONS, 0)).row
    assert row["pr_ms"] == pytest.approx(pr_ms, abs=20, nan_ok=True)


def test_the_verdict_follows_its_thresholds():
    delineation = ecgtune.analyze(ecgtune.example(), method="wavelet").delineation

    def judged(**raised):
        row = Summary(delineation, dict.fromkeys(FEATURE_REASONS, 0) | raised).row
        return row["verdict"], row["reason"]

    assert judged()[0] == "good"
    for name, reason in FEATURE_REASONS.items():
        assert judged(**{name: 1.01}) == ("check", reason)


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
    beats = beats_of("N" * 6, 800, 400, pr_ms=pr_ms)
    selection = select_beats(beats)
    measures = intervals_of(beats, selection)
    features = dict.fromkeys(FEATURE_REASONS, 1)
    assert judge(beats, selection, measures, features, features, 1).verdict == verdict


def test_p_waves_that_keep_no_distance_from_the_qrs_give_no_pr():
    beats = beats_of("N" * 6, 1400, 400, pr_ms=[120, 480, 200, 390, 260, 340])
    selection = select_beats(beats)
    measures = intervals_of(beats, selection)
    features = dict.fromkeys(FEATURE_REASONS, 1)
    assert np.isnan(measures["pr_ms"])
    assert "the PR varies" in judge(beats, selection, measures, features, features, 1).reason


def test_a_released_verdict_model_gives_the_same_row():
    model = ecgtune.Model.load(Path(__file__).parents[1] / "fixtures/released/verdict.json")
    analysis = ecgtune.analyze(ecgtune.example())
    assert "likeness" in model.values
    assert Summary(analysis.delineation, model.values).row == analysis.measures.row
