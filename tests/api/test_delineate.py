"""What users run into, for every method. The signals here are synthetic."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import resample

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.datasets.synthetic import Rhythm, Shape, random_patient, synthesize
from ecgtune.delineators.unet import method as unet
from ecgtune.delineators.wavelet import delineator as wavelet
from ecgtune.detectors.adaptive import detector as adaptive
from ecgtune.detectors.network import candidates
from ecgtune.detectors.registry import DETECTORS
from ecgtune.io.write import marks_of
from ecgtune.marks import MARKS, QRS_OFF, QRS_ON, R_PEAK, T_OFF, T_PEAK
from ecgtune.methods import METHODS
from ecgtune.scoring.matching import match, take


def marks(signal, fs, method, **options):
    return marks_of(ecgtune.delineate(signal, fs, method, **options))


def errors_ms(found, expected, fs):
    """Each expected mark's absolute error; infinite where it was not found."""
    paired = take(found, match(expected[:, R_PEAK], found[:, R_PEAK], 0.1 * fs))
    return np.ma.masked_where(
        np.isnan(expected), np.nan_to_num(abs(paired - expected), nan=np.inf) * 1000 / fs
    )


def test_the_table(method):
    table = ecgtune.delineate(ecgtune.example(), method=method)
    assert list(table) == [
        "lead", "beat", "time_s", *MARKS, "rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms",
        "p_amp", "q_amp", "r_amp", "s_amp", "t_amp", "quality", "confidence", "beat_type",
        "fused_beat", "premature", "paced",
    ]  # fmt: skip
    assert (table.dtypes[list(MARKS)] == "Int64").all()
    medians = table.groupby("lead").median(numeric_only=True)
    assert medians["r_amp"].tolist() == pytest.approx([1.1, 0.3], abs=0.1)
    assert medians["s_amp"].tolist() == pytest.approx([-0.3, -1.2], abs=0.1)
    assert medians["rr_ms"].tolist() == pytest.approx([857, 857], abs=25)
    assert medians["qt_ms"].tolist() == pytest.approx([370, 370], abs=30)
    assert medians["pr_ms"].tolist() == pytest.approx([170, 170], abs=25)
    assert (medians["quality"] > 0.9).all() and table["confidence"].between(0, 1).all()


@pytest.mark.parametrize(
    ("gain", "offset"), [(1000, 0), (1e-3, 0), (1, 5000), (-1, 0), (-200, 1024)]
)
def test_unit_offset_and_polarity_change_no_wave(ecg, method, gain, offset):
    # R is an upward wave, so turning a lead over renames the peaks inside its QRS.
    kept = [k for k in range(len(MARKS)) if gain > 0 or not QRS_ON < k < QRS_OFF]
    changed = marks(gain * ecg + offset, 500, method)
    np.testing.assert_equal(changed[:, kept], marks(ecg, 500, method)[:, kept])


@pytest.mark.parametrize("fs", [100, 128, 257.3, 360, 1000, 2000])
def test_any_rate_gives_the_same_times(method, fs):
    source = synthesize(30, 2000).recording.signal[:, 0]
    expected = marks(resample(source, 15000), 500, method) * fs / 500
    errors = errors_ms(
        marks(resample(source, round(30 * fs)), round(30 * fs) / 30, method), expected, fs
    )
    assert np.mean(errors.compressed() <= max(1000 / fs, 4) + 1) > 0.85


CASES = {
    "inverted T": (Shape(t=-0.3), Rhythm()),
    "QS": (Shape(q=0, r=-1, s=0), Rhythm()),
    "rS": (Shape(q=0, r=0.25, s=-1.2), Rhythm()),
    "bundle-branch block": (Shape(q=0.1, r=1, s=0.5, t=-0.35), Rhythm(qrs_s=0.15, qtc_s=0.46)),
    "35 bpm": (Shape(), Rhythm(bpm=35)),
    "180 bpm": (Shape(), Rhythm(bpm=180, qrs_s=0.07, irregularity=0.01)),
}


