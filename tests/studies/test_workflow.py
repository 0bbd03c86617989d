"""The demo DAG of the papers and the benchmark, run once in a copy whose files can be edited."""

import importlib.util
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from string import digits

import pandas as pd
import pytest
import yaml

import ecgtune
from ecgtune.datasets.rdb import RHYTHMS

ROOT = Path(__file__).parents[2]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--configfile", "config/demo.yaml"]
SNAKEMAKE += ["--profile", "workflow/profiles/local"]
REPORTS = {"report", "study_report", "old_folder", "all"}
HAS_TORCH = importlib.util.find_spec("torch") is not None
TARGETS = ["all", "benchmark"] if HAS_TORCH else ["all"]
needs_torch = pytest.mark.skipif(not HAS_TORCH, reason="PyTorch is a training extra")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for name in ("workflow", "config", "envs", "performance"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "Snakefile", copy)
    # Through a link, the run shares its compiled code with the other tests.
    (copy / "src").symlink_to(ROOT / "src")
    snakemake(copy, "--cores", "2", *TARGETS)
    (copy / "src").unlink()
    shutil.copytree(ROOT / "src", copy / "src")
    return copy


def snakemake(project, *words, check=True):
    done = subprocess.run(
        [*SNAKEMAKE, *words], cwd=project, capture_output=True, text=True, check=False
    )
    assert not (check and done.returncode), done.stderr[-3000:]
    return done.stdout + done.stderr


@pytest.fixture
def results(project):
    return project / "results/demo"


def dry_run(project, *words):
    """Return the name and the outputs of each job that is due."""
    printed = snakemake(project, "--dry-run", *words)
    jobs = re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)*)", printed, re.MULTILINE)
    return [(name, "".join(re.findall("output: (.*)", lines))) for name, lines in jobs]


def due(project, *words):
    return {name for name, _ in dry_run(project, *words)}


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
    assert len(costs) == 16 and set(costs["data"]) == {"synthetic"}
    splits = pd.read_csv(results / "delineator/splits.csv")
    assert list(splits) == ["split", "record", "subrecord", "set"]
    assert not re.search("Target:|Aim:", page)
    links = re.findall(r'href="#([^"]+)"', page)
    assert "dumont/2010_table3.csv" in links and all(f'id="{link}"' in page for link in links)


def test_tuning_is_set_beside_the_hand_set_values(results):
    claims = pd.read_csv(results / "dumont/claims.csv")
    assert claims["claim"][0].startswith("Tuning beats hand-set values")
    gains = pd.read_csv(results / "dumont/gains.csv")
    by_patient = gains.query("split_by == 'patient' and measure == 'spread'")
    assert list(by_patient["experiment"]) == ["table2", "paper", "improved"]
    costs = pd.read_csv(results / "dumont/costs_by_patient.csv")
    spreads = costs.groupby("experiment", sort=False)["spread"].mean()
    expected = list(spreads["hand_set"] - spreads.drop("hand_set"))
    assert list(by_patient["gain"]) == pytest.approx(expected, abs=1e-3)


def test_only_the_guarded_experiments_have_guards(project):
    for experiment, guarded in (("paper", False), ("averaged", False), ("guarded", True)):
        search = project / f"results/demo/dumont/searches/{experiment}/1/ea2.json"
        assert ("q_noise" in json.loads(search.read_text())["values"]) == guarded


def test_the_papers_train_none_of_the_librarys_own_models(project):
    jobs = dry_run(project, "--forceall")
    trained = {Path(output).parent.name for name, output in jobs if name == "trial_training"}
    assert trained and not trained & {"wavelet", "unet"}


def test_snakemakes_report_holds_the_tables_and_figures_with_captions(project):
    snakemake(project, "--report", "report.zip")
    with zipfile.ZipFile(project / "report.zip") as archive:
        names = {Path(name).name for name in archive.namelist()}
        page = archive.read("report/report.html").decode()
    assert {"figure6.png", "2010_table3.csv", "alignment.png"} <= names
    assert "The three criteria over the test sets" in page


def test_a_second_run_does_nothing(project):
    assert due(project, *TARGETS) == set()


