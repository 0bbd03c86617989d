import io
import json
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import wfdb

import ecgtune
from ecgtune.datasets.records import write_wfdb
from ecgtune.io.model_files import shipped
from ecgtune.io.outputs import atomic
from ecgtune.io.write import marks_of
from ecgtune.studies.publish import pages, with_tables

ROOT = Path(__file__).parents[2]
ONE = "ecgs/synthetic0.csv"


@pytest.fixture(autouse=True)
def examples(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("example", "ecgs")[0] == 0


def test_every_format_holds_the_same_marks(command):
    expected = ecgtune.delineate(ONE)
    for name in ("a.csv", "a.parquet", "a.json", "a.ann"):
        assert command("delineate", ONE, "-o", name) == (0, "", [])
        scores = ecgtune.score(expected, name).marks
        assert (scores["sensitivity_pct"] == 100).all() and (scores["pooled_sd_ms"] == 0).all()
    assert command("delineate", ONE)[1] == Path("a.csv").read_text()
    pd.testing.assert_frame_equal(pd.read_parquet("a.parquet"), expected)
    read = wfdb.rdann("a", "ann")
    peaks = [
        s
        for s, symbol, chan in zip(read.sample, read.symbol, read.chan, strict=True)
        if (symbol, chan) == ("N", 1)
    ]
    assert read.fs == 500 and peaks == expected.query("lead == 'V2'")["r_peak"].tolist()


def test_annotations_remember_their_leads(command):
    command("delineate", ONE, "-o", "both.ann")
    command("delineate", ONE, "--lead", "V2", "-o", "v2.ann")
    assert ecgtune.score(ecgtune.delineate(ONE, leads="V2"), "both.ann").cost_ms == 0
    assert ecgtune.score("v2.ann", ecgtune.delineate(ONE)).cost_ms == 0


def test_other_peoples_annotations_are_never_replaced(command):
    wfdb.wrann("a", "atr", ecgtune.detect_beats(ONE), ["N"] * 11)
    assert command("detect", ONE, "-o", "a.atr")[0] == 2
    assert [command("detect", ONE, "-o", "b.atr")[0] for _ in range(2)] == [0, 0]


def test_detected_beats_can_be_handed_back(command):
    for name in ("beats.csv", "beats.ann"):
        assert command("detect", ONE, "--fuse", "-o", name)[0] == 0
        table = pd.read_csv(
            io.StringIO(command("delineate", ONE, "--lead", "ii", "--beats", name)[1])
        )
        assert marks_of(table)[:, 5] == pytest.approx(
            ecgtune.example_marks()["r_peak"].to_numpy(float), abs=2
        )


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_pictures(command, name, start):
    assert command("plot", ONE, "-o", name, "--start", 1, "--end", 4, "--trends")[0] == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_lead_name_stays_text(command):
    Path("a.csv").write_text(
        Path(ONE).read_text().replace("II", "=cmd|'/c x'!A0").replace("V2", r"$\x$<script>")
    )
    assert command("delineate", "a.csv")[1].splitlines()[1].startswith("'=cmd")
    assert command("plot", "a.csv", "-o", "a.svg", "--trends")[0] == 0
    assert "<script>" not in re.sub("<!--.*?-->", "", Path("a.svg").read_text())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("delineate nowhere.csv", "nowhere.csv: No such file"),
        ("delineate ecgs", "ecgs: it is a folder"),
        (f"delineate {ONE} --lead V9", "no lead 'V9'; choose from II, V2"),
        (f"delineate {ONE} --fs 250", "contradicts"),
        (f"delineate {ONE} --fs fast", "--fs"),
        (f"delineate {ONE} -o {ONE}", "is an input"),
        ("detect synthetic0 -o synthetic0.dat --format csv", "is an input"),
        (f"delineate {ONE} -o no/a.csv", "no folder"),
        (f"delineate {ONE} -o a.xyz", "unknown format"),
        (f"delineate {ONE} --params {ONE}", "a parameter file"),
        (f"delineate {ONE} --params paper --method hmm", "for wavelet, not hmm"),
        (f"delineate {ONE} --detector best", "choose from network, adaptive"),
        (f"plot {ONE} -o a.png --start 99", "within 0 to 10 s"),
        (f"score {ONE} {ONE}", "no r_peak"),
        (f"tune {ONE} {ONE} -o a.json", "at least two recordings"),
        ("tune synthetic0 ecgs -o a.json", "found no annotations"),
        ("tune ecgs -o a.json --params paper --steps 5", "for the unet method"),
    ],
)
def test_bad_input_gets_one_line(command, words, cause):
    write_wfdb(ecgtune.example(), Path())
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    status, output, (line,) = command(*words.split())
    assert (status, output) == (2, "") and cause in line
    assert before == {path: path.read_bytes() for path in Path().rglob("*.*")}


