"""The delineators by name. Each also has a shipped `models/NAME.json`."""

from typing import NamedTuple

from ecgtune.registry import Registry


class Method(NamedTuple):
    """The module with the method's `load(model)`, and the one with its `fit`."""

    delineator: str
    trainer: str


METHODS = Registry(
    "method",
    {
        name: Method(f"delineators.{name}.method", f"training.{name}")
        for name in ("unet", "wavelet", "hmm", "dtw")
    },
)
DEFAULT_METHOD = "unet"
# Shipped parameter sets that `params` takes by name, and their files.
PRESETS = {"paper": "wavelet-paper", "table2": "wavelet-table2"}
