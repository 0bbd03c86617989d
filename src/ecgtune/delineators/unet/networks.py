"""Which network a model runs: its own, or one in the package that it names.

A file of offsets holds only the name, so the package keeps every network that it has shipped.
"""

import hashlib
import re
from pathlib import Path

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import SHIPPED, Model, damaged, shipped

# The key of the network's name in a model's provenance.
NETWORK = "network"
_DIGITS = 16


def name_of(graph: np.ndarray) -> str:
    return hashlib.sha256(graph.tobytes()).hexdigest()[:_DIGITS]


def earlier_file(name: str, package: Path) -> Path:
    return package / "earlier" / f"unet-{name}.json"


def graph_of(model: Model) -> np.ndarray:
    """Return the model's network, as ONNX."""
    if "onnx" in model.arrays:
        return model.arrays["onnx"]
    name = model.provenance.get(NETWORK)
    if not isinstance(name, str) or not re.fullmatch(f"[0-9a-f]{{{_DIGITS}}}", name):
        raise damaged("they neither hold a network nor name one")
    if (graph := packaged_graph(name)) is None:
        raise EcgtuneError(
            f"it was tuned on the network {name}, which this ecgtune lacks; upgrade, or tune anew"
        )
    return graph


def packaged_graph(name: str) -> np.ndarray | None:
    if name == name_of(current := shipped("unet").arrays["onnx"]):
        return current
    path = earlier_file(name, SHIPPED)
    return Model.load(path).arrays["onnx"] if path.is_file() else None
