"""A one-dimensional U-Net in PyTorch, and its way to and from ONNX."""

import io
import warnings
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional


class Layout(NamedTuple):
    """The first level has a value for every `stride` samples, and each later one halves the rate.

    The way back up stops at `top_level`, where each position gives `repeats` sets of `outputs`.
    """

    channels: int
    outputs: int
    widths: tuple[int, ...]
    stride: int
    first_taps: int
    decoding_taps: int
    top_level: int
    repeats: int


def _convolution(inputs: int, outputs: int, taps: int, stride: int = 1) -> nn.Conv2d:
    """Both runtimes have faster code for images one pixel high than for sequences."""
    layer = nn.Conv2d(inputs, outputs, (1, taps), (1, stride), (0, (taps - stride) // 2))
    nn.init.kaiming_normal_(layer.weight, nonlinearity="linear")
    return layer


class UNet(nn.Module):
    """Takes batch × channel × sample, and gives batch × output × position."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.layout = layout
        widths = layout.widths
        steps = list(pairwise(widths))
        first = _convolution(layout.channels, widths[0], layout.first_taps, layout.stride)
        self.down = nn.ModuleList([first, *(_convolution(a, b, 4, 2) for a, b in steps)])
        self.encode = nn.ModuleList(_convolution(width, width, 5) for width in widths)
        decoded = steps[layout.top_level :]
        self.up = nn.ModuleList(_convolution(b, a, 1) for a, b in decoded)
        self.decode = nn.ModuleList(_convolution(a, a, layout.decoding_taps) for a, _ in decoded)
        self.head = _convolution(widths[layout.top_level], layout.repeats * layout.outputs, 3)
        with torch.no_grad():
            for layer in (*self.encode, *self.decode, self.head):
                layer.weight *= 0.3

    def inner_filters(self) -> list[torch.Tensor]:
        layers = (*self.down[1:], *self.encode, *self.up, *self.decode)
        return [layer.get_parameter("weight") for layer in layers]

    def forward(self, signal: torch.Tensor) -> torch.Tensor:
        x = signal.unsqueeze(2).contiguous(memory_format=torch.channels_last)
        levels = []
        for down, encode in zip(self.down, self.encode, strict=True):
            x = functional.relu(down(x))
            x = functional.relu(x + encode(x))
            levels.append(x)
        stages = zip(levels[self.layout.top_level :], self.up, self.decode, strict=False)
        for level, up, decode in reversed(list(stages)):
            x = functional.relu(level + functional.interpolate(up(x), scale_factor=(1.0, 2.0)))
            x = functional.relu(x + decode(x))
        sets = self.head(x).reshape(x.shape[0], self.layout.outputs, self.layout.repeats, -1)
        return sets.transpose(2, 3).flatten(2)


def to_onnx(network: UNet) -> np.ndarray:
    layout = network.layout
    sample = torch.zeros(1, layout.channels, layout.stride << len(layout.widths) + 1)
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(), (sample,), file, input_names=["signal"], output_names=["classes"],
            dynamic_axes={"signal": {0: "batch", 2: "samples"}, "classes": {0: "batch", 2: "positions"}},
            opset_version=17, dynamo=False,
        )  # fmt: skip
    return np.frombuffer(file.getvalue(), np.uint8)


def from_onnx(graph: np.ndarray, layout: Layout) -> UNet:
    stored = onnx.load_from_string(graph.tobytes()).graph.initializer
    network = UNet(layout)
    network.load_state_dict({w.name: torch.tensor(onnx.numpy_helper.to_array(w)) for w in stored})
    return network
