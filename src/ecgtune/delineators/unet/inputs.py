"""What the network sees and what it says."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.delineators.geometry import usual_heights
from ecgtune.dsp.arrays import fill
from ecgtune.dsp.neighbours import irregularity, pr_repeats, running_median
from ecgtune.marks import FS

CHANNELS = 4
# The network's coarsest level has one value for this many samples.
STRIDE = 64
# A wave's two halves are classes of their own, so that its peak is a boundary too.
CLASSES = 6
NONE, P_RISE, P_FALL, QRS, T_RISE, T_FALL = range(CLASSES)

_NEIGHBOURS = 3
_REACH = round(1.2 * FS)
_COMPANDING = 8
_IRREGULAR = 0.15
# Its square still fits single precision.
_LARGEST = 1e18


def beat_context(signal: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return each beat's QRS height, and two features of atrial fibrillation over many beats."""
    rhythm = np.tanh(irregularity(beats) / _IRREGULAR)
    return np.column_stack(
        [
            usual_heights(signal, beats),
            2 * (1 - running_median(pr_repeats(signal, beats))),
            2 * rhythm,
        ]
    )


def network_inputs(
    signal: np.ndarray, beats: np.ndarray, context: np.ndarray, start: int, stop: int
) -> np.ndarray:
    """Return, from `start` to `stop`, the signal, the mean of the nearest beats, and the features.

    The mean has less noise. It and the signal are scaled by the QRS's height, and all is compressed,
    so that a P wave is not dwarfed.
    """
    inputs = np.zeros((CHANNELS, stop - start), np.float32)
    low, high = beats.searchsorted((start, stop))
    _fill(inputs, signal, beats, context, start, max(low - 1, 0), min(high + 1, len(beats)))
    _arcsinh(inputs[:2])
    return inputs


def _arcsinh(values: np.ndarray) -> None:
    """In place. NumPy's own is several times slower on processors without AVX-512."""
    size = np.minimum(abs(values), _LARGEST)
    size += np.sqrt(size * size + 1)
    np.copysign(np.log(size, out=size), values, out=values)


@kernel
def _fill(
    inputs: np.ndarray,
    signal: np.ndarray,
    beats: np.ndarray,
    context: np.ndarray,
    start: int,
    low: int,
    high: int,
) -> None:
    for b in range(low, high):
        first, last = _territory(beats, b, len(signal))
        first, last = max(first, start), min(last, start + inputs.shape[1])
        if first >= last:
            continue
        own = inputs[0, first - start : last - start]
        mean = inputs[1, first - start : last - start]
        counts = np.empty(len(own), np.float32)
        fill(counts, 0.0)
        for other in range(max(b - _NEIGHBOURS, 0), min(b + _NEIGHBOURS + 1, len(beats))):
            shift = beats[other] - beats[b]
            lowest, highest = _territory(beats, other, len(signal))
            lowest, highest = max(lowest - shift, first), min(highest - shift, last)
            if other != b:
                # In a long pause, P waves do not keep in step with the beats.
                lowest, highest = max(lowest, beats[b] - _REACH), min(highest, beats[b] + _REACH)
            if lowest < highest:
                piece = signal[lowest + shift : highest + shift]
                _add(piece, mean[lowest - first :], counts[lowest - first :])
        gain = np.float32(_COMPANDING / context[b, 0])
        for feature in (1, 2):
            fill(inputs[1 + feature, first - start : last - start], np.arcsinh(context[b, feature]))
        for i in range(len(own)):
            own[i] = signal[first + i] * gain
            mean[i] = mean[i] * gain / counts[i]


@inlined
def _add(piece: np.ndarray, sums: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(piece)):
        sums[i] += piece[i]
        counts[i] += np.float32(1)


@inlined
def _territory(beats: np.ndarray, b: int, size: int) -> tuple[int, int]:
    """A beat owns the last two fifths of the RR before it, and the rest of the one after."""
    first = (3 * beats[b] + 2 * beats[b - 1]) // 5 if b else 0
    last = (3 * beats[b + 1] + 2 * beats[b]) // 5 if b + 1 < len(beats) else size
    return first, last
