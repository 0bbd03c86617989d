import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from browsing import press, save

import ecgtune
from ecgtune.cohort import plan
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.memory import memory_mb
from ecgtune.cohort.sheet import Entry, read_entries
from ecgtune.marks import MARKS

ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(command, tmp_path):
    command("example", folder := tmp_path / "mes ECG {été} $HOME 'x'")
    return folder


def make_words(source, out):
    options = [f"INPUT={source}", f"OUT={out}", "OPTIONS=--method wavelet --strips 6 --listed 7"]
    return ["make", "-C", ROOT, "-o", ".venv/.installed", "cohort", *options]


def make_cohort(source, out):
    return subprocess.run(make_words(source, out), capture_output=True, text=True, check=False)


def test_a_folder_with_a_bad_file_then_mended(folder, tmp_path):
    out = tmp_path / 'résultats {1} "$x"'
    (folder / "=<b>.csv").write_text("not an ECG")
    done = make_cohort(folder, out)
    assert done.returncode and "6 of 7 recordings delineated, 1 failed" in done.stdout, done.stderr
    table = pd.read_csv(out / "recordings.csv").set_index("recording")
    assert "no table of samples" in table.loc["'=<b>.csv", "error"]
    expected, first = (
        ecgtune.delineate(folder / "synthetic0.csv", method="wavelet", fuse=True),
        table.loc["synthetic0.csv"],
    )
    assert first["qt_ms"] == expected["qt_ms"].median()
    assert first["qtc_bazett_ms"] == pytest.approx(
        first["qt_ms"] * (first["heart_rate_bpm"] / 60) ** 0.5, abs=5
    )
    page = (out / "review.html").read_text()
    assert "=<b>" not in page and "=&lt;b&gt;" in page and page.count('"picture":') == 6
    assert (first["verdict"], table.loc["'=<b>.csv", "verdict"]) == ("good", "unusable")

    shutil.copy(folder / "synthetic0.csv", folder / "=<b>.csv")
    assert make_cohort(folder, out).returncode == 0
    beats = pd.read_parquet(out / "beats.parquet")
    assert not beats.duplicated(["recording", "beat"]).any()
    assert (
        len(beats) == pd.read_csv(out / "recordings.csv")["beats"].sum()
        and beats["recording"].nunique() == 7
    )


def test_a_run_keeps_others_out_and_once_killed_resumes_with_nothing_lost(
    command, folder, tmp_path
):
    count, out = plan.BATCH_RECORDINGS + 5, tmp_path / "out"
    (sheet := folder / "sheet.csv").write_text("path,leads\n" + "synthetic0.csv,II\n" * count)
    words = [*make_words(sheet, out), "ARGS=--cores 1"]
    with subprocess.Popen(words, start_new_session=True) as run:
        while run.poll() is None and not (out / "work/page.json").exists():
            time.sleep(0.02)
        status, _, (line,) = command("cohort", folder, "-o", out)
        assert status == 2 and "another run is using it" in line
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
        plan.plan(read_entries(folder, tmp_path / "out"), {}, Folder(tmp_path))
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
    (tmp_path / "corrections").mkdir()
    shutil.copy(folder / "synthetic4.marks.csv", tmp_path / "corrections")
    assert (replanned(), replanned()) == ([2], [])


def test_a_large_cohort_gets_larger_batches(tmp_path):
    plan.plan([Entry(str(k), "") for k in range(5000)], {}, folder := Folder(tmp_path))
    assert [len(folder.read_plan(batch)["jobs"]) for batch in folder.batches] == [500] * 10


def test_a_job_asks_for_the_memory_that_its_files_need(tmp_path):
    def asked(name, megabytes):
        with (path := tmp_path / name).open("wb") as file:
            file.truncate(megabytes << 20)
        plan.plan([Entry(name, str(path))], {}, folder := Folder(tmp_path))
        return memory_mb(folder, folder.batches)

    assert asked("a.csv", 1) < 1000 < asked("b.edf", 300) < 2500 < asked("c.csv", 300)
    assert asked("d.csv.gz", 50) > asked("d.csv", 50)


