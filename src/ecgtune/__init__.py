"""ECG wave delineation that tunes its parameters against cardiologists' marks.

Research software, not a medical device. Start with `analyze`.
"""

import importlib
import os
from typing import TYPE_CHECKING

# ONNX Runtime reads this on import. Without it, it stores a device id and reports to Microsoft.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

if TYPE_CHECKING:
    from ecgtune.api.analysis import Analysis, analyze
    from ecgtune.api.delineation import delineate, find_p_waves, summarize
    from ecgtune.api.detection import detect_beats
    from ecgtune.api.examples import example, example_marks
    from ecgtune.api.pictures import plot, plot_agreement
    from ecgtune.api.scores import Scores, score
    from ecgtune.api.tuned import Tuned
    from ecgtune.api.tuner import tune
    from ecgtune.errors import EcgtuneError, EcgtuneWarning
    from ecgtune.io.model_files import Model
    from ecgtune.io.read import read_recording
    from ecgtune.io.recording import Recording
    from ecgtune.io.write import write_table
    from ecgtune.optimize.optimizers import minimize

# Names load on first use, so that the command starts at once.
_MODULES = {
    "errors": ("EcgtuneError", "EcgtuneWarning"),
    "io.model_files": ("Model",),
    "io.read": ("read_recording",),
    "io.recording": ("Recording",),
    "io.write": ("write_table",),
    "api.analysis": ("Analysis", "analyze"),
    "api.delineation": ("delineate", "find_p_waves", "summarize"),
    "api.detection": ("detect_beats",),
    "api.examples": ("example", "example_marks"),
    "api.pictures": ("plot", "plot_agreement"),
    "api.scores": ("Scores", "score"),
    "api.tuned": ("Tuned",),
    "api.tuner": ("tune",),
    "optimize.optimizers": ("minimize",),
}
__all__ = [
    "Analysis", "EcgtuneError", "EcgtuneWarning", "Model", "Recording", "Scores", "Tuned",
    "analyze", "delineate", "detect_beats", "example", "example_marks", "find_p_waves", "minimize",
    "plot", "plot_agreement", "read_recording", "score", "summarize", "tune", "write_table",
]  # fmt: skip


def __getattr__(name: str) -> object:
    if name == "__version__":
        return importlib.import_module("ecgtune.version").version()
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"ecgtune.{module}"), name)
    raise AttributeError(f"module 'ecgtune' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
