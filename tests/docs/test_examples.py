"""The worked examples, as typed, on synthetic data. test_workflow.py has the first one."""

import re
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.datasets.records import write_wfdb
from ecgtune.datasets.substitutes import synthesize_database
from ecgtune.studies.publish import with_tables

PAGE = (Path(__file__).parents[2] / "docs/examples.md").read_text("utf-8")


@pytest.fixture
def follow(command, tmp_path, monkeypatch):
    """Run a section's commands and scripts in order, and return the scripts' variables."""
    monkeypatch.chdir(tmp_path)

    def run(title):
        section, names = PAGE.split(f"## {title}")[1].split("\n## ")[0], {}
        for language, block in re.findall(r"```(sh|python)\n(.*?)```", section, re.DOTALL):
            if language == "python":
                exec(block, names)
                continue
            for line in block.splitlines():
                program, *words = shlex.split(line, comments=True)
                if program == "ecgtune":
                    assert command(*words)[0] == 0, line
                elif program == "make":
                    assert Path(words[-1].removeprefix("TARGET=")).is_dir(), line
                else:
                    subprocess.run(["sh", "-c", line], check=True)
        return names

    return run


def test_tuning_carries_a_readers_t_ends_to_the_other_ecgs(follow):
    synthesize_database("ludb", Path("results/data/ludb/data"))
    follow("Measure a folder")
    before, after = pd.read_csv("before.csv"), pd.read_csv("after.csv")
    assert list(after["reviewed"]) == [True, False, True, False, True]
    assert ecgtune.Model.load("mine.json").values["t_off_offset_ms"] == pytest.approx(-20, abs=5)
    assert list(after["qt_ms"] - before["qt_ms"]) == pytest.approx([-20] * 5, abs=6)


def test_nn_intervals_leave_out_a_holters_early_beats(follow):
    folder = Path("results/data/mitdb")
    synthesize_database("mitdb", folder)
    write_wfdb(replace(ecgtune.read_recording(folder / "synthetic0"), name="100"), folder, [])
    names = follow("From a Holter")
    nn, analysis = pd.read_csv("nn.csv"), names["analysis"]
    assert np.allclose(nn, analysis.nn_intervals)
    assert 0.6 < len(nn) / len(analysis.fused) < 0.9
    assert analysis.summary["rmssd_ms"].item() < names["rmssd_of_every_rr"]
    assert "<img" in Path("report.html").read_text("utf-8")


def test_a_page_can_leave_out_rows_of_a_published_table(tmp_path):
    (tmp_path / "a.csv").write_text('task,ms\n"1 lead, long",7\n12 leads,8\n')
    page = with_tables('<!-- published a.csv without "1 lead, long" -->\n<!-- end -->', tmp_path)
    assert page.splitlines()[3:] == ["| 12 leads | 8 |", "<!-- end -->"]
