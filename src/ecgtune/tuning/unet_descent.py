"""Gradient descent for the U-Net."""

from collections.abc import Iterable

import numpy as np
import torch

from ecgtune.tuning.unet_network import UNet

_MUON_RATE, _ADAM_RATE, _WEIGHT_DECAY = 1e-2, 4e-3, 0.1
_WARM_UP = 0.05
# Past about 0.8 the network learns to see no wave at all.
_LENIENCE = 0.5


def descend(
    network: UNet, batches: Iterable[tuple[np.ndarray, np.ndarray]], steps: int, pace: float
) -> None:
    """Learn from each batch in turn. `pace` scales the learning rates.

    Muon (Jordan et al. 2024) trains the inner filters, which it takes as matrices; AdamW the rest.
    """
    inner = network.inner_filters()
    matrices = [weight.detach().view(len(weight), -1) for weight in inner]
    rest = [p for p in network.parameters() if not any(p is weight for weight in inner)]
    optimizers = (
        torch.optim.Muon(matrices, pace * _MUON_RATE, _WEIGHT_DECAY),
        torch.optim.AdamW(rest, pace * _ADAM_RATE, (0.9, 0.99), 1e-8, _WEIGHT_DECAY, fused=True),
    )
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(
            optimizer, lambda step: min((step + 1) / steps / _WARM_UP, 1 - step / steps)
        )
        for optimizer in optimizers
    ]
    for step, (inputs, allowed) in enumerate(batches, 1):
        network.zero_grad()
        lenience = _LENIENCE * min(1, step / steps / _WARM_UP)
        _loss(network, torch.from_numpy(inputs), torch.from_numpy(allowed), lenience).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        for matrix, weight in zip(matrices, inner, strict=True):
            matrix.grad = None if weight.grad is None else weight.grad.reshape(matrix.shape)
        for stepper in (*optimizers, *schedules):
            stepper.step()


def _loss(
    network: UNet, inputs: torch.Tensor, allowed: torch.Tensor, lenience: float
) -> torch.Tensor:
    """Generalised cross-entropy (Zhang and Sabuncu 2018), in which stray marks weigh little.

    It takes the probability of any allowed class: 1, and so no loss, where nothing is known.
    """
    with torch.autocast("cpu", enabled=bool(torch.cpu.get_capabilities().get("avx512_bf16"))):
        logits = network(inputs)
    likelihood = (logits.float().softmax(dim=1) * allowed).sum(dim=1)
    return (1 - (likelihood + 1e-4).pow(lenience)).mean() / lenience