@pytest.mark.parametrize("case", CASES)
def test_morphologies_and_rates(method, case, request):
    if (method, case) == ("hmm", "180 bpm"):
        reason = "the HMM learnt from resting ECGs, and its T marks are 40 to 50 ms off here"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    record = synthesize(20, 500, {"ECG": CASES[case][0]}, CASES[case][1])
    found = marks(record.recording.signal, 500, method)
    errors = np.ma.median(errors_ms(found, record.marks[0], 500), axis=0)
    assert len(found) == len(record.marks[0])
    assert errors[R_PEAK] <= 4 and errors[[QRS_ON, QRS_OFF]].max() <= 40
    assert errors[T_PEAK] <= 40 and errors[T_OFF] <= 50


def test_pacing_spikes_are_not_beats(method):
    record = synthesize(
        20,
        500,
        {"ECG": Shape(q=0, r=-1, s=-0.3, t=0.4)},
        Rhythm(qrs_s=0.16, qtc_s=0.47, has_p=False),
    )
    signal = record.recording.signal[:, 0]
    signal[np.rint(record.marks[0][:, QRS_ON]).astype(int) - 2] += 3
    found = marks(signal, 500, method)
    assert len(found) == len(record.marks[0])
    assert np.ma.median(errors_ms(found, record.marks[0], 500)[:, T_OFF]) <= 50


@pytest.mark.parametrize("hz", [50, 60])
def test_mains_hum(ecg, method, hz):
    hum = 0.3 * np.sin(2 * np.pi * hz * np.arange(len(ecg)) / 500)
    assert (
        np.mean(
            errors_ms(marks(ecg + hum, 500, method), marks(ecg, 500, method), 500).compressed() <= 4
        )
        > 0.95
    )


@pytest.mark.parametrize("method", ["unet", "wavelet", "hmm"])
def test_an_absent_p_wave_is_missing(method):
    signal = synthesize(
        30, rhythm=Rhythm(has_p=False, irregularity=0.2), noise_mv=0.01
    ).recording.signal
    assert ecgtune.delineate(signal, 500, method)["p_peak"].notna().mean() < 0.25


def test_beats_at_the_very_ends_and_a_short_clip(ecg, method):
    peaks = ecgtune.detect_beats(ecg, 500)
    start = peaks[2] - 12
    assert marks(ecg[start : peaks[9] + 12], 500, method)[:, R_PEAK] == pytest.approx(
        peaks[2:10] - start, abs=3
    )
    assert marks(ecg[:1000], 500, method)[:, R_PEAK] == pytest.approx(peaks[peaks < 1000], abs=3)


@pytest.mark.parametrize("kind", ["flat", "missing", "white", "brown", "hum", "one sample"])
def test_no_beats_give_an_empty_table_and_a_warning(method, kind, random):
    noise = random.standard_normal(30_000)
    signal = {
        "flat": np.ones(5000), "missing": np.full(5000, np.nan), "white": noise, "brown": noise.cumsum(),
        "hum": np.sin(np.arange(30_000) * np.pi / 5) + 0.02 * noise, "one sample": [1.0],
    }[kind]  # fmt: skip
    for fuse in (False, True):
        with pytest.warns(EcgtuneWarning, match="no beats"):
            table = ecgtune.delineate(signal, 500, method, fuse=fuse)
        assert table.empty and "qt_ms" in table


@pytest.mark.parametrize("fault", ["missing", "flat", "clipped", "detached"])
def test_no_marks_in_a_bad_stretch_and_normal_ones_after(method, fault, random):
    clean = synthesize(60).recording.signal[:, 0]
    signal, (start, stop) = clean.copy(), (8100, 15_000)
    signal[start:stop] = {
        "missing": np.nan,
        "flat": 0.02,
        "clipped": 5,
        "detached": 0.02 * random.standard_normal(stop - start),
    }[fault]
    table, expected = ecgtune.delineate(signal, 500, method), marks(clean, 500, method)
    found = marks_of(table)
    assert not (
        (found >= start + (250 if fault == "detached" else 0))
        & (found < stop - (250 if fault == "detached" else 0))
    ).any()
    before, after = table[table["r_peak"] < start].iloc[-1], table[table["r_peak"] >= stop].iloc[0]
    assert max(before["quality"], after["quality"]) <= 0.25 < table["quality"].median()
    assert pd.isna(after["rr_ms"]) or fault == "detached"
    assert (
        np.mean(
            errors_ms(found, expected[expected[:, R_PEAK] > stop + 2000], 500).compressed() <= 8
        )
        > 0.9
    )


