"""A U-Net that the release 5b44ffc tuned on the synthetic examples, and the marks that it gave."""

from pathlib import Path

import pandas as pd
import pytest

import ecgtune
from ecgtune.io.write import marks_of

RELEASED = Path(__file__).parents[1] / "fixtures/released/unet"
MODEL = RELEASED / "unet-tuned.json"


def test_it_gives_the_boundaries_that_it_gave():
    released = pd.read_csv(RELEASED / "unet-tuned-marks.csv").drop(columns="lead")
    table = ecgtune.delineate(ecgtune.example(), params=MODEL)
    expected = pytest.approx(released.to_numpy(float), abs=2, nan_ok=True)
    assert marks_of(table, list(released)) == expected


def test_it_can_be_tuned_further(command, tmp_path):
    pytest.importorskip("torch", reason="PyTorch is a training extra")
    folder, further = tmp_path / "ecgs", tmp_path / "further.json"
    command("example", folder)
    # Tuning keeps its start unless there is something to learn.
    for path in folder.glob("*.marks.csv"):
        marks = pd.read_csv(path)
        marks.assign(qrs_off=marks["qrs_off"] + 10).to_csv(path, index=False)
    status, _, _ = command(
        "tune", folder, "--params", MODEL, "--steps", 8, "--hold-out", 0.5, "-o", further
    )
    assert status == 0
    graphs = [ecgtune.Model.load(path).arrays["onnx"].tobytes() for path in (MODEL, further)]
    assert graphs[0] != graphs[1]
    before, after = (ecgtune.delineate(ecgtune.example(), params=p) for p in (MODEL, further))
    assert after["qt_ms"].median() == pytest.approx(before["qt_ms"].median(), abs=15)
