"""The benchmark's rules at the demo's size, with both networks trained for a few steps."""

import shutil
import subprocess
import sys
from pathlib import Path
from string import digits

import pandas as pd
import pytest
import yaml

import ecgtune
from ecgtune.datasets.rdb import RHYTHMS

ROOT = Path(__file__).parents[2]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "benchmark", "--configfile", "config/demo.yaml"]
SNAKEMAKE += ["--profile", "workflow/profiles/local"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    pytest.importorskip("torch", reason="PyTorch is a training extra")
    project = tmp_path_factory.mktemp("project")
    for name in ("workflow", "config", "envs", "performance"):
        shutil.copytree(ROOT / name, project / name)
    shutil.copy(ROOT / "Snakefile", project)
    # Through a link, the run shares its compiled code with the other tests.
    (project / "src").symlink_to(ROOT / "src")
    done = subprocess.run(SNAKEMAKE, cwd=project, capture_output=True, text=True, check=False)
    assert not done.returncode, done.stderr[-3000:]
    return project / "results/demo"


def test_the_report_is_whole_and_labelled_synthetic(results):
    outline = yaml.safe_load((ROOT / "workflow/report/benchmark.yaml").read_text())
    page = (results / "benchmark/report.html").read_text()
    assert "SYNTHETIC DATA" in page
    assert page.count("<img") == len(outline["figures"])
    headline = pd.read_csv(results / "benchmark/headline.csv").set_index("method")
    assert {"unet", "wavelet", "prominence"} <= set(headline.index)
    assert headline.loc["wavelet"].drop("remark").notna().all()


@pytest.mark.parametrize("method", ["unet", "wavelet"])
def test_the_models_load_and_never_saw_the_held_out_records(results, method):
    model = ecgtune.Model.load(results / f"models/{method}.json")
    assert len(ecgtune.delineate(ecgtune.example(), params=model, fuse=True)) == 11
    trained = ecgtune.Model.load(results / f"trials/models/{method}/all.json")
    resting = [name for name in trained.provenance["patients"] if name.rstrip(digits) in RHYTHMS]
    assert {int(name[-4:]) % 4 for name in resting} == {2, 3}
