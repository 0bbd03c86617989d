from pathlib import Path

import pytest
from browsing import ONE, visit


@pytest.fixture(autouse=True)
def examples(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example", "ecgs")
    for path in Path("ecgs").glob("*.marks.csv"):
        path.unlink()


@pytest.fixture
def review(command, page):
    """Open a recording in the editor, and return the command's warnings."""

    def open_editor(source=ONE, *options):
        status, _, warnings = command(
            "review", source, "-o", "a.html", "--method", "wavelet", *options
        )
        assert status == 0, warnings
        visit(page, "a.html")
        return warnings

    return open_editor
