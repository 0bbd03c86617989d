"""The benchmark's synthetic shapes have the intervals that they claim, and are judged by them."""

import numpy as np
import pandas as pd
import pytest

from ecgtune.datasets.synthetic import Rhythm, synthesize
from ecgtune.marks import P_ON, T_OFF, intervals_ms
from ecgtune.studies.benchmark.shapes import is_right
from ecgtune.studies.cross_validation.synthetic_shapes import shapes_of

RECORD = synthesize(rhythm=Rhythm(bpm=60, irregularity=0), noise_mv=0)
LEADS = dict(shapes_of(RECORD, np.random.default_rng(0)))


@pytest.mark.parametrize(
    ("case", "interval", "low", "high"),
    [
        ("notched T", "qt", 465, 545),
        ("U wave", "qt", 399, 401),
        ("QT over 650 ms", "qt", 648, 802),
        ("delta wave", "qrs", 120, 150),
        ("P on T", "pr", 300, 400),
        ("hyperkalaemia", "qrs", 128, 172),
    ],
)
def test_a_shape_has_its_interval(case, interval, low, high):
    assert low <= np.median(intervals_ms(LEADS[case].marks, 500)[interval]) <= high


def test_the_p_wave_starts_on_the_t_wave_or_is_gone():
    marks = LEADS["P on T"].marks
    assert (marks[1:, P_ON] < marks[:-1, T_OFF]).all()
    lead = LEADS["junctional rhythm"]
    assert np.isnan(lead.marks[:, P_ON]).all()
    assert abs(lead.signal[int(lead.marks[1, T_OFF]) :][:300]).max() < 0.01


def test_a_missing_figure_is_right_only_where_there_is_no_wave():
    row = pd.Series({"pr_ms": np.nan, "qt_ms": 400})
    assert is_right(row, {"pr": (np.nan, np.nan), "qt": (370, 450)})
    assert not is_right(row, {"pr": (100, 150)})
    assert not is_right(row, {"qt": (np.nan, np.nan)})
    assert not is_right(row, {"qt": (410, 490)})
