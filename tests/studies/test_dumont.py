"""The splits of Dumont's study, and the rules that choose its illustrations."""

import numpy as np
import pandas as pd
import pytest

from ecgtune.datasets import qtdb
from ecgtune.delineators.wavelet.parameters import SPACE
from ecgtune.errors import EcgtuneError
from ecgtune.marks import MARKS
from ecgtune.scoring.tally import Targets
from ecgtune.studies.papers.dumont.determined import determined_table
from ecgtune.studies.papers.dumont.illustrations import choose_beat
from ecgtune.studies.papers.dumont.splits import TEST, TRAINING, dumont_splits, read_set
from ecgtune.training.training_set import TrainingSet

RECORDS, BEATS = 12, 30


@pytest.fixture
def files(tmp_path):
    """A cohort whose marks are their beat's number, and two splits of it."""
    numbers = np.arange(RECORDS * BEATS)
    marks = numbers[:, None].repeat(len(MARKS), axis=1).astype(float)
    targets = Targets(marks, numbers[:, None], numbers, numbers // BEATS)
    cohort, splits = tmp_path / "cohort.npz", tmp_path / "splits.csv"
    names = np.array([f"{record:03}" for record in targets.records])
    TrainingSet(np.zeros(1), numbers, targets).save(cohort, record_of_beat=names)
    dumont_splits(cohort, splits, 2, seed=7)
    return cohort, splits


def beats_in(files, split, name):
    return set(read_set(*files, split, name).targets.marks[:, 0])


def test_a_split_tests_on_a_third_of_the_subrecords_and_trains_on_the_rest(files):
    test, training = beats_in(files, 1, TEST), beats_in(files, 1, TRAINING)
    assert (len(test), len(training), len(test | training)) == (120, 240, 360)
    assert len({beat // 10 for beat in test}) == RECORDS
    assert test != beats_in(files, 2, TEST)


def test_a_split_by_patient_keeps_each_on_one_side(files, monkeypatch):
    monkeypatch.setitem(qtdb._SAME_PATIENT, "001", "000")
    dumont_splits(*files, 13, seed=7, split_by="patient")
    table = pd.read_csv(files[1], dtype={"record": str}).replace({"record": {"001": "000"}})
    assert (table.groupby(["split", "record"])["set"].nunique() == 1).all()
    assert (table.query("set == 'test'").groupby("split")["record"].nunique() == 4).all()


def test_a_parameter_is_determined_only_where_the_cost_has_a_narrow_valley():
    best = {"t_end": 0.36, "p_onset": 0.7}
    rows = [
        (p.name, value, 10 + 50 * (value - best.get(p.name, value)) ** 2)
        for p in SPACE
        for value in np.linspace(p.low, p.high, 21)
    ]
    table = determined_table(pd.DataFrame(rows, columns=["parameter", "value", "cost"]))
    found = table.query("determined == 'yes'").set_index("parameter")["Table II agrees"]
    assert found.to_dict() == {"p_onset": "no", "t_end": "yes"}


def test_the_sets_are_those_in_the_file(files):
    row = {"split": 1, "record": "002", "subrecord": 3, "set": TEST}
    pd.DataFrame([row]).to_csv(files[1], index=False)
    assert beats_in(files, 1, TEST) == set(range(80, 90))
    with pytest.raises(EcgtuneError, match="split 1 no training beats"):
        beats_in(files, 1, TRAINING)


def test_figure_4_shows_the_median_of_the_beats_that_verification_mends():
    before = np.array([np.nan, 90, 20, 2, 30, 40, 50])
    after = np.array([0, 13, 1, 0, -2, np.nan, 0])
    assert choose_beat(before, after) == 4
