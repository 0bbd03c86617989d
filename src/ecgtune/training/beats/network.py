"""Training the beat network on clips."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np
import torch
from torch.nn import functional

from ecgtune.datasets.mitdb import UNTYPED
from ecgtune.detectors.network.inputs import (
    CHANNELS,
    FRAME,
    NOISE,
    ODDS,
    OFFSET,
    OUTPUTS,
    STRIDE,
    TYPES,
    network_inputs,
    usual_slopes,
    without_level,
)
from ecgtune.dsp.filters import moving_average
from ecgtune.marks import FS
from ecgtune.training.augmentation.rhythms import Random
from ecgtune.training.augmentation.strips import AT, TYPE
from ecgtune.training.beats.clips import Clip, Clips
from ecgtune.training.networks.architecture import Layout, UNet, to_onnx
from ecgtune.training.networks.descent import descend

# The levels run from 62 Hz down to 1 Hz, and the answer comes from the second.
LAYOUT = Layout(
    CHANNELS, OUTPUTS, widths=(16, 16, 32, 32, 32, 32, 32), stride=4, first_taps=16,
    decoding_taps=3, top_level=1, repeats=1,
)  # fmt: skip
_WINDOW = 8 * STRIDE
_BATCH = 24
_REMEMBERED = 12_000
# The databases put a beat at different places in its QRS, so the frames beside it teach nothing.
_SURE_FRAMES, _NEAR_FRAMES = 0.7, 1.8
_NOISE_WIDTH = round(0.8 * FS / FRAME)
_NOISE_RANGE = (0.01, 1)
# The rows of the targets.
_DISTANCE, _TYPE, _NOISE, _KNOWN = range(4)


def fit_network(clips: Clips, steps: int, seed: int) -> np.ndarray:
    """Return the trained network in ONNX's format."""
    with torch.random.fork_rng():
        torch.manual_seed(seed)
        network = UNet(LAYOUT)
    descend(network, islice(_batches(clips), steps), _loss, steps)
    return to_onnx(network)


def _batches(clips: Clips) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Making a window takes long, so half of a batch is earlier ones turned over."""
    recent: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=_REMEMBERED)
    while True:
        windows = [_window(clips.draw(_WINDOW), clips.random) for _ in range(_BATCH // 2)]
        recent += [(-inputs, targets) for inputs, targets in windows]
        windows += [recent[k] for k in clips.random.integers(len(recent), size=_BATCH // 2)]
        inputs, targets = map(np.stack, zip(*windows, strict=True))
        yield inputs, targets


def _window(clip: Clip, random: Random) -> tuple[np.ndarray, np.ndarray]:
    signal, beats = clip.strip.signal, clip.strip.beats
    if random.random() < 0.08:
        signal = signal[: random.integers(FS, _WINDOW)]
    slopes = usual_slopes(signal)
    if clip.height > 1e-3 and random.random() < 0.4:
        # In a longer recording, the scale comes from cleaner or more ordinary minutes.
        slopes[:] = clip.height * random.uniform(0.4, 1)
    slopes *= np.exp(random.normal(0, 0.35))
    centres = np.arange(FRAME / 2 - 0.5, _WINDOW, FRAME)
    at = np.append(beats[:, AT], 2 * _WINDOW)
    nearest = abs(at - centres[:, None]).argmin(axis=1)
    power = np.zeros(_WINDOW, np.float32)
    power[: len(clip.noise)] = without_level(clip.noise) ** 2
    power = moving_average(power.reshape(-1, FRAME).mean(axis=1), _NOISE_WIDTH).clip(0)
    known = clip.strip.known.clip(max=len(signal))
    targets = (
        (at[nearest] - centres) / FRAME,
        np.append(beats[:, TYPE], UNTYPED)[nearest],
        np.log((np.sqrt(power) / clip.height).clip(*_NOISE_RANGE)),
        (centres >= known[0]) & (centres <= known[1]),
    )
    return network_inputs(signal, slopes, 0, _WINDOW), np.array(targets, np.float32)


def _loss(outputs: torch.Tensor, targets: torch.Tensor, _: float) -> torch.Tensor:
    distance, known = targets[:, _DISTANCE], targets[:, _KNOWN]
    is_beat = distance.abs() <= _SURE_FRAMES
    near = (distance.abs() <= _NEAR_FRAMES) * known
    finding = functional.binary_cross_entropy_with_logits(
        outputs[:, ODDS], is_beat.float(), known - near * ~is_beat, reduction="none"
    )
    placing = functional.smooth_l1_loss(outputs[:, OFFSET], distance, reduction="none", beta=0.3)
    typing = functional.cross_entropy(
        outputs[:, TYPES], targets[:, _TYPE].long(), ignore_index=UNTYPED, reduction="none"
    )
    judging = (outputs[:, NOISE] - targets[:, _NOISE]).abs()
    total = finding + near * (0.05 * placing + 0.2 * typing) + 0.012 * known * judging
    return 20 * total.mean()
