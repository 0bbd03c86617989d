from dataclasses import replace

import numpy as np
import pytest

import ecgtune
from ecgtune.analysis.fused import FusedBeats
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.delineators.measuring import Beats
from ecgtune.io.model_files import shipped
from ecgtune.marks import MARKS, P_ON, QRS_ON, R_PEAK, T_OFF
from ecgtune.measures.doubts import HIDDEN_P
from ecgtune.measures.leftovers import AFTER_T, BEFORE_QRS, P_ON_T, why_waves_seem_cut
from ecgtune.measures.limits import broken_limit

pytestmark = pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
LEADS = {name: Shape(r=0.8 + 0.1 * k) for k, name in enumerate(("I", "II", "V1", "V2", "V5", "V6"))}
SECONDS = np.arange(5000) / 500
FAULTS = {
    "flat or clipped": lambda lead, _: np.where(SECONDS < 4, 5, lead),
    "no beats": lambda lead, random: random.normal(size=len(lead)),
    "drifting": lambda lead, _: lead + 2 * np.sin(2 * SECONDS),
}


@pytest.mark.parametrize(
    ("bpm", "qrs_ms", "qt_ms", "word"),
    [
        pytest.param(70, 90, 400, "", id="adult"),
        pytest.param(150, 50, 255, "", id="newborn"),
        pytest.param(65, 84, 260, "", id="short QT syndrome"),
        pytest.param(45, 96, 720, "", id="long QT syndrome"),
        pytest.param(190, 76, 240, "", id="tachycardia"),
        pytest.param(70, np.nan, np.nan, "", id="missing"),
        pytest.param(100, 45, 220, "too high", id="doubled bradycardia"),
        pytest.param(130, 75, 225, "too high", id="doubled bundle branch block"),
        pytest.param(40, 180, 760, "too low", id="halved"),
    ],
)
def test_only_figures_that_no_heart_gives_break_a_limit(bpm, qrs_ms, qt_ms, word):
    figures = {"heart_rate_bpm": bpm, "qrs_ms": qrs_ms, "qt_ms": qt_ms}
    reason = broken_limit(figures | {"qtc_bazett_ms": qt_ms * np.sqrt(bpm / 60)})
    assert word in reason and bool(word) == bool(reason)


@pytest.mark.parametrize("is_reviewed", [False, True])
def test_a_doubled_sampling_rate_is_named_and_keeps_its_figures(is_reviewed):
    record = synthesize(seconds=20)
    marks = ecgtune.delineate(record.recording.signal, 1000)[list(MARKS)] if is_reviewed else None
    row = ecgtune.analyze(record.recording.signal, 1000, marks=marks).measures.row
    assert row["verdict"] == "check" and "sampling rate" in row["reason"]
    assert row["heart_rate_bpm"] == pytest.approx(140, abs=3)


@pytest.mark.parametrize("fault", FAULTS)
def test_bad_leads_are_named_and_stay_out_of_the_fusion(fault, random):
    recording = synthesize(leads=LEADS).recording
    for k in (2, 3):
        recording.signal[:, k] = FAULTS[fault](recording.signal[:, k], random)
    analysis = ecgtune.analyze(recording)
    row = analysis.measures.row
    assert (row["bad_leads"], row["verdict"]) == ("V1, V2", "check")
    assert row["reason"].startswith("2 of 6 leads are bad")
    sound = ecgtune.analyze(recording, leads=["I", "II", "V5", "V6"])
    assert analysis.fused[list(MARKS)].equals(sound.fused[list(MARKS)])
    assert sound.measures.row["bad_leads"] == ""


def test_one_bad_lead_of_many_is_named_but_no_reason_for_doubt():
    recording = synthesize(leads=LEADS).recording
    recording.signal[:, 0] = 0
    row = ecgtune.analyze(recording).measures.row
    assert (row["bad_leads"], row["verdict"]) == ("I", "good")


def test_a_gap_in_all_leads_makes_none_bad():
    recording = synthesize(leads=LEADS).recording
    recording.signal[SECONDS > 7] = np.nan
    assert ecgtune.analyze(recording).delineation.bad_leads == []


def test_a_bad_lead_fills_in_where_the_sound_ones_have_nothing():
    record = synthesize(40, leads={"I": Shape(), "II": Shape()})
    record.recording.signal[:12500, 0] = 0
    record.recording.signal[15000:, 1] = 0
    analysis = ecgtune.analyze(record.recording)
    assert analysis.delineation.bad_leads == ["I"]
    assert (analysis.fused["time_s"] > 33).sum() == (record.marks[0][:, R_PEAK] > 16500).sum()


