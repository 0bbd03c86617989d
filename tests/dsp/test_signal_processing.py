import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecgtune.datasets.synthetic import synthesize
from ecgtune.dsp.arrays import median_of_rows
from ecgtune.dsp.baseline import isoelectric_points, remove_baseline
from ecgtune.dsp.cleaning import clean
from ecgtune.dsp.filters import remove_hum
from ecgtune.dsp.resampling import resample
from ecgtune.dsp.wavelets import a_trous, modulus_maxima
from ecgtune.marks import R_PEAK


def test_transform_equals_the_filter_bank(random):
    signal = random.standard_normal(600).astype(np.float32)
    smooth = np.ones(1)
    for level, scale in enumerate(a_trous(signal, 5)):
        high, low = (
            np.kron(f, np.eye(1, 2**level)[0])[: -(2**level) + 1 or None]
            for f in ([2, -2], [1, 3, 3, 1])
        )
        taps = np.convolve(smooth, high)
        expected = np.convolve(signal, taps)[len(taps) // 2 :][:600]
        assert scale[60:-60] == pytest.approx(expected[60:-60], abs=1e-5)
        smooth = np.convolve(smooth, low / 8)


def test_every_scale_crosses_zero_at_a_symmetric_peak():
    bump = np.exp(-(((np.arange(401) - 200) / 9) ** 2)).astype(np.float32)
    for scale in a_trous(bump, 5):
        assert scale[199] == pytest.approx(-scale[200]) and scale[199] > 0


def test_modulus_maxima_are_crests_above_zero_and_troughs_below():
    assert list(modulus_maxima(np.float32([0, 3, 1, 2, -1, -4, -2, -3, 0]))) == [1, 3, 5, 7]


@pytest.mark.parametrize("fs", [100, 128, 257.3, 360, 2000])
def test_resampling_keeps_a_wave_in_place(fs):
    resampled = resample(np.sin(2 * np.pi * 17 * np.arange(int(4 * fs)) / fs), fs)
    expected = np.sin(2 * np.pi * 17 * np.arange(len(resampled)) / 250)
    assert resampled[30:-30] == pytest.approx(expected[30:-30], abs=0.01)


@pytest.mark.parametrize("hz", [49.9, 50, 60, 60.1])
def test_hum_is_removed(hz):
    hum = np.sin(2 * np.pi * hz * np.arange(2500) / 250 + 1).astype(np.float32)
    assert abs(remove_hum(hum)[250:-250]).max() < 0.05


def test_wander_is_removed():
    record = synthesize(30, 250, noise_mv=0)
    clean, beats = (
        np.float32(record.recording.signal[:, 0]),
        np.rint(record.marks[0][:, R_PEAK]).astype(int),
    )
    wandering = clean + np.float32(2 + np.sin(2 * np.pi * 0.2 * np.arange(len(clean)) / 250))
    assert abs(remove_baseline(wandering, beats) - clean)[750:-750].max() < 0.06


def test_a_clipped_r_wave_is_not_the_isoelectric_level(random):
    signal = np.float32(0.01 * random.standard_normal(200))
    signal[80:101] = 1
    assert abs(isoelectric_points(signal, np.array([100]))[1][0]) < 0.05


@given(st.integers(0, 900), st.integers(1, 100), st.integers(1000, 1700), st.integers(125, 300))
def test_gaps_are_found_exactly(missing, lost, flat, held):
    signal = np.sin(np.arange(2000) * 0.37)
    signal[missing : missing + lost] = np.nan
    signal[flat + 1 : flat + held + 1] = 0.123
    lead = clean(signal, 250)
    assert lead.gaps.tolist() == [[missing, missing + lost], [flat + 1, min(flat + held + 1, 2000)]]
    assert np.isfinite(lead.signal).all()


FAULTS = st.tuples(st.integers(0, 3999), st.integers(1, 700), st.sampled_from([np.nan, 0, 0.1, 9]))


@given(st.lists(FAULTS, max_size=6), st.sampled_from([128, 250, 360, 499.907]), st.integers(9, 900))
def test_cleaning_in_chunks_gives_the_same_bits(faults, fs, chunk):
    signal = np.sin(np.arange(4000) * 0.37)
    for start, length, value in faults:
        signal[start : start + length] = value
    whole = clean(signal, fs)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ecgtune.dsp.chunks.CHUNK", chunk)
        chunked = clean(signal, fs)
    np.testing.assert_array_equal(chunked.signal, whole.signal)
    assert (chunked.gaps.tolist(), chunked.unit) == (whole.gaps.tolist(), whole.unit)


def test_a_clipped_run_is_seen_across_a_seam(monkeypatch):
    monkeypatch.setattr("ecgtune.dsp.chunks.CHUNK", 1000)
    signal = np.sin(np.arange(3000) * 0.37)
    signal[985:1015] = 2
    assert clean(signal, 250).gaps.tolist() == [[985, 1015]]


@pytest.mark.parametrize("size", [250, 1249, 1250, 3000])
def test_hum_is_removed_alike_in_runs(monkeypatch, random, size):
    signal = random.standard_normal(size).astype(np.float32)
    whole = remove_hum(signal.copy())
    monkeypatch.setattr("ecgtune.dsp.filters._HOPS_AT_ONCE", 5)
    np.testing.assert_allclose(remove_hum(signal), whole, atol=1e-6)


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("rows", [1, 2, 9, 32, 33])
def test_the_median_of_rows_is_numpys(rows, random):
    values = random.normal(size=(rows, 3, 100))
    values[random.random(values.shape) < 0.3] = np.nan
    values[:, 1, 5] = np.nan
    np.testing.assert_array_equal(median_of_rows(values), np.nanmedian(values, axis=0))
