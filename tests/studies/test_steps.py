"""How a rule calls its function, on a workflow of one rule."""

import subprocess
import sys
from pathlib import Path

import pytest

from ecgtune.studies.dependencies import source_files
from ecgtune.studies.old_names import take_old_keys

ROOT = Path(__file__).parents[2]
RULE = """
rule copy:
    input: code=["src/ecgtune/{module}.py"], result="Snakefile"
    output: link="out/{{name}}.txt"
    log: "logs/{{name}}.log"
    params: {params}
    script: "{script}"
"""
FUNCTION = 'function="studies.old_names.link_file"'


def run(folder, params, module="studies/old_names"):
    (folder / "src").symlink_to(ROOT / "src")
    script = ROOT / "workflow/scripts/step.py"
    (folder / "Snakefile").write_text(RULE.format(module=module, params=params, script=script))
    words = [sys.executable, "-m", "snakemake", "--cores", "1", "out/a.txt"]
    done = subprocess.run(words, cwd=folder, capture_output=True, check=False)
    return done.returncode, (folder / "logs/a.log").read_text()


def test_the_log_holds_the_call_the_outputs_and_the_time(tmp_path):
    status, log = run(tmp_path, FUNCTION)
    assert status == 0
    for part in ("old_names.link_file", "result = Snakefile", "wrote out/a.txt", "s of CPU"):
        assert part in log


@pytest.mark.parametrize(
    ("params", "module", "message"),
    [
        (f"{FUNCTION}, sed=1", "studies/old_names", "unexpected keyword argument 'sed'"),
        (f"{FUNCTION}, link=1", "studies/old_names", "gives 'link' twice"),
        ("seed=1", "studies/old_names", "no param `function`"),
        (FUNCTION, "errors", "lacks ecgtune/studies/old_names.py"),
    ],
)
def test_a_rule_that_does_not_fit_is_refused(tmp_path, params, module, message):
    status, log = run(tmp_path, params, module)
    assert status != 0 and message in log


@pytest.mark.parametrize(
    ("use", "missing"),
    [
        ("shipped('beats')", "ecgtune/models/beats.json"),
        ("imported('species')", "ecgtune/species.py"),
    ],
)
def test_a_step_may_not_use_what_would_not_rerun_it(tmp_path, use, missing):
    script = f"""
from pathlib import Path
from ecgtune.io.model_files import shipped
from ecgtune.registry import imported
from ecgtune.studies import old_names
from ecgtune.studies.steps import Job, run_step
old_names.link_file = lambda: {use}
code = {{"code": [Path(old_names.__file__)]}}
run_step(Job("copy", "log", {{}}, {{"function": "studies.old_names.link_file"}}, code, {{}}))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode and f"lacks {missing}" in done.stderr.decode()


def test_a_file_counts_if_one_of_its_definitions_is_used(tmp_path):
    sources = {
        "step": "from ecgtune import tools\ndef run(x: 'tools.Kind'): return tools.used().x",
        "tools": "from ecgtune.a import A\nfrom ecgtune.b import B\nfrom ecgtune.c import C\n"
        "SIZE = 1\nSIZE += C\ndef used(b: B): return A * SIZE\ndef unused(): return B",
        **{name: f"{name.upper()} = 1" for name in "abc"},
    }
    (tmp_path / "ecgtune").mkdir()
    for name, text in sources.items():
        (tmp_path / f"ecgtune/{name}.py").write_text(text)
    assert [f.stem for f in source_files("ecgtune.step", tmp_path)] == ["step", "a", "c", "tools"]


def test_old_config_sections_move_to_their_new_keys():
    config = {"dtw": {"compressions": [1]}, "detector": {"seed": 1, "peers": [], "left_out": ["a"]}}
    assert take_old_keys(config) == {
        "zifan": {"compressions": [1]},
        "hernando": {"seed": 1, "peers": []},
        "adaptive": {"seed": 1, "left_out": ["a"]},
    }
    assert config == {}
