"""NN intervals and events: first from given beats, then from a signal."""

import numpy as np
import pytest
from rhythms import FS, NOISE_MV, breathing, ecg_with, rhythm_of

import ecgtune
from ecgtune.measures.events import find_events
from ecgtune.measures.spans import covered
from ecgtune.measures.variability import rmssd_ms, sdnn_ms

CHAOTIC = np.random.default_rng(1).uniform(0.45, 1.05, 200)
BEATS = np.arange(200)


def events_s(rhythm, kind):
    return (find_events(rhythm)[kind] / 1000).tolist()


def test_rmssd_compares_only_intervals_that_share_a_beat():
    nn_ms = np.array([800, 830, 790, np.nan, 500, 500])
    assert rmssd_ms(nn_ms) == pytest.approx(np.sqrt((30**2 + 40**2 + 0) / 3))
    assert sdnn_ms(nn_ms) == pytest.approx(np.std([800, 830, 790, 500, 500], ddof=1))
    assert np.isnan(rmssd_ms(nn_ms[:3])) and np.isnan(sdnn_ms(nn_ms[:2]))


def test_nn_intervals_leave_out_ectopics_noise_pauses_and_dropped_beats():
    rr_s = breathing(200)
    rr_s[[100, 120]] = 1.7, 2.5
    types = np.where(BEATS == 20, "V", np.where(BEATS == 80, "Q", "N"))
    rhythm = rhythm_of(rr_s, types, clean=BEATS != 60, premature=BEATS == 40)
    left_out = np.flatnonzero(np.isnan(rhythm.nn_ms))
    assert left_out.tolist() == [0, 20, 21, 40, 41, 60, 61, 80, 81, 100, 120]


def test_deep_sinus_arrhythmia_is_kept_whole():
    assert np.isfinite(rhythm_of(breathing(200, 0.2)).nn_ms[1:]).all()


@pytest.mark.parametrize("beats", [12, 200])
def test_an_irregular_rhythm_without_p_waves_is_fibrillation_throughout(beats):
    figures = rhythm_of(CHAOTIC[:beats], has_p=False).figures
    assert figures["fibrillation_pct"] == pytest.approx(100)
    assert np.isnan(figures["rmssd_ms"])


def test_an_episode_has_its_onset_and_end_and_a_short_one_is_none():
    rr_s = np.concatenate([breathing(100), CHAOTIC[:100], breathing(100), CHAOTIC[:20], [0.8] * 50])
    rhythm = rhythm_of(rr_s, has_p=~np.isin(rr_s, CHAOTIC))
    (episode,) = events_s(rhythm, "fibrillation")
    assert episode == pytest.approx(rr_s.cumsum()[[99, 199]], abs=8)
    assert rhythm.fibrillation_pct() == pytest.approx(100 * np.ptp(episode) / rr_s[1:].sum(), 0.01)


@pytest.mark.parametrize(
    "rhythm",
    [
        rhythm_of(CHAOTIC),
        rhythm_of([0.4] * 200, has_p=False),
        rhythm_of([0.5, 1.0] * 100, has_p=False),
        rhythm_of([0.8, 0.8, 0.5, 1.1, 0.8] * 40, "NNVNN", has_p=False),
        rhythm_of(CHAOTIC, has_p=False, clean=BEATS % 2 == 0),
    ],
    ids=["with P", "regular", "bigeminy", "ventricular ectopy", "noise"],
)
def test_what_is_not_fibrillation(rhythm):
    assert events_s(rhythm, "fibrillation") == []


def test_a_method_that_invents_p_waves_leaves_fibrillation_unknown():
    row = ecgtune.summarize(ecgtune.example(), method="hmm").iloc[0]
    assert np.isnan(row["fibrillation_pct"]) and row["rmssd_ms"] > 0
    assert "fibrillation_pct: only the methods unet and wavelet" in row["not_measured"]


