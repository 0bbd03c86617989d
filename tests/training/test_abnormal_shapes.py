"""The abnormal shapes that the U-Net trains on are what their marks say."""

from dataclasses import replace

import numpy as np
import pytest

from ecgtune.datasets.synthetic import Rhythm, synthesize
from ecgtune.delineators.prepared import examples_of
from ecgtune.marks import (
    BOUNDARIES,
    FS,
    P_OFF,
    P_ON,
    QRS_ON,
    R_PEAK,
    T_OFF,
    T_ON,
    T_PEAK,
    intervals_ms,
)
from ecgtune.training.augmentation import shapes
from ecgtune.training.augmentation.beat_parts import parts_of, strip_of
from ecgtune.training.augmentation.excerpts import Excerpt
from ecgtune.training.waves.batches import batches

RECORD = synthesize(fs=FS, rhythm=Rhythm(bpm=60, irregularity=0), noise_mv=0)
MARKS = RECORD.marks[0]
EXCERPT = Excerpt(RECORD.recording.signal[:, 0], MARKS[:, R_PEAK].round().astype(int), MARKS, 0)
PARTS = parts_of(EXCERPT)


def strips(shape):
    random = np.random.default_rng(0)
    return [strip_of(shape(PARTS, random), 0, random) for _ in range(20)]


def between(strip, start, stop):
    return strip.signal[int(start) + 1 : int(stop) + 1]


def test_a_beat_taken_apart_and_put_together_keeps_its_intervals():
    strip = strip_of(PARTS, 0, np.random.default_rng(0))
    for name, ms in intervals_ms(strip.marks, FS).items():
        assert ms == pytest.approx(intervals_ms(MARKS, FS)[name][0], abs=4)
    assert np.diff(strip.beats) == pytest.approx(FS, abs=1)
    assert strip.signal[strip.beats] == pytest.approx(1.1, rel=0.25)


def test_a_beat_without_a_marked_t_onset_is_not_used():
    marks = MARKS.copy()
    marks[:, T_ON] = np.nan
    assert parts_of(replace(EXCERPT, marks=marks)) is None


@pytest.mark.parametrize("shape", shapes.SHAPES)
def test_marks_are_in_order(shape):
    random = np.random.default_rng(1)
    for strip in (shapes.strip_with(shape, PARTS, random) for _ in range(30)):
        times = strip.marks[:, sorted({*BOUNDARIES, R_PEAK, T_PEAK})].ravel()
        assert (np.diff(times[~np.isnan(times)]) > -1e-9).all()
        assert np.isfinite(strip.signal).all()


@pytest.mark.parametrize("shape", [shapes.notched_t, shapes.biphasic_t, shapes.long_qt])
def test_nothing_of_the_t_wave_lies_past_its_end(shape):
    for strip in strips(shape):
        after = between(strip, strip.marks[1, T_OFF], strip.marks[2, P_ON])[:10]
        assert abs(after.mean()) < 0.03


def test_a_u_wave_lies_past_the_t_end():
    for strip in strips(shapes.u_wave):
        assert abs(between(strip, strip.marks[1, T_OFF], strip.marks[2, P_ON])).max() > 0.015
    qts = [intervals_ms(strip.marks, FS)["qt"][1] for strip in strips(shapes.u_wave)]
    assert np.median(qts) == pytest.approx(400, abs=8)


def test_a_delta_wave_belongs_to_the_qrs():
    for strip in strips(shapes.delta_wave):
        assert intervals_ms(strip.marks, FS)["qrs"][1] >= 110
        assert 0 <= strip.marks[1, QRS_ON] - strip.marks[1, P_OFF] <= 0.05 * FS


def test_a_t_wave_ends_where_a_p_wave_starts_on_it():
    gaps = [strip.marks[2, P_ON] - strip.marks[1, T_OFF] for strip in strips(shapes.p_on_t)]
    assert min(gaps) == np.median(gaps) == 0


def test_batches_come_whether_or_not_any_beat_is_whole():
    (example,) = examples_of(RECORD)
    partial = example.marks.copy()
    partial[:, P_ON : P_OFF + 1] = np.nan
    for marks in (example.marks, partial):
        inputs, targets = next(batches([example._replace(marks=marks)], [], {}, 64, 0))
        assert len(inputs) == len(targets) == 64
        assert np.isfinite(inputs).all()
