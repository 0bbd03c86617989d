import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import settings

from ecgtune.cli.main import main
from ecgtune.datasets.fetch import fetch
from ecgtune.datasets.synthetic import synthesize
from ecgtune.errors import EcgtuneError
from ecgtune.methods import METHODS

ROOT = Path(__file__).parents[1]
_NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


@pytest.fixture(scope="session")
def ecg():
    """Twenty seconds of one lead at 500 Hz."""
    return synthesize(seconds=20).recording.signal[:, 0]


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    """Return the folder of a real database, from a source on this machine. Tests never download."""
    sources = yaml.safe_load((ROOT / "config/config.yaml").read_text())["sources"]
    folders = [str(ROOT / source) for source in [*sources, "results/data"] if "://" not in source]
    data = tmp_path_factory.mktemp("data")

    def folder(name):
        try:
            if not (data / name).exists():
                fetch(name, folders, data / name)
        except EcgtuneError:
            pytest.skip(f"no local copy of {name}; `make reproduce` fetches one")
        return data / name

    return folder


@pytest.fixture
def command(capsys):
    """Run the command in this process; return its status, output and error lines."""

    def run(*words):
        with pytest.raises(SystemExit) as stopped:
            main([str(word) for word in words])
        captured = capsys.readouterr()
        return stopped.value.code, captured.out, captured.err.splitlines()

    return run


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("there is no chromium on PATH; .ci/run shows how to install it")
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is in the dev extra")
    with (
        api.sync_playwright() as playwright,
        # Emulating a graphics card would take most of the tests' time.
        playwright.chromium.launch(executable_path=path, args=_NO_GPU) as opened,
    ):
        yield opened


@pytest.fixture(scope="module")
def tab(browser):
    """A module's tests share one, as opening it takes longer than most of them."""
    with browser.new_context(viewport={"width": 1280, "height": 720}, offline=True) as context:
        context.on("dialog", lambda dialog: dialog.accept())
        yield context.new_page()


@pytest.fixture
def page(tab):
    """An offline browser tab. The test fails if a script does, or if anything is fetched."""
    faults = []

    def note_request(request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            faults.append(request.url)

    listeners = {
        "weberror": lambda failure: faults.append(failure.error),
        "console": lambda line: line.type == "error" and faults.append(line.text),
        "request": note_request,
    }
    for event, listener in listeners.items():
        tab.context.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.context.remove_listener(event, listener)
    for other in tab.context.pages[1:]:
        other.close()
    tab.evaluate("location.protocol === 'file:' && localStorage.clear()")
    assert not faults


@pytest.fixture
def random():
    return np.random.default_rng(0)
