"""The shipped U-Net measures abnormal shapes, drawn here without training's recipe."""

import numpy as np
import pytest

import ecgtune
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.delineators.loading import delineator_of
from ecgtune.delineators.prepared import examples_of
from ecgtune.io.model_files import shipped
from ecgtune.marks import QRS_ON, T_OFF

FS = 500


def measured(rhythm, shape=None, mark=T_OFF, wave=np.zeros_like):
    """Return the summary, with a function of the seconds since `mark` added to each beat."""
    record = synthesize(12, FS, {"II": shape or Shape()}, rhythm)
    seconds = (np.arange(12 * FS) - record.marks[0][:, [mark]]) / FS
    signal = record.recording.signal[:, 0] + wave(seconds).sum(axis=0)
    return ecgtune.analyze(signal, FS).summary.iloc[0]


def hump(height, start_s, end_s):
    return lambda seconds: (
        height * np.sin(np.pi * np.interp(seconds, (start_s, end_s), (0, 1))) ** 2
    )


@pytest.mark.parametrize(
    ("wave", "qt_ms"),
    [
        pytest.param(hump(0.3, -0.07, 0.13), 530, id="notched T"),
        pytest.param(hump(-0.3, -0.06, 0.12), 520, id="biphasic T"),
        pytest.param(hump(0.1, 0.01, 0.18), 400, id="U wave"),
    ],
)
def test_the_t_wave_ends_after_its_last_phase_and_before_a_u_wave(wave, qt_ms):
    assert measured(Rhythm(bpm=60), wave=wave)["qt_ms"] == pytest.approx(qt_ms, abs=40)


def test_a_delta_wave_starts_the_qrs():
    def delta(seconds):
        return np.interp(seconds, (-0.05, 0.02, 0.06), (0, 0.35, 0))

    row = measured(Rhythm(), Shape(q=0), QRS_ON, delta)
    assert (row["pr_ms"], row["qrs_ms"]) == pytest.approx((120, 140), abs=25)


def test_a_p_wave_on_the_t_wave_gives_a_pr_and_a_doubt():
    row = measured(Rhythm(bpm=95, pr_s=0.36, irregularity=0.01))
    assert row["pr_ms"] == pytest.approx(360, abs=25)
    assert row["verdict"] == "check"


def test_a_small_p_wave_beside_a_wide_qrs_gives_a_pr():
    row = measured(Rhythm(bpm=58, pr_s=0.3, qrs_s=0.15), Shape(p=0.05))
    assert row["pr_ms"] == pytest.approx(300, abs=25)


def test_hyperkalaemia_keeps_its_wide_qrs_and_gets_no_pr():
    row = measured(Rhythm(bpm=60, qrs_s=0.16, qtc_s=0.44, has_p=False), Shape(t=0.8))
    assert row["qrs_ms"] == pytest.approx(160, abs=25)
    assert np.isnan(row["pr_ms"])


def test_a_junctional_rhythm_gets_no_pr():
    assert np.isnan(measured(Rhythm(bpm=48, irregularity=0, has_p=False))["pr_ms"])


def test_a_tall_narrow_t_wave_is_no_beat():
    rhythm = Rhythm(bpm=60, qrs_s=0.15, qtc_s=0.42, has_p=False)
    row = measured(rhythm, Shape(t=0), wave=hump(1.1, -0.15, 0))
    assert row["heart_rate_bpm"] == pytest.approx(60, abs=3)
    assert row["qt_ms"] == pytest.approx(420, abs=40)


def test_the_network_doubts_the_end_of_a_flat_t_wave_more():
    def doubt(t):
        (example,) = examples_of(synthesize(leads={"II": Shape(t=t)}, noise_mv=0.01))
        (marked,) = delineator_of(shipped("unet")).mark_all([example.lead])
        return np.median(marked.doubts)

    assert doubt(0.04) > 1.5 * doubt(0.5) > 0
