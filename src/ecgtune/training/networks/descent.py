"""Gradient descent."""

from collections.abc import Callable, Iterable

import numpy as np
import torch

from ecgtune.training.networks.architecture import UNet

_MUON_RATE, _ADAM_RATE, _WEIGHT_DECAY = 1e-2, 4e-3, 0.1
_MOMENTUM = 0.95
_WARM_UP = 0.05
# The quintic of Jordan et al. (2024), whose repeats drive a matrix's singular values towards 1.
_QUINTIC, _REPEATS = (3.4445, -4.7750, 2.0315), 5

# From the network's outputs, the targets, and how far the warm-up has come, from 0 to 1.
Loss = Callable[[torch.Tensor, torch.Tensor, float], torch.Tensor]


def descend(
    network: UNet,
    batches: Iterable[tuple[np.ndarray, np.ndarray]],
    loss: Loss,
    steps: int,
    rate_factor: float = 1,
) -> None:
    """Learn from each batch in turn. `rate_factor` scales the learning rates.

    Muon (Jordan et al. 2024) trains the inner filters, which it takes as matrices; AdamW the rest.
    """
    inner = network.inner_filters()
    velocities = [torch.zeros(len(weight), weight[0].numel()) for weight in inner]
    rest = [p for p in network.parameters() if not any(p is weight for weight in inner)]
    adam = torch.optim.AdamW(rest, _ADAM_RATE, (0.9, 0.99), 1e-8, _WEIGHT_DECAY, fused=True)
    has_bfloat16 = bool(torch.cpu.get_capabilities().get("avx512_bf16"))
    for step, (inputs, targets) in enumerate(batches):
        warmth = min((step + 1) / steps / _WARM_UP, 1)
        share = rate_factor * min(warmth, 1 - step / steps)
        network.zero_grad()
        with torch.autocast("cpu", enabled=has_bfloat16):
            outputs = network(torch.from_numpy(inputs))
        loss(outputs.float(), torch.from_numpy(targets), warmth).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        adam.param_groups[0]["lr"] = share * _ADAM_RATE
        adam.step()
        for weight, velocity in zip(inner, velocities, strict=True):
            _muon_step(weight, velocity, share * _MUON_RATE)


@torch.no_grad()
def _muon_step(weight: torch.Tensor, velocity: torch.Tensor, rate: float) -> None:
    """PyTorch's own Muon works in bfloat16, which takes most of a step where the processor lacks it."""
    gradient = weight.grad.reshape(velocity.shape)
    velocity.lerp_(gradient, 1 - _MOMENTUM)
    update = gradient.lerp(velocity, _MOMENTUM)
    update /= update.norm() + 1e-7
    a, b, c = _QUINTIC
    for _ in range(_REPEATS):
        gram = update @ update.T
        update = torch.addmm(update, torch.addmm(gram, gram, gram, beta=b, alpha=c), update, beta=a)
    weight.mul_(1 - rate * _WEIGHT_DECAY).sub_(update.view(weight.shape), alpha=rate)
