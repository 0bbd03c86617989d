import os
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

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")
os.environ["PATH"] = f"{ROOT / '.venv' / 'bin'}{os.pathsep}{os.environ['PATH']}"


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


@pytest.fixture
def random():
    return np.random.default_rng(0)
