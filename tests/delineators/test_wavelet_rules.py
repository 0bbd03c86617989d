"""The rules by which the wavelet method finds the waves, and the files that name them."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import ecgtune
from ecgtune.delineators.loading import delineator_of
from ecgtune.io.model_files import shipped
from ecgtune.marks import QRS_OFF, T_PEAK

# The releases 5b44ffc and c7ad378 each wrote one file, and the marks that it gives on `varied_lead`.
RELEASED = Path(__file__).parents[1] / "fixtures/released/wavelet"
TUNED = RELEASED / "wavelet-tuned.json"


def varied_lead():
    """Forty noisy beats, with and without an S wave, whose T waves fall slowly or steeply."""
    random = np.random.RandomState(0)
    beats = 200 + np.cumsum(random.randint(150, 330, 40))
    times = np.arange(beats[-1] + 400)
    signal = random.normal(0, 0.004, len(times))
    for k, at in enumerate(beats):
        lopsided = np.where(times < at + 70, random.uniform(8, 40), 10)
        for centre, width, height in (
            (-42, 7, random.uniform(0, 0.12)),
            (0, 3, 1),
            (8, 3, -0.3 * (k % 2)),
            (70, lopsided, random.uniform(-0.2, 0.2)),
        ):
            signal += height * np.exp(-(((times - at - centre) / width) ** 2))
    return SimpleNamespace(signal=signal.astype(np.float32), beats=beats)


def one_beat(*waves):
    """Table II's marks under rules 1 and 2, in ms from R, on waves given as corners in ms."""
    times = np.arange(-400, 800, 4)
    cycle = gaussian_filter1d(sum(np.interp(times, *np.transpose(wave)) for wave in waves), 1)
    lead = SimpleNamespace(signal=np.tile(cycle, 5).astype("f4"), beats=100 + 300 * np.arange(5))
    models = [with_rule(shipped("wavelet-table2"), rule) for rule in (1, 2)]
    return [4 * (delineator_of(model)(lead)[2] - lead.beats[2]) for model in models]


def test_the_qrs_end_does_not_run_up_a_sloping_st_segment():
    qrs = [(-40, 0), (0, 1), (40, -0.6), (60, 0), (80, 0)]
    steps = [(80, 0), (96, 0.11), (112, 0.12), (128, 0.23), (250, 0.3), (400, 0)]
    old, new = one_beat(qrs, steps)
    assert old[QRS_OFF] > 110 and new[QRS_OFF] == pytest.approx(60, abs=8)


def test_a_t_peak_is_not_taken_from_the_next_p_wave():
    qrs = [(-30, 0), (0, 1), (30, -0.4)]
    slow_rise = [(30, 0), (150, 0), (400, 0.3), (620, 0.36), (660, 0.56), (700, 0.4), (790, 0.4)]
    old, new = one_beat(qrs, slow_rise)
    assert old[T_PEAK] > 600 and not new[T_PEAK] > 441


def with_rule(model, rule):
    return replace(model, values=model.values | {"rule": rule})


@pytest.mark.parametrize(("name", "later_rule"), [("wavelet-tuned", 1), ("rule-1", 2)])
def test_a_file_of_a_release_keeps_its_rule(name, later_rule):
    model = ecgtune.Model.load(RELEASED / f"{name}.json")
    released = np.loadtxt(RELEASED / f"{name}-marks.csv", delimiter=",")
    as_released = pytest.approx(released, abs=0.01, nan_ok=True)
    assert delineator_of(model)(varied_lead()) == as_released
    assert delineator_of(with_rule(model, later_rule))(varied_lead()) != as_released


@pytest.mark.parametrize("rule", [None, 0, 1, 2])
def test_tuning_keeps_the_rule_of_its_start(rule, recwarn):
    start = ecgtune.Model.load(TUNED)
    start = start if rule is None else with_rule(start, rule)
    pairs = [(ecgtune.example(k), ecgtune.example_marks(k)) for k in range(2)]
    pairs = [(ecg, marks.assign(t_off=marks["t_off"] + 20)) for ecg, marks in pairs]
    tuned = ecgtune.tune(pairs, params=start, evaluations=128)
    assert not tuned.kept_start and tuned.model.values["rule"] == (rule or 0)


def test_a_rule_between_the_two_is_refused():
    with pytest.raises(ecgtune.EcgtuneError, match="set it to 0, 1 or 2"):
        delineator_of(with_rule(ecgtune.Model.load(TUNED), 0.5))
