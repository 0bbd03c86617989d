"""Training and fine-tuning the U-Net. Only this needs PyTorch."""

import importlib.util
from collections.abc import Sequence
from itertools import islice

import numpy as np
from tqdm import tqdm

from ecgtune.delineators.prepared import Example
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.tuning.unet_batches import batches

_BATCH = 16
_LEARNING_RATE, _FINE_TUNING_RATE = 4e-3, 5e-4


def fit(
    examples: Sequence[Example],
    start: Model | None = None,
    seed: int = 0,
    progress: bool = False,
    steps: int = 600,
    noises: Sequence[np.ndarray] = (),
) -> Model:
    """Train for `steps` batches, from `start` or afresh, adding these `noises` and white noise."""
    if not all(map(importlib.util.find_spec, ("torch", "onnx"))):
        raise EcgtuneError(
            "training the U-Net needs PyTorch and ONNX; install ecgtune's `train` extra"
        )
    import torch

    from ecgtune.tuning.unet_network import UNet, from_onnx, to_onnx

    with torch.random.fork_rng():
        torch.manual_seed(seed)
        network = from_onnx(start.arrays["onnx"]) if start else UNet()
    network = network.to(memory_format=torch.channels_last)
    rate = _FINE_TUNING_RATE if start else _LEARNING_RATE
    optimizer = torch.optim.AdamW(
        network.parameters(), rate, (0.9, 0.99), weight_decay=0.05, fused=True
    )
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimizer, lambda step: min(20 * (step + 1) / steps, 1 - step / steps)
    )
    drawn = islice(batches(examples, noises, _BATCH, seed), steps)
    for inputs, allowed in tqdm(drawn, "tuning", steps, disable=not progress, mininterval=1):
        # The probability of any allowed class: 1, and so no loss, where nothing is known.
        likelihood = (network(torch.from_numpy(inputs)).exp() * torch.from_numpy(allowed)).sum(
            dim=1
        )
        optimizer.zero_grad()
        (-(likelihood + 1e-4).log().mean()).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimizer.step()
        schedule.step()
    weights = sum(parameter.numel() for parameter in network.parameters())
    return Model(
        "unet", arrays={"onnx": to_onnx(network)}, provenance={"steps": steps, "weights": weights}
    )
