"""ONNX Runtime's telemetry, which is on unless a variable turns it off before the import."""

import os
import subprocess
import sys

UNET = """
from ecgtune.delineators.loading import choose_model, delineator_of
delineator_of(choose_model("unet", None))
"""
SHOW = "import ecgtune, os; print(os.environ['ORT_DISABLE_TELEMETRY'])"


def python(code, home, **variables):
    # ONNX Runtime also stays quiet where it sees the variables of a CI service.
    kept = {name: os.environ[name] for name in ("PATH", "PYTHONPATH") if name in os.environ}
    environment = kept | {"HOME": str(home)} | variables
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)


def test_running_a_network_leaves_no_device_id(tmp_path):
    python(UNET, tmp_path)
    assert list(tmp_path.rglob("*")) == []


def test_telemetry_is_off_unless_the_user_chose(tmp_path):
    assert python(SHOW, tmp_path).strip() == "1"
    assert python(SHOW, tmp_path, ORT_DISABLE_TELEMETRY="0").strip() == "0"