@pytest.mark.parametrize("before_s", [0.004, 0.2])
def test_small_spikes_in_several_leads_are_pacing(before_s):
    record = synthesize(leads=LEADS)
    spikes = (record.marks[0][3:, QRS_ON] - 500 * before_s).astype(int)
    record.recording.signal[spikes] += 0.12
    analysis = ecgtune.analyze(record.recording)
    fused, row = analysis.fused, analysis.measures.row
    assert fused["paced"].tolist() == [False] * 3 + [True] * len(spikes)
    assert (fused["beat_type"][3:] == "Q").all()
    assert row["verdict"] == "check" and "paced" in row["reason"]
    assert row["paced_pct"] == pytest.approx(100 * len(spikes) / len(fused), abs=0.1)


@pytest.mark.parametrize("noise_mv", [0, 0.005])
def test_spikes_that_keep_no_distance_from_the_beats_are_not_pacing(noise_mv):
    record = synthesize(leads=LEADS, noise_mv=noise_mv)
    onsets = record.marks[0][1:, QRS_ON].astype(int)
    record.recording.signal[onsets - 20 - 10 * np.arange(len(onsets))] += 0.12
    assert not ecgtune.analyze(record.recording).fused["paced"].any()


def hump(height, delay_s, sd_s):
    return lambda seconds: height * np.exp(-(((seconds - delay_s) / sd_s) ** 2) / 2)


@pytest.mark.parametrize(
    ("mark", "wave", "repeats", "reason"),
    [
        pytest.param(T_OFF, hump(0, 0, 1), True, "", id="normal"),
        pytest.param(T_OFF, hump(0.13, 0.1, 0.035), True, "", id="U wave"),
        pytest.param(T_OFF, hump(0.25, 0.03, 0.04), True, AFTER_T, id="notch"),
        pytest.param(T_OFF, hump(0.35, 0.1, 0.035), True, AFTER_T, id="second hump"),
        pytest.param(T_OFF, hump(-0.2, 0.02, 0.04), True, AFTER_T, id="second phase"),
        pytest.param(T_OFF, hump(0.35, 0.1, 0.035), False, "", id="artefacts"),
        pytest.param(QRS_ON, hump(0.3, 0.01, 0.02), True, BEFORE_QRS, id="delta wave"),
    ],
)
def test_signal_that_repeats_outside_the_marks(mark, wave, repeats, reason, random):
    record = synthesize(rhythm=Rhythm(bpm=58), leads={"II": Shape(p=0.3)})
    marks = record.marks[0]
    ones = np.ones(len(marks))
    gains = ones if repeats else random.normal(size=len(marks))
    signal = (
        record.recording.signal + (wave(SECONDS[:, None] - marks[:, mark] / 500) @ gains)[:, None]
    )
    beats = FusedBeats.of(replace(Beats("", *[ones] * 9), marks=marks), 500)
    assert why_waves_seem_cut(signal, beats, ones > 0, np.ones(1, bool), 500) == reason


@pytest.mark.parametrize(("bpm", "pr_s", "reason"), [(80, 0.42, P_ON_T), (55, 0.3, "")])
def test_a_p_wave_that_hides_the_t_end(bpm, pr_s, reason):
    record = synthesize(rhythm=Rhythm(bpm=bpm, pr_s=pr_s, irregularity=0))
    marks, signal = record.marks[0], record.recording.signal
    marks[:-1, T_OFF] = np.minimum(marks[:-1, T_OFF], marks[1:, P_ON])
    ones = np.ones(len(marks))
    beats = FusedBeats.of(replace(Beats("", *[ones] * 9), marks=marks), 500)
    assert why_waves_seem_cut(signal, beats, ones > 0, np.ones(1, bool), 500) == reason


@pytest.mark.parametrize(
    ("bpm", "irregularity", "is_doubted"),
    [
        pytest.param(50, 0, True, id="junctional"),
        pytest.param(80, 0.25, False, id="fibrillation"),
        pytest.param(160, 0, False, id="tachycardia"),
    ],
)
def test_missing_p_waves_are_doubted_unless_the_rhythm_explains_them(bpm, irregularity, is_doubted):
    rhythm = Rhythm(bpm=bpm, irregularity=irregularity, has_p=False)
    row = ecgtune.summarize(synthesize(20, leads=LEADS, rhythm=rhythm).recording).iloc[0]
    assert np.isnan(row["pr_ms"])
    assert (row["reason"] == HIDDEN_P) == is_doubted


def test_a_readers_early_t_ends_are_no_reason_for_doubt():
    recording = synthesize(leads=LEADS).recording
    early = replace(shipped("unet"), values={"t_off_offset_ms": -60})
    usual, tuned = (ecgtune.analyze(recording, params=p).measures.row for p in (None, early))
    assert tuned["qt_ms"] == pytest.approx(usual["qt_ms"] - 60, abs=4)
    assert tuned["verdict"] == usual["verdict"] == "good"