def test_a_failed_write_keeps_the_old_file():
    (path := Path("ecgs/old.csv")).write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and not draft.exists()


@pytest.mark.parametrize(
    "options",
    ["--evaluations 960", "--method hmm --clusters 2", "--method dtw", "--method unet --steps 40"],
)
def test_tuning_learns_the_users_own_convention(command, options):
    if "unet" in options:
        pytest.importorskip("torch", reason="PyTorch is a training extra")
    for path in Path("ecgs").glob("*.marks.csv"):
        marks = pd.read_csv(path)
        marks.assign(t_off=marks["t_off"] + 15, qrs_off=marks["qrs_off"] + 10).to_csv(
            path, index=False
        )
    status, output, _ = command("tune", "ecgs", "-o", "mine.json", *options.split())
    origin = ecgtune.Model.load("mine.json").provenance
    cost_ms = origin["held_out_cost_ms"]
    assert status == 0 and "95% interval" in output and cost_ms["after"] < cost_ms["before"]
    assert len(origin["held_out"]) == 2 and not set(origin["held_out"]) & set(origin["trained_on"])
    method = ecgtune.Model.load("mine.json").method
    assert (
        ecgtune.delineate(ONE, params="mine.json")["qrs_ms"].median()
        > ecgtune.delineate(ONE, method=method)["qrs_ms"].median() + 8
    )


def test_tuning_says_when_it_did_not_help():
    pairs = [
        (ecgtune.example(k), ecgtune.delineate(ecgtune.example(k), method="wavelet"))
        for k in range(3)
    ]
    with pytest.warns(ecgtune.EcgtuneWarning, match="did not help"):
        assert not ecgtune.tune(pairs, evaluations=64).helped


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"t_ned": 1}, "no parameter 't_ned'"),
        ({"t_end": 7}, "t_end is 7"),
        ({"t_end": "x"}, "give a number"),
    ],
)
def test_an_edited_parameter_file_is_checked(change, cause):
    replace(shipped("wavelet"), values=shipped("wavelet").values | change).save("p.json")
    with pytest.raises(ecgtune.EcgtuneError, match=rf"p\.json: .*{cause}"):
        ecgtune.delineate(ONE, params="p.json")


def test_a_newer_format_is_refused():
    Path("p.json").write_text(json.dumps({"format": "ecgtune-model", "format_version": 2}))
    with pytest.raises(ecgtune.EcgtuneError, match="upgrade ecgtune"):
        ecgtune.Model.load("p.json")


def test_help_imports_nothing_slow():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ecgtune", "tune", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "--annotator" in done.stdout and "numpy" not in done.stderr


@pytest.mark.filterwarnings("ignore:tuning did not help")
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/recordings.md",
        "docs/summaries.md",
        "docs/measures.md",
        "docs/reviewing.md",
        "docs/tuning.md",
    ],
)
def test_the_examples_in_the_docs_run(command, page):
    text, ran, names = (ROOT / page).read_text("utf-8"), 0, {}
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(block, names)
        for line in re.findall(r"^ecgtune (.*)", block, re.MULTILINE) if language == "sh" else ():
            assert command(*shlex.split(line, comments=True))[0] == 0, line
            ran += 1
    assert ran and names


def test_the_docs_tables_are_the_published_ones():
    for page in pages(ROOT):
        assert with_tables(page.read_text("utf-8"), ROOT / "results/published") == page.read_text(
            "utf-8"
        ), page


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-deps",
            "--no-index",
            "-t",
            "site",
            *tmp_path.glob("*.whl"),
        ],
        check=True,
    )
    script = "import sys; sys.path.insert(0, 'site'); import ecgtune.cli.main as cli; "
    script += "assert 'site/ecgtune' in cli.__file__; cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "delineate", ONE, "--fuse"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert len(pd.read_csv(io.StringIO(done.stdout))["qt_ms"].dropna()) == len(
        ecgtune.example_marks()
    )
    models = {path.name for path in Path("site/ecgtune/models").iterdir()}
    assert models == {path.name for path in (ROOT / "src/ecgtune/models").iterdir()}
    assert (
        Path("site/bin/ecgtune").exists()
        and Path("site/ecgtune/models/unet.json").stat().st_size < 1e6
    )
