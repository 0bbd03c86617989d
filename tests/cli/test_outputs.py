"""A command replaces its own earlier output, and nothing else unless it is told to."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from ecgtune.cli.main import ecgtune as group
from ecgtune.cohort.run import OUTPUTS
from ecgtune.io.outputs import atomic

ONE = "ecgs/synthetic0.csv"
ITS_MARKS = "ecgs/synthetic0.marks.csv"
WRITERS = [
    (f"report {ONE} -o", "html"),
    (f"report {ONE} --events", "json"),
    (f"report {ONE} --nn-intervals", "csv"),
    (f"delineate {ONE} -o", "csv json parquet ann"),
    (f"delineate {ONE} --plot", "svg"),
    (f"detect {ONE} -o", "csv ann"),
    (f"plot {ONE} --end 1 -o", "png"),
    (f"summarize {ONE} -o", "csv json"),
    (f"summarize {ONE} --leads-table", "csv"),
    (f"summarize {ONE} --plot", "pdf"),
    (f"review {ONE} -o", "html"),
    (f"score {ITS_MARKS} {ITS_MARKS} --fs 500 -o", "csv"),
    (f"score {ITS_MARKS} {ITS_MARKS} --fs 500 --plot", "png"),
    ("tune ecgs --evaluations 32 -o", "json"),
]


@pytest.fixture(autouse=True)
def examples(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("example", "ecgs")[0] == 0


def write_users_file(path):
    recording = pd.read_csv(ONE)
    if path.suffix in (".png", ".pdf"):
        Image.fromarray(np.zeros((4, 4, 3), np.uint8)).save(path)
    elif path.suffix == ".parquet":
        recording.to_parquet(path)
    elif path.suffix == ".json":
        recording.to_json(path, orient="records")
    else:
        recording.to_csv(path, index=False)
    return path.read_bytes()


@pytest.mark.parametrize(
    ("words", "suffix"), [(words, s) for words, suffixes in WRITERS for s in suffixes.split()]
)
def test_only_an_earlier_output_is_replaced_unasked(command, words, suffix):
    before = write_users_file(path := Path(f"a.{suffix}"))
    status, _, (line,) = command(*words.split(), path)
    assert status == 2 and "--force" in line and path.read_bytes() == before
    assert command(*words.split(), path, "--force")[0] == 0 and path.read_bytes() != before
    assert command(*words.split(), path)[0] == 0


def test_every_command_that_writes_is_covered():
    assert {words.split()[0] for words, _ in WRITERS} == {*group.commands} - {"cohort", "example"}


def test_one_command_does_not_replace_the_table_of_another(command):
    names = ("delineate", "detect", "summarize")
    for name in names:
        command(name, ONE, "-o", f"{name}.csv")
    replaced = [(a, b) for a in names for b in names if command(a, ONE, "-o", f"{b}.csv")[0] == 0]
    assert replaced == [(name, name) for name in names]


def test_marks_are_kept_even_if_they_began_as_an_output(command):
    shutil.copy(ITS_MARKS, "mine.csv")
    assert command("delineate", ONE, "-o", "b.marks.csv")[0] == 0
    for name in (ITS_MARKS, "mine.csv", "b.marks.csv"):
        assert command("delineate", ONE, "-o", name)[0] == 2


def test_an_empty_file_is_replaced_and_an_input_never(command):
    Path("a.csv").touch()
    assert command("detect", ONE, "-o", "a.csv")[0] == 0
    assert "is an input" in command("detect", ONE, "-o", ONE, "--force")[2][0]


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_cohort_keeps_a_users_file_in_its_folder(command, name):
    Path("out").mkdir()
    before = write_users_file(path := Path("out", name))
    status, _, (line,) = command("cohort", "ecgs", "-o", "out")
    assert status == 2 and "--force" in line and path.read_bytes() == before


def test_a_cohorts_beats_stay_its_own_once_a_person_has_reviewed_some():
    stored = Path(__file__).parents[1] / "fixtures/released/cohort/beats.parquet"
    pd.read_parquet(stored).assign(review_status="confirmed").to_parquet("beats.parquet")
    assert OUTPUTS["beats.parquet"].describes(Path("beats.parquet"))


def test_the_first_releases_cohort_is_known():
    stored = Path(__file__).parents[1] / "fixtures/released/cohort"
    for name in ("beats.parquet", "recordings.csv"):
        assert OUTPUTS[name].describes(stored / name)


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without telling it")
def test_sigterm_leaves_no_draft_and_no_unpacked_copy():
    script = """
import gzip, signal
from pathlib import Path
from ecgtune.io.outputs import atomic
from ecgtune.io.packing import gunzipped
Path("a.gz").write_bytes(gzip.compress(b"samples"))
with gunzipped(Path("a.gz")), atomic(Path("out/a.csv")) as draft:
    draft.write_text("half")
    print(len([*Path("out").iterdir()]), flush=True)
    signal.raise_signal(signal.SIGTERM)
"""
    Path("out").mkdir()
    Path("out/a.csv").write_text("old")
    environment = os.environ | {"TMPDIR": str(Path("out").absolute())}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert (done.returncode, done.stdout) == (-signal.SIGTERM, b"3\n")
    assert [path.read_text() for path in Path("out").iterdir()] == ["old"]


def test_writing_leaves_the_signal_handlers_as_they_were():
    for handler in (lambda *_: None, signal.SIG_DFL):
        before = signal.signal(signal.SIGTERM, handler)
        with atomic(Path("a.csv")) as draft:
            draft.touch()
        assert signal.signal(signal.SIGTERM, before) is handler
