import numpy as np
import pandas as pd
import pytest
import wfdb

import ecgtune
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.delineators.premature import premature_beats
from ecgtune.marks import BEAT_TYPES, P_PEAK, R_PEAK, no_marks

SINUS = [800] * 10


def flagged(rr_ms, types=None, has_p=True):
    """The first beat has no RR, so `rr_ms` starts at the second. Numbers count as in `rr_ms`."""
    rr = np.array([np.nan, *rr_ms])
    marks = no_marks(len(rr))
    marks[:, P_PEAK] = 0 if has_p else np.nan
    numbers = np.array([BEAT_TYPES.index(name) for name in "N" + (types or "N" * len(rr_ms))])
    return (np.flatnonzero(premature_beats(marks, rr, numbers)) - 1).tolist()


@pytest.mark.parametrize(
    ("rr_ms", "early"),
    [
        pytest.param([], [], id="one beat"),
        pytest.param([*SINUS, 600, 950, *SINUS], [10], id="single"),
        pytest.param([600, 950, *SINUS], [0], id="second beat"),
        pytest.param([*SINUS, *[450] * 8, 1000, *SINUS], [*range(10, 18)], id="run"),
        pytest.param([1000, 550] * 6, [*range(1, 12, 2)], id="bigeminy"),
        pytest.param([*SINUS, 1600, *SINUS, 1600, *SINUS], [], id="blocked beats"),
        pytest.param([*SINUS, 3000, *SINUS], [], id="pause"),
        pytest.param([*SINUS, np.nan, *SINUS], [], id="gap"),
        pytest.param(900 + 150 * np.sin(np.arange(40)), [], id="breathing"),
        pytest.param(np.linspace(1000, 400, 30), [], id="exercise"),
    ],
)
def test_premature_beats(rr_ms, early):
    assert flagged(rr_ms) == early


def test_a_ventricular_beat_is_premature_too_and_the_beats_after_its_pause_are_not():
    assert flagged([*SINUS, 500, 1100, *SINUS], "N" * 10 + "V" + "N" * 11) == [10]


def test_without_p_waves_only_a_steady_rhythm_has_premature_beats(random):
    assert flagged(random.uniform(400, 1100, 60), has_p=False) == []
    assert flagged([*SINUS, 600, 950, *SINUS], has_p=False) == [10]


def test_an_early_beat_reaches_the_tables_and_the_summary():
    record = synthesize(20, rhythm=Rhythm(bpm=50), leads={"I": Shape(), "II": Shape()})
    r_peak = int(record.marks[0][8, R_PEAK])
    signal = np.delete(record.recording.signal, np.s_[r_peak - 330 : r_peak - 150], axis=0)
    analysis = ecgtune.analyze(signal, 500)
    assert analysis.beats.query("premature")["fused_beat"].tolist() == [8, 8]
    assert analysis.fused.query("premature")["beat_type"].to_dict() == {8: "N"}
    share = analysis.measures.row["premature_pct"]
    assert share == pytest.approx(100 / len(analysis.fused), abs=0.1)


def test_annotations_have_the_standard_symbols(tmp_path):
    table = pd.DataFrame(
        {
            "r_peak": [100, 500, 900, 1300, 1700],
            "beat_type": list("NNVQQ"),
            "premature": [False, True, True, False, False],
            "paced": [False, False, False, True, False],
        }
    )
    ecgtune.write_table(table, tmp_path / "new.ann", fs=500)
    ecgtune.write_table(table[["r_peak", "beat_type"]], tmp_path / "old.ann", fs=500)
    assert wfdb.rdann(str(tmp_path / "new"), "ann").symbol == list("NSV/Q")
    assert wfdb.rdann(str(tmp_path / "old"), "ann").symbol == list("NNVQQ")


@pytest.mark.parametrize("fuse", [False, True])
def test_rr_is_measured_between_samples(fuse):
    record = synthesize(30, 130, rhythm=Rhythm(irregularity=0.004))
    true_ms = np.diff(record.marks[0][:, R_PEAK]) * 1000 / 130
    table = ecgtune.delineate(record.recording, fuse=fuse)
    # A sample lasts 7.7 ms.
    assert table["rr_ms"][1:].to_numpy() == pytest.approx(true_ms, abs=1.5)
