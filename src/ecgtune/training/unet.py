"""Training and fine-tuning the U-Net, which needs PyTorch."""

import importlib.util
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np
from tqdm import tqdm

from ecgtune.delineators.prepared import Example
from ecgtune.delineators.unet.networks import graph_of
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.training.waves.batches import batches

_BATCH = 32
_FINE_TUNING_RATE_FACTOR = 0.125


def fit(
    examples: Sequence[Example],
    start: Model | None = None,
    seed: int = 0,
    progress: bool = False,
    steps: int = 600,
    noises: Sequence[np.ndarray] = (),
    shares: Mapping[str, float] | None = None,
    pace: float = _FINE_TUNING_RATE_FACTOR,
) -> Model:
    """Train for `steps` batches, from `start` or afresh, adding these `noises` and white noise.

    `shares` weigh the databases. From a `start`, `pace` scales the learning rates.
    """
    if not all(map(importlib.util.find_spec, ("torch", "onnx"))):
        raise EcgtuneError(
            "training the U-Net needs PyTorch and ONNX; install ecgtune's `train` extra"
        )
    import torch

    from ecgtune.training.networks.architecture import UNet, from_onnx, to_onnx
    from ecgtune.training.networks.descent import descend
    from ecgtune.training.waves.network import LAYOUT, loss

    with torch.random.fork_rng():
        torch.manual_seed(seed)
        network = from_onnx(graph_of(start), LAYOUT) if start else UNet(LAYOUT)
    drawn = islice(batches(examples, noises, shares or {}, _BATCH, seed), steps)
    shown = tqdm(drawn, "tuning", steps, disable=not progress, mininterval=1)
    descend(network, shown, loss, steps, pace if start else 1)
    weights = sum(parameter.numel() for parameter in network.parameters())
    return Model(
        "unet", arrays={"onnx": to_onnx(network)}, provenance={"steps": steps, "weights": weights}
    )
