"""What ecgtune writes comes back whole, and its quick WFDB reader agrees with wfdb."""

import csv

import numpy as np
import pandas as pd
import pytest
import wfdb

import ecgtune
from ecgtune.io.read_marks import read_mark_set
from ecgtune.io.wfdb.plain import open_plain
from ecgtune.io.wfdb.records import open_wfdb

USUAL = "a.dat 16 1000.0(0)/mV 16 0 -119 1508 0 I"


def write_record(folder, random, line, first="a 3 500 400"):
    counts = random.integers(-32768, 32768, 2000).astype("<i2")
    counts[::97] = -32768
    counts.tofile(folder / line.split()[0])
    (folder / "a.hea").write_text(
        f"# Café\n{first}\r\n{line}\n{line}I\n\n{line} x \n#Age: 51\n", "utf-8"
    )
    return folder / "a"


@pytest.mark.parametrize(
    ("line", "first"),
    [
        (USUAL, "a 3 500 400"),
        ("a.dat 16 1716(6)/mV 0 0 -120 -32198 0 i", "a 3 499.5 400 12:00:00 31/01/2024"),
        ("a.mat 16x1+24 1000/uV 16 -7 28 -1716 0 ECG lead", "a 3 300 400"),
        ("a.dat  16  204.8(-3)  12 1024 995 -22131 0 V", "a 3 360 300"),
    ],
)
def test_the_plain_reader_equals_wfdb(tmp_path, random, line, first, monkeypatch):
    monkeypatch.setattr("ecgtune.io.wfdb.plain._BLOCK", 96)
    record = write_record(tmp_path, random, line, first)
    ours, theirs = open_plain(record), open_wfdb(record)
    assert (ours.channels, ours.companions) == (theirs.channels, theirs.companions)
    for part in (([0, 1, 2], slice(0, ours.channels[0].size)), ([2, 0], slice(97, 291))):
        np.testing.assert_array_equal(ours.load(*part), theirs.load(*part), strict=True)


@pytest.mark.parametrize(
    ("line", "first"),
    [
        *(
            (USUAL.replace(" 16 1", f" {form} 1"), "a 3 500 400")
            for form in ("212", "16x2", "16:1")
        ),
        (USUAL.replace("1000.0", "0"), "a 3 500 400"),
        ("a.dat 16 200", "a 3 500 400"),
        *((USUAL, first) for first in ("a 3 500", "a 3 500 9999", "a 2 500 400", "a 3 500/9 400")),
    ],
)
def test_anything_unusual_is_left_to_wfdb(tmp_path, random, line, first):
    assert open_plain(write_record(tmp_path, random, line, first)) is None


def test_a_usual_record_needs_no_wfdb(tmp_path, random, monkeypatch):
    monkeypatch.delattr(wfdb, "rdheader")
    monkeypatch.delattr(wfdb, "rdrecord")
    assert ecgtune.read_recording(write_record(tmp_path, random, USUAL)).leads == ("I", "II", "I x")


@pytest.mark.parametrize("peaks", [[0], [100, 600]])
def test_a_long_lead_name_in_annotations(tmp_path, peaks):
    names = ["Отведение второе, стандартное " * 4, "心電図" * 40]
    table = pd.DataFrame([(name, at) for name in names for at in peaks], columns=["lead", "r_peak"])
    ecgtune.write_table(table, tmp_path / "a.ann", fs=500)
    found = read_mark_set(tmp_path / "a.ann").leads
    assert {name: marks[:, 5].tolist() for name, marks in found.items()} == dict.fromkeys(
        names, peaks
    )


def test_annotations_with_an_undefined_code(tmp_path):
    codes_and_steps = [(1, 100), (45, 50), (1, 350), (15, 10), (0, 0)]
    np.array([code << 10 | step for code, step in codes_and_steps], "<u2").tofile(
        tmp_path / "a.atr"
    )
    assert read_mark_set(tmp_path / "a.atr").leads[""][:, 5].tolist() == [100, 500]


def test_a_carriage_return_stays_in_its_cell(tmp_path):
    table = pd.DataFrame({"lead": ["a\r=b"] * 2, "r_peak": [100, 600], "t_off": [300, None]})
    ecgtune.write_table(table, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="") as file:
        assert [row[0] for row in csv.reader(file)] == ["lead", "a\r=b", "a\r=b"]
    np.testing.assert_equal(read_mark_set(tmp_path / "a.csv").leads["a\r=b"][:, 10], [300, np.nan])