def test_a_ventricular_run_has_three_beats_that_are_not_noise():
    types = "NVVNVVVNVVVVNVVVVV"
    rhythm = rhythm_of([1] * 18, types, clean=~np.isin(BEATS[:18], [8, 9, 10]))
    assert events_s(rhythm, "ventricular_run") == [[5, 7], [14, 18]]
    assert events_s(rhythm, "noise") == [[9, 11]]


def test_noise_is_joined_over_a_beat_and_reaches_the_end():
    rhythm = rhythm_of([1] * 20, clean=~np.isin(BEATS[:20], [3, 4, 6, 7, 12, 18, 19]))
    assert events_s(rhythm, "noise") == [[4, 8], [19, 20.5]]


def test_spans_are_shared_among_the_bins_that_they_cross():
    assert covered(np.array([[1, 3], [8, 25]]), np.array([0, 10, 20, 30])).tolist() == [4, 10, 5]


def silent(seconds):
    signal, peaks_s = ecg_with([*breathing(15), seconds, *breathing(15)])
    inside = slice(round((peaks_s[15] + 0.5) * FS), round((peaks_s[16] - 0.3) * FS))
    return signal, peaks_s[15:17], inside


@pytest.mark.parametrize("seconds", [2.2, 6, 25])
def test_a_pause_is_listed_told_and_kept_by_a_filter_on_quality(seconds):
    signal, span_s, _ = silent(seconds)
    analysis = ecgtune.analyze(signal, FS, start=2)
    assert analysis.events["kind"].tolist() == ["pause"]
    assert analysis.events.iloc[0, 1:].tolist() == pytest.approx(span_s, abs=0.01)
    row = analysis.summary.iloc[0]
    assert row["pauses"] == 1 and "pauses for over 2 s" in row["reason"]
    for table in (analysis.beats, analysis.fused):
        longest = table[table["quality"] > 0.5]["rr_ms"].max()
        assert longest == pytest.approx(1000 * seconds, abs=10)
    nn = analysis.nn_intervals
    assert nn["nn_ms"].max() < 900 and nn["time_s"].iloc[-1] > span_s[1] + 12


@pytest.mark.parametrize("seconds", [3, 8])
@pytest.mark.parametrize("fault", ["missing", "flat", "quiet", "noisy", "hum", "drift"])
def test_a_lost_signal_is_noise_and_no_pause(fault, seconds):
    signal, span_s, inside = silent(seconds)
    noise = signal[inside]
    times = np.arange(len(noise)) / FS
    signal[inside] = {
        "missing": np.nan,
        "flat": 0,
        "quiet": noise / 10,
        "noisy": noise * 5,
        "hum": noise + 20 * NOISE_MV * np.sin(2 * np.pi * 50 * times),
        "drift": noise + 5 * np.sin(np.pi * times / times[-1]) ** 2,
    }[fault]
    analysis = ecgtune.analyze(signal, FS)
    assert analysis.events["kind"].tolist() == ["noise"]
    assert analysis.events.iloc[0, 1:].tolist() == pytest.approx(span_s, abs=1)
    assert "pause" not in analysis.summary["reason"].item()


def test_confirming_the_beats_beside_a_lost_signal_makes_it_no_pause():
    signal, _, inside = silent(5)
    signal[inside] *= 5
    marks = ecgtune.delineate(signal, FS, fuse=True).assign(review_status="confirmed")
    assert ecgtune.analyze(signal, FS, marks=marks).events["kind"].tolist() == ["noise"]


def test_a_lead_that_comes_off_makes_no_event_while_another_beats():
    signal, _ = ecg_with(breathing(40))
    leads = np.column_stack([signal, -signal])
    leads[10 * FS : 15 * FS, 0] = np.nan
    assert ecgtune.analyze(leads, FS).events.empty


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
def test_a_recording_without_beats_is_all_noise():
    analysis = ecgtune.analyze(np.zeros(10 * FS), FS)
    assert analysis.events.to_numpy().tolist() == [["noise", 0, 10]]
    assert analysis.nn_intervals.empty and list(analysis.nn_intervals) == ["time_s", "nn_ms"]
