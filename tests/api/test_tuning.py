"""Tuning on synthetic readers. Their habits are shifts of the default's own marks, whatever it is."""

import shutil
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.delineators.offsets import shifted
from ecgtune.delineators.unet import networks
from ecgtune.io.model_files import SHIPPED, shipped
from ecgtune.marks import MARKS, QRS_OFF, R_PEAK, T_OFF, T_PEAK
from ecgtune.studies.shipping import ship
from ecgtune.training import offsets
from ecgtune.training.validation import folds_of, gain_of

ECGS = [ecgtune.example(k) for k in range(6)]
UNSEEN = ecgtune.example(6)
INTERVALS = ["pr_ms", "qrs_ms", "qt_ms"]
RELEASED_UNET = Path(__file__).parents[1] / "fixtures/released/unet/unet-tuned.json"


@cache
def analysed(number):
    return ecgtune.analyze(ECGS[number])


def read_with(**samples):
    tables = (analysed(k).beats for k in range(len(ECGS)))
    moved = (t.assign(**{mark: t[mark] + by for mark, by in samples.items()}) for t in tables)
    return list(zip(ECGS, moved, strict=True))


def change_in_intervals(params):
    tuned, usual = (ecgtune.summarize(UNSEEN, params=own)[INTERVALS] for own in (params, None))
    return (tuned - usual).iloc[0].tolist()


