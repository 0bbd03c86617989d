"""The U-Net in PyTorch, and its way to and from ONNX."""

import io
import warnings

import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional

from ecgtune.delineators.unet.inputs import CHANNELS, CLASSES, STRIDE

# Each level halves the rate: 125 Hz at the first, 4 Hz at the last.
_WIDTHS = (16, 32, 32, 48, 48, 48)


def _convolution(inputs: int, outputs: int, width: int, stride: int = 1) -> nn.Conv2d:
    """Both runtimes have faster code for images one pixel high than for sequences."""
    layer = nn.Conv2d(inputs, outputs, (1, width), (1, stride), (0, (width - stride) // 2))
    nn.init.kaiming_normal_(layer.weight, nonlinearity="linear")
    return layer


class UNet(nn.Module):
    """Takes batch × channel × sample, and gives logits as batch × class × sample."""

    def __init__(self) -> None:
        super().__init__()
        above = list(zip((CHANNELS, *_WIDTHS), _WIDTHS, strict=False))
        self.down = nn.ModuleList(
            _convolution(a, b, 10 if a == CHANNELS else 4, 2) for a, b in above
        )
        self.encode = nn.ModuleList(_convolution(width, width, 5) for width in _WIDTHS)
        self.up = nn.ModuleList(_convolution(b, a, 1) for a, b in above[1:])
        self.decode = nn.ModuleList(_convolution(width, width, 5) for width in _WIDTHS[:-1])
        self.head = _convolution(_WIDTHS[0], 2 * CLASSES, 3)
        with torch.no_grad():
            for layer in (*self.encode, *self.decode, self.head):
                layer.weight *= 0.3

    def inner_filters(self) -> list[torch.Tensor]:
        layers = (*self.down[1:], *self.encode, *self.up, *self.decode)
        return [layer.get_parameter("weight") for layer in layers]

    def forward(self, signal: torch.Tensor) -> torch.Tensor:
        x, levels = signal.unsqueeze(2).contiguous(memory_format=torch.channels_last), []
        for down, encode in zip(self.down, self.encode, strict=True):
            x = functional.relu(down(x))
            x = functional.relu(x + encode(x))
            levels.append(x)
        for level, up, decode in reversed(list(zip(levels, self.up, self.decode, strict=False))):
            x = functional.relu(level + functional.interpolate(up(x), scale_factor=(1.0, 2.0)))
            x = functional.relu(x + decode(x))
        # Each position of the first level labels two samples.
        pairs = self.head(x).reshape(x.shape[0], CLASSES, 2, -1)
        return pairs.transpose(2, 3).flatten(2)


def to_onnx(network: UNet) -> np.ndarray:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(), (torch.zeros(1, CHANNELS, 4 * STRIDE),), file, input_names=["signal"],
            output_names=["classes"], dynamic_axes={"signal": {2: "samples"}, "classes": {2: "samples"}},
            opset_version=17, dynamo=False,
        )  # fmt: skip
    return np.frombuffer(file.getvalue(), np.uint8)


def from_onnx(graph: np.ndarray) -> UNet:
    stored = onnx.load_from_string(graph.tobytes()).graph.initializer
    network = UNet()
    network.load_state_dict({w.name: torch.tensor(onnx.numpy_helper.to_array(w)) for w in stored})
    return network