@pytest.mark.parametrize("detector", ["network", "adaptive", "pan_tompkins"])
@pytest.mark.parametrize("at", [100, 5000])
def test_one_huge_artefact_does_not_blind_the_detector(detector, at):
    signal = synthesize(40).recording.signal[:, 0]
    expected = ecgtune.detect_beats(signal, 500)
    signal[at : at + 30] += 500 * np.hanning(30)
    found = ecgtune.detect_beats(signal, 500, detector=detector)
    assert found[found > at + 3000] == pytest.approx(expected[expected > at + 3000], abs=2)


@pytest.mark.parametrize("detector", DETECTORS)
def test_detectors_land_on_the_r_peak(detector):
    record = synthesize(10, 360)
    assert ecgtune.detect_beats(record.recording, detector=detector) == pytest.approx(
        record.marks[0][:, R_PEAK], abs=1.5
    )


@given(
    st.sampled_from(list(METHODS)),
    st.integers(0, 999),
    st.floats(0, 0.4),
    st.integers(50, 3000),
    st.booleans(),
)
def test_marks_are_in_order_and_inside_the_signal(method, seed, noise, size, fuse):
    random = np.random.default_rng(seed)
    signal = random_patient("a", 12, 250, ("I", "II", "V1"), seed).recording.signal[-size:]
    signal = signal + noise * random.standard_normal(signal.shape)
    signal[random.integers(size, size=5), 0] = np.nan
    with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
        table = ecgtune.delineate(signal, 250, method, fuse=fuse)
    for _, rows in table.groupby("lead"):
        found = marks_of(rows)
        known = found[~np.isnan(found)]
        assert (np.diff(known) >= 0).all() and known[0] >= 0 and known[-1] < size
        assert not (found[:-1, T_OFF] >= found[1:, QRS_ON]).any()


@pytest.mark.parametrize("method", ["wavelet", "unet"])
def test_the_seams_of_chunks_change_no_mark(method, monkeypatch):
    signal = synthesize(240, 250, noise_mv=0.03).recording.signal
    tables = []
    for beats, samples in ((7, 3072), (10**6, 384 * 3072)):
        monkeypatch.setattr(wavelet, "CHUNK_BEATS", beats)
        monkeypatch.setattr(adaptive, "CHUNK", samples)
        monkeypatch.setattr(candidates, "CHUNK", samples)
        monkeypatch.setattr(unet, "CHUNK", samples)
        tables.append(marks(signal, 250, method))
    np.testing.assert_equal(*tables)


def test_fusion_outvotes_a_bad_lead(ecg, method):
    leads = np.column_stack([ecg, 3 * ecg, np.roll(ecg, 20), np.zeros(len(ecg))])
    with pytest.warns(EcgtuneWarning, match="no beats in lead 3"):
        fused = ecgtune.delineate(leads, 500, method, fuse=True)
    np.testing.assert_equal(marks_of(fused), marks(ecg, 500, method))
    assert set(fused["lead"]) == {"fused"}


def test_own_beats(ecg, method):
    peaks = ecgtune.detect_beats(ecg, 500)[3:9]
    assert marks(ecg, 500, method, beats=peaks[::-1].tolist())[:, R_PEAK] == pytest.approx(
        peaks, abs=2
    )
    for beats, cause in (([10**6], "outside the signal"), (peaks / 500, "within 100 ms")):
        with pytest.raises(EcgtuneError, match=cause):
            marks(ecg, 500, method, beats=beats)


def test_a_wrong_rate_is_suspected(ecg):
    with pytest.warns(EcgtuneWarning, match="check that the sampling rate is 200 Hz"):
        ecgtune.detect_beats(ecg, 200)


def test_noise_lowers_quality_and_confidence(ecg, method, random):
    clean, noisy = (
        ecgtune.delineate(ecg + sd * random.standard_normal(len(ecg)), 500, method)
        for sd in (0, 0.35)
    )
    assert noisy["quality"].median() < 0.8 < clean["quality"].median()
    assert noisy["confidence"].median() < clean["confidence"].median()