def test_editing_a_plot_reruns_only_plots_and_reports(project):
    with edited(project / "src/ecgtune/studies/papers/dumont/plots.py", "Every run", "All runs"):
        assert due(project) == {"dumont_plots", *REPORTS}


def test_a_reader_a_plot_or_the_editor_reruns_no_search_or_training(project):
    package = project / "src/ecgtune"
    folders = ("io/text", "io/tables", "io/general", "io/devices", "io/hospital", "plots", "editor")
    files = [file for folder in folders for file in (package / folder).glob("*.py")]
    files += [package / f"io/{name}.py" for name in ("read", "write", "channels", "wfdb/records")]
    with ExitStack() as edits:
        for file in files:
            edits.enter_context(edited(file, '"""', '"""Edited. '))
        rules = due(project, *TARGETS)
    assert "dumont_illustrations" in rules
    assert not rules & {
        *("dumont_ea1", "dumont_ea2", "dumont_convergence", "hernando_search", "trial_training"),
        *("adaptive_training", "beats_network", "beats_detector", "thomas_adaptation"),
    }


@needs_torch
@pytest.mark.parametrize(
    ("model", "users", "spared"),
    [
        ("beats", ["models/unet/1", "models/wavelet/1", "work/training.csv"], "models/hmm/"),
        ("detector", ["models/hmm/all", "zifan/work/scores", "adapted_on_own"], "models/unet/"),
        ("unet", ["work/training.csv", "corrections/work/scores"], "trials/"),
        ("confidence", ["work/training.csv", "work/speed.csv"], "trials/"),
    ],
)
def test_a_shipped_model_reruns_its_users(project, model, users, spared):
    with edited(project / f"src/ecgtune/models/{model}.json", "{", "{ "):
        outputs = " ".join(output for _, output in dry_run(project, *TARGETS))
    assert [user for user in users if user not in outputs] == []
    assert spared not in outputs and "searches/" not in outputs and "networks/" not in outputs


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
            "dumont_evaluate_by_patient",
            "dumont_profiles",
            "dumont_sweeps",
            "dumont_tables",
            "dumont_plots",
            "dumont_presets",
        }
        assert due(project) == {"dumont_ea2", *after, *REPORTS}


def test_the_worked_example_adds_only_its_own_searches(project, monkeypatch):
    page = (ROOT / "docs/examples.md").read_text("utf-8")
    (project / "mine.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    jobs = dry_run(project, "dumont", "--configfile", "config/demo.yaml", "mine.yaml")
    searches = [output for name, output in jobs if name in ("dumont_ea1", "dumont_ea2")]
    assert len(searches) == 4 and all("searches/longer/" in output for output in searches)
    assert "dumont_tables" in dict(jobs) and "dumont_convergence" not in dict(jobs)
    script, names = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {}
    monkeypatch.chdir(project)
    exec(script.replace("results/", "results/demo/"), names)
    assert set(names["compared"]["experiment"]) == {"paper"}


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
    assert len(tables) == 20
    assert all(table.read_text() == (first / table.name).read_text() for table in tables)


@needs_torch
def test_the_benchmarks_report_is_whole_and_labelled_synthetic(results):
    outline = yaml.safe_load((ROOT / "workflow/report/benchmark.yaml").read_text())
    page = (results / "benchmark/report.html").read_text()
    assert "SYNTHETIC DATA" in page
    assert page.count("<img") == len(outline["figures"])
    headline = pd.read_csv(results / "benchmark/headline.csv").set_index("method")
    assert {"unet", "wavelet", "prominence"} <= set(headline.index)
    assert headline.loc["wavelet"].drop("remark").notna().all()


@needs_torch
@pytest.mark.parametrize("method", ["unet", "wavelet"])
def test_the_models_load_and_never_saw_the_held_out_records(results, method):
    model = ecgtune.Model.load(results / f"models/{method}.json")
    assert len(ecgtune.delineate(ecgtune.example(), params=model, fuse=True)) == 11
    trained = ecgtune.Model.load(results / f"trials/models/{method}/all.json")
    resting = [name for name in trained.provenance["patients"] if name.rstrip(digits) in RHYTHMS]
    assert {int(name[-4:]) % 4 for name in resting} == {2, 3}
