"""Time warping and AV block keep the signal and its marks together."""

import numpy as np

from ecgtune.training.augmentation.av_block import cut_out
from ecgtune.training.augmentation.warping import times_of, warp_marks, warp_signal

SAMPLES = np.arange(300)


def wave(peak, width):
    return np.exp(-(((SAMPLES - peak) / width) ** 2))


def test_a_mark_moves_with_its_wave():
    times = times_of(np.where((SAMPLES > 100) & (SAMPLES <= 150), 3.0, 1.0))
    moved = warp_marks(np.array([50, 200, 400]), times)
    np.testing.assert_array_equal(moved, [50, 300, np.nan])
    assert warp_signal(wave(200, 10), times).argmax() == 300


def test_a_block_leaves_the_p_wave_and_takes_the_qrs_and_t():
    p_wave = 0.1 * wave(40, 8)
    signal = p_wave + wave(100, 3) + 0.3 * wave(180, 12)
    blocked = cut_out(signal, np.array([[85, 230]]), np.float64(0), np.random.default_rng(0))
    np.testing.assert_allclose(blocked, p_wave, atol=1e-6)
    assert signal.max() > 0.9
