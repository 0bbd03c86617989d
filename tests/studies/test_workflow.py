"""The demo DAG, run in a copy of the project so that its files can be edited."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--configfile", "config/demo.yaml"]
SNAKEMAKE += ["--profile", "workflow/profiles/local"]
REPORTS = {"report", "study_report", "old_folder", "all"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for name in ("workflow", "config", "envs", "performance"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "Snakefile", copy)
    # Through a link, the run shares its compiled code with the other tests.
    (copy / "src").symlink_to(ROOT / "src")
    snakemake(copy, "--cores", "2")
    (copy / "src").unlink()
    shutil.copytree(ROOT / "src", copy / "src")
    return copy


def snakemake(project, *words, check=True):
    done = subprocess.run(
        [*SNAKEMAKE, *words], cwd=project, capture_output=True, text=True, check=False
    )
    assert not (check and done.returncode), done.stderr[-3000:]
    return done.stdout + done.stderr


def due(project):
    return set(re.findall(r"^(?:local)?rule (\w+):", snakemake(project, "--dry-run"), re.MULTILINE))


@contextmanager
def edited(path, old, new):
    text, status = path.read_text(), path.stat()
    assert old in text
    path.write_text(text.replace(old, new, 1))
    yield
    path.write_text(text)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def test_the_demo_is_whole_and_labelled_synthetic(project):
    results = project / "results/demo"
    page = (results / "report.html").read_text()
    assert "SYNTHETIC DATA" in page and not re.search(r'(src|href)="(?!data:|#)', page)
    assert all(name in page for name in ("Dumont", "Hernando", "Thomas", "Zifan"))
    costs = pd.read_csv(results / "delineator/costs.csv")
    assert list(costs)[:6] == ["experiment", "split", "detection", "bias", "spread", "cost"]
    assert list(costs)[6:] == ["bias_averaged", "cost_averaged", "data"]
    assert len(costs) == 10 and set(costs["data"]) == {"synthetic"}
    splits = pd.read_csv(results / "delineator/splits.csv")
    assert list(splits) == ["split", "record", "subrecord", "set"]
    assert not re.search("Target:|Aim:", page)


def test_only_the_guarded_experiments_have_guards(project):
    for experiment, guarded in (("paper", False), ("averaged", False), ("guarded", True)):
        search = project / f"results/demo/dumont/searches/{experiment}/1/ea2.json"
        assert ("q_noise" in json.loads(search.read_text())["values"]) == guarded


def test_the_papers_train_none_of_the_librarys_own_models(project):
    trained = {folder.name for folder in (project / "results/demo/trials/models").iterdir()}
    assert trained and not trained & {"wavelet", "unet"}


def test_snakemakes_report_holds_the_tables_and_figures_with_captions(project):
    snakemake(project, "--report", "report.zip")
    with zipfile.ZipFile(project / "report.zip") as archive:
        names = {Path(name).name for name in archive.namelist()}
        page = archive.read("report/report.html").decode()
    assert {"figure6.png", "2010_table3.csv", "alignment.png"} <= names
    assert "The three criteria over the test sets" in page


def test_a_second_run_does_nothing(project):
    assert due(project) == set()


def test_editing_a_plot_reruns_only_plots_and_reports(project):
    with edited(project / "src/ecgtune/studies/papers/dumont/plots.py", "Every run", "All runs"):
        assert due(project) == {"dumont_plots", *REPORTS}


def test_editing_the_t_wave_code_spares_ea1_and_the_detector(project):
    with edited(project / "src/ecgtune/delineators/wavelet/t_wave.py", "= 100", "= 110"):
        rules = due(project)
    assert {"dumont_ea2", "dumont_evaluate", "dumont_tables", "trial_training"} <= rules
    assert not rules & {
        "dumont_ea1",
        "dumont_cohort",
        "dumont_convergence",
        "hernando_search",
        "adaptive_training",
    }


def test_editing_ea2s_settings_reruns_from_ea2_on(project):
    with edited(project / "config/demo.yaml", "ea2: {individuals: 16", "ea2: {individuals: 17"):
        after = {
            "dumont_evaluate",
            "dumont_sweeps",
            "dumont_tables",
            "dumont_plots",
            "dumont_presets",
        }
        assert due(project) == {"dumont_ea2", *after, *REPORTS}


def test_a_misspelt_key_is_refused_by_name(project):
    with edited(project / "config/demo.yaml", "ea2: {individuals", "ea2: {individals"):
        assert "'individals' was unexpected" in snakemake(project, "--dry-run", check=False)


def test_a_killed_run_resumes_and_one_core_gives_the_same_tables(project):
    words = [
        "results/again/delineator/costs.csv",
        "--cores",
        "1",
        "--config",
        "results=results/again",
    ]
    again, first = (project / "results" / name / "dumont" for name in ("again", "demo"))
    with subprocess.Popen(
        [*SNAKEMAKE, *words], cwd=project, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while len(done := sorted(again.glob("searches/*/*/ea1.json"), key=os.path.getmtime)) < 2:
            assert run.poll() is None
            time.sleep(0.1)
        os.killpg(run.pid, signal.SIGKILL)
    finished_at = done[0].stat().st_mtime_ns
    snakemake(project, *words)
    assert done[0].stat().st_mtime_ns == finished_at
    assert (project / words[0]).samefile(again / "costs.csv")
    tables = list(again.glob("*.csv"))
    assert len(tables) == 15
    assert all(table.read_text() == (first / table.name).read_text() for table in tables)