def test_a_cohort_of_arrays_with_names_and_a_stretch(tmp_path):
    (tmp_path / "ecgs").mkdir()
    np.save(tmp_path / "ecgs/a.npy", ecgtune.example().signal)
    line = "cohort ecgs -o out --fs 500 --names II,V2 --lead V2 --start 2 --end 8"
    subprocess.run([sys.executable, "-m", "ecgtune", *line.split()], cwd=tmp_path, check=True)
    out = tmp_path / "out"
    expected = ecgtune.delineate(ecgtune.example(), fuse=True, leads="V2", start=2, end=8)
    pd.testing.assert_frame_equal(pd.read_parquet(out / "beats.parquet")[list(expected)], expected)
    (editor,) = out.glob("review/*.html")
    data = json.loads(re.search(r'id="data">(.*?)</script>', editor.read_text("utf-8"))[1])
    r_peaks = [beat["marks"][MARKS.index("r_peak")] for beat in data["beats"]]
    assert (data["start"], r_peaks) == (1000, expected["r_peak"].tolist())


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Return a function that runs `ecgtune` from a wheel, with no clone in sight."""
    site = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", site]
    subprocess.run(build, cwd=ROOT, check=True)
    shutil.unpack_archive(next(site.glob("*.whl")), site, "zip")
    # Compiling everything again would take a minute.
    for file in site.glob("ecgtune/**/*.py"):
        source = ROOT / "src" / file.relative_to(site)
        shutil.copystat(source, file)
        for cached in source.parent.glob(f"__pycache__/{file.stem}.*.nb?"):
            (file.parent / "__pycache__").mkdir(exist_ok=True)
            shutil.copy(cached, file.parent / "__pycache__")

    def run(*words):
        return subprocess.run(
            [sys.executable, "-m", "ecgtune", *map(str, words)],
            cwd=site, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True, check=False,
        )  # fmt: skip

    return run


def test_a_released_folder_resumes_from_a_wheel(installed, folder, tmp_path):
    out = shutil.copytree(ROOT / "tests/fixtures/released/cohort", tmp_path / "out")
    before = pd.read_csv(out / "recordings.csv")
    done = installed("cohort", folder, "-o", out, "--method", "wavelet", "--strips", 0)
    assert done.returncode == 0, done.stderr
    after = pd.read_csv(out / "recordings.csv")
    assert list(after)[: before.shape[1]] == list(before) and after["verdict"].notna().sum() == 6
    assert after["qt_ms"][:2].tolist() == pytest.approx(before["qt_ms"].tolist(), abs=10)
    assert len(list(out.glob("review/*.html"))) == 6
    leads = pd.read_csv(out / "leads.csv")
    assert leads["recording"].tolist() == after["recording"].repeat(2).tolist()
    for table in (after, leads):
        about = table[["fs", "duration_s", "ecgtune_version"]].drop_duplicates()
        assert about.to_numpy().tolist() == [[500, 10, ecgtune.__version__]]
    assert set(pd.read_parquet(out / "beats.parquet")["fs"]) == {500}


def test_from_the_review_page_to_the_editor_and_back(page, command, folder, tmp_path):
    out = tmp_path / "out"
    make_cohort(folder, out)
    before = pd.read_csv(out / "recordings.csv").set_index("recording")
    page.goto((out / "review.html").as_uri())
    page.select_option("[name=verdict]", "good")
    page.click("th >> text='Recording'")
    page.click("#recordings a")
    for name in ("synthetic0.csv", "synthetic1.csv"):
        page.wait_for_selector(f"#name:text-is('{name}')")
        press(page, "Delete . ArrowUp Shift+ArrowLeft Shift+ArrowLeft >")
    page.wait_for_selector("#place:text('3 of')")
    save(page, out / "corrections")
    saved = {path: path.read_bytes() for path in out.glob("corrections/*")}

    assert "2 reviewed" in make_cohort(folder, out).stdout
    after = pd.read_csv(out / "recordings.csv").set_index("recording")
    assert after.index[after["reviewed"]].tolist() == ["synthetic0.csv", "synthetic1.csv"]
    assert (after["reviewed_beats"][name], after["beats"][name]) == (1, before["beats"][name] - 1)
    assert {path: path.read_bytes() for path in out.glob("corrections/*")} == saved
    status, output, _ = command("tune", out, "-o", tmp_path / "mine.json")
    assert status == 0 and "held-out recordings of 2" in output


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