@pytest.fixture(scope="module")
def early():
    """A reader whose T ends lie 30 ms early, learnt without PyTorch."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "torch", None)
        return ecgtune.tune(read_with(t_off=-15))


def test_a_habit_is_learnt_and_nothing_else_moves(early):
    low, high = early.gain_interval_ms
    assert early.helped and 0 < low <= early.gain_ms <= high
    assert early.gain_ms == pytest.approx(early.before.cost_ms - early.after.cost_ms)
    assert early.comparison().loc["t_off", "within_20ms_pct"].tolist() == [0, 100]
    tuned, usual = (ecgtune.delineate(UNSEEN, params=own) for own in (early.model, None))
    assert (tuned["t_off"] - usual["t_off"]).dropna().eq(-15).all()
    same = [*MARKS[:-1], "confidence"]
    pd.testing.assert_frame_equal(tuned[same], usual[same])


def test_offsets_reach_the_summary_and_the_median_beat(early):
    assert change_in_intervals(early.model) == pytest.approx([0, 0, -30], abs=2)
    tuned, usual = (ecgtune.analyze(UNSEEN, params=own).measures for own in (early.model, None))
    for marks in ("marks_on_median_beat", "median_beats_own_marks"):
        own, other = getattr(tuned, marks), getattr(usual, marks)
        qts = [row[T_OFF] - row[QRS_OFF] for row in (own, other)]
        assert qts[0] - qts[1] == pytest.approx(-15, abs=1)


def test_tuning_again_goes_on_from_the_offsets(early):
    again = ecgtune.tune(read_with(t_off=-15, p_on=-10), params=early.model)
    assert again.helped and again.default.cost_ms > again.before.cost_ms
    assert change_in_intervals(again.model) == pytest.approx([20, 0, -30], abs=2)


def test_readers_who_share_no_habit_keep_the_start():
    pairs = read_with(t_off=-12)[:3] + read_with(t_off=12)[3:5] + read_with()[5:]
    with pytest.warns(ecgtune.EcgtuneWarning, match="did not help.*starting parameters are kept"):
        tuned = ecgtune.tune(pairs)
    assert tuned.kept_start and not tuned.helped and not any(tuned.model.values.values())


def test_the_wavelet_method_has_not_helped_while_the_default_is_better():
    # So short a search is sure to improve only a start that is plainly off.
    table2 = shipped("wavelet-table2")
    start = replace(table2, values=table2.values | {"p_on_shift": 60, "t_off_shift": 60})
    with pytest.warns(ecgtune.EcgtuneWarning, match="did not help.*use the default method"):
        tuned = ecgtune.tune(read_with(), params=start, evaluations=320)
    assert tuned.default.cost_ms == 0 < tuned.after.cost_ms < tuned.before.cost_ms
    assert not tuned.helped and tuned.gain_ms < 0 and tuned.model.method == "wavelet"


def test_a_share_can_be_held_out():
    origin = ecgtune.tune(read_with(t_off=-15), hold_out=0.3).model.provenance
    assert len(origin["held_out"]) == 2 and not set(origin["held_out"]) & set(origin["trained_on"])


@pytest.mark.parametrize("form", [dict, pd.Series, lambda row: pd.DataFrame([row])])
def test_intervals_alone(form):
    rows = (analysed(k).summary[INTERVALS].iloc[0] + [10, -6, 16] for k in range(4))
    tuned = ecgtune.tune([(ecg, form(dict(row))) for ecg, row in zip(ECGS, rows, strict=False)])
    assert tuned.comparison()["mean_ms", "before"].to_dict() == {"pr": -10, "qrs": 6, "qt": -16}
    assert change_in_intervals(tuned.model) == pytest.approx([10, -6, 16], abs=2)


def test_intervals_count_from_the_qrs_onset_that_marks_give():
    marked = offsets.Lags(np.array([np.nan, np.nan, -8, np.nan, np.nan, np.nan]))
    model = offsets.fit([marked, offsets.lags_of_intervals({"qt": 20})] * 5, shipped("unet"))
    assert (model.values["qrs_on_offset_ms"], model.values["t_off_offset_ms"]) == (-8, 12)


def test_neither_a_stray_recording_nor_a_rare_mark_sets_an_offset():
    lags = [[0, 0, 0, 0, np.nan, 10]] * 8 + [[0, 0, 0, 0, 110, 10], [90, 0, 0, 0, 112, 140]]
    model = offsets.fit([offsets.Lags(np.array(own)) for own in lags], shipped("unet"))
    assert list(model.values.values()) == [0, 0, 0, 0, 0, 10]


def test_a_boundary_stops_short_of_a_peak():
    marks = np.array([[10.0, 20, 30, 45, np.nan, 50, np.nan, 60, 80, 110, 125]])
    moved = shifted(marks, np.array([0, 0, 0, -100, 0, -100]))[0]
    assert (moved[QRS_OFF] - moved[R_PEAK], moved[T_OFF] - moved[T_PEAK]) == (2, 2)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"qt_ms": 0.38}, "give it in ms"),
        ({"qt_ms": "long"}, "not a number"),
        ({"qtc_ms": 400}, "no pr_ms, qrs_ms or qt_ms"),
        ({"QT": 400, "qt_ms": 380}, "drop one"),
        (pd.DataFrame({"qt_ms": [380, 390]}), "2 rows"),
    ],
)
def test_bad_intervals_are_refused(row, cause):
    with pytest.raises(ecgtune.EcgtuneError, match=f"synthetic0: .*{cause}"):
        ecgtune.tune([(ecg, row) for ecg in ECGS])


def test_other_methods_do_not_learn_from_intervals():
    with pytest.raises(ecgtune.EcgtuneError, match="only the default method"):
        ecgtune.tune([(ecg, {"qt_ms": 400}) for ecg in ECGS[:2]], method="wavelet")


def test_the_command_learns_from_a_sheet(command, tmp_path):
    command("example", tmp_path / "ecgs")
    qts = [f"{analysed(k).summary['qt_ms'].item() + 20:.1f}".replace(".", ",") for k in range(5)]
    rows = [f"ecgs/synthetic{k}.csv;*;{qt}" for k, qt in enumerate([*qts, ""])]
    sheet, output = tmp_path / "printouts.csv", tmp_path / "mine.json"
    sheet.write_text("\n".join(["File;PR;QT (ms)", *rows]))
    status, printed, (warning,) = command("tune", sheet, "-o", output)
    assert status == 0 and "Tuning helped" in printed and "left out 1 of 6" in warning
    assert change_in_intervals(output) == pytest.approx([0, 0, 20], abs=2)
    sheet.write_text("path,dose\necgs/synthetic0.csv,1\n")
    assert "add a column pr_ms" in command("tune", sheet, "-o", output)[2][-1]


def test_a_small_file_gives_the_same_marks_after_another_network_ships(
    early, tmp_path, monkeypatch
):
    early.save(file := tmp_path / "mine.json")
    assert file.stat().st_size < 2000
    expected = ecgtune.delineate(UNSEEN, params=file)
    (package := tmp_path / "package").mkdir()
    (trained := tmp_path / "trained").mkdir()
    shutil.copy(SHIPPED / "unet.json", package)
    shutil.copy(RELEASED_UNET, trained / "unet.json")
    monkeypatch.setattr(networks, "SHIPPED", package)
    monkeypatch.setattr(networks, "shipped", lambda _: ecgtune.Model.load(trained / "unet.json"))
    with pytest.raises(ecgtune.EcgtuneError, match="which this ecgtune lacks"):
        ecgtune.delineate(UNSEEN, params=file)
    ship(trained, package)
    assert (package / "unet.json").read_bytes() == RELEASED_UNET.read_bytes()
    pd.testing.assert_frame_equal(ecgtune.delineate(UNSEEN, params=file), expected)


def test_offsets_for_a_users_own_network_carry_it():
    own = ecgtune.Model.load(RELEASED_UNET)
    model = offsets.with_offsets(own, np.zeros(6))
    assert np.array_equal(model.arrays["onnx"], own.arrays["onnx"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"values": {"t_end": 5}}, "no parameter 't_end'"),
        ({"values": {"t_off_offset_ms": 400}}, "from -150 to 150"),
        ({"provenance": {"network": "../beats"}}, "neither hold a network nor name one"),
    ],
)
def test_an_edited_file_is_checked(early, tmp_path, change, cause):
    replace(early.model, **change).save(file := tmp_path / "mine.json")
    with pytest.raises(ecgtune.EcgtuneError, match=rf"mine\.json: .*{cause}"):
        ecgtune.delineate(UNSEEN, params=file)


@pytest.mark.parametrize("hold_out", [None, 0.05, 0.3, 0.8])
@pytest.mark.parametrize("count", [2, 3, 7, 25])
def test_each_recording_is_tested_once_by_a_model_that_left_it_out(count, hold_out):
    folds = folds_of(count, hold_out, seed=1)
    assert sorted(k for fold in folds for k in fold.test) == list(range(count))
    assert all(fold.training and not set(fold.training) & set(fold.test) for fold in folds)


def test_the_interval_is_students():
    gain = gain_of(np.array([11.0, 12, 13]), np.array([10.0, 10, 10]))
    assert gain == pytest.approx((2, -0.484, 4.484), abs=0.001)
