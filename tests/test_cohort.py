import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

import ecgtune
from ecgtune.cohort import plan
from ecgtune.cohort.sheet import read_entries

ROOT = Path(__file__).parents[1]


@pytest.fixture
def folder(command, tmp_path):
    command("example", folder := tmp_path / "mes ECG {été} $HOME 'x'")
    return folder


def make_words(source, out):
    options = [f"INPUT={source}", f"OUT={out}", "OPTIONS=--method wavelet --strips 6"]
    return ["make", "-C", ROOT, "-o", ".venv/.installed", "cohort", *options]


def make_cohort(source, out):
    return subprocess.run(make_words(source, out), capture_output=True, text=True, check=False)


def test_a_folder_with_a_bad_file_then_mended(folder, tmp_path):
    out = tmp_path / 'résultats {1} "$x"'
    (folder / "=<b>.csv").write_text("not an ECG")
    done = make_cohort(folder, out)
    assert done.returncode and "6 of 7 recordings delineated, 1 failed" in done.stdout, done.stderr
    table = pd.read_csv(out / "recordings.csv").set_index("recording")
    assert "row for each sample" in table.loc["'=<b>.csv", "error"]
    expected, first = (
        ecgtune.delineate(folder / "synthetic0.csv", method="wavelet", fuse=True),
        table.loc["synthetic0.csv"],
    )
    assert first["qt_ms"] == expected["qt_ms"].median()
    assert first["qtc_bazett_ms"] == pytest.approx(
        first["qt_ms"] * (first["heart_rate_bpm"] / 60) ** 0.5, abs=5
    )
    page = (out / "review.html").read_text()
    assert "=<b>" not in page and "=&lt;b&gt;" in page and page.count("Marked strip") == 6
    assert f"1. {table['confidence'].idxmin()}" in page

    shutil.copy(folder / "synthetic0.csv", folder / "=<b>.csv")
    assert make_cohort(folder, out).returncode == 0
    beats = pd.read_parquet(out / "beats.parquet")
    assert not beats.duplicated(["recording", "beat"]).any()
    assert (
        len(beats) == pd.read_csv(out / "recordings.csv")["beats"].sum()
        and beats["recording"].nunique() == 7
    )


def test_a_killed_run_resumes_with_nothing_lost_or_doubled(folder, tmp_path):
    count, out = plan.BATCH_RECORDINGS + 5, tmp_path / "out"
    (sheet := folder / "sheet.csv").write_text("path,leads\n" + "synthetic0.csv,II\n" * count)
    words = [*make_words(sheet, out), "ARGS=--cores 1"]
    with subprocess.Popen(words, start_new_session=True) as run:
        # The second log appears when one batch is done and the other has begun.
        while run.poll() is None and len(list(out.glob("work/logs/0*.log"))) < 2:
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGKILL)
    finished = {path: path.stat().st_mtime_ns for path in out.glob("work/recordings/*")}
    assert finished and not (out / "review.html").exists()

    assert make_cohort(sheet, out).returncode == 0
    first = min(finished, key=finished.get)
    assert first.stat().st_mtime_ns == finished[first]
    expected = ecgtune.delineate(folder / "synthetic0.csv", method="wavelet", leads="II", fuse=True)
    per_recording = pd.read_parquet(out / "beats.parquet")["recording"].value_counts()
    assert per_recording.tolist() == [len(expected)] * count
    assert set(pd.read_csv(out / "recordings.csv")["recording"]) == set(per_recording.index)


def test_a_change_touches_only_its_own_batch(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "BATCH_RECORDINGS", 2)

    def replanned():
        before = {path: path.stat().st_ino for path in tmp_path.glob("work/batches/*")}
        plan.plan(read_entries(folder, tmp_path / "out"), {}, tmp_path / "work")
        return [
            int(path.stem)
            for path in sorted(tmp_path.glob("work/batches/*"))
            if before.get(path) != path.stat().st_ino
        ]

    assert (replanned(), replanned()) == ([0, 1, 2], [])
    shutil.copy(folder / "synthetic0.csv", folder / "a first.csv")
    assert replanned() == [3]
    shutil.copy(folder / "synthetic0.csv", folder / "synthetic3.csv")
    assert replanned() == [1]
    (folder / "synthetic0.csv").unlink()
    assert replanned() == [0]


def test_a_sheet_from_a_spreadsheet(tmp_path):
    text = 'Study 7\n\nSubject;PATH;Rate;Leads;Dose\n007;a\\é.csv;499,5;"I; II";=1\n;;;;\n008;a\\é.csv;;;\n'
    (tmp_path / "sheet.csv").write_text(text, "utf-16")
    first, second = read_entries(tmp_path / "sheet.csv", tmp_path)
    assert (first.path, first.fs, first.lead_names) == (
        str(tmp_path / "a" / "é.csv"),
        499.5,
        ["I", "II"],
    )
    assert (first.columns["subject"], first.columns["Dose"], second.fs) == ("007", "=1", None)
    assert first.recording != second.recording
