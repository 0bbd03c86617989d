"""Fitting the U-Net's offsets to a reader, in NumPy. The network stays as it is."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ecgtune.delineators.offsets import LARGEST_MS, OFFSETS, offsets_in
from ecgtune.delineators.unet.networks import NETWORK, graph_of, name_of, packaged_graph
from ecgtune.io.model_files import Model
from ecgtune.marks import BOUNDARIES, INTERVALS, QRS_ON, beat_positions
from ecgtune.scoring.matching import MATCH_MS, take
from ecgtune.scoring.tally import pair_beats

# The share that a trimmed mean leaves out at each end.
_TRIMMED = 0.2
# How sure the direction of a habit must be before any of it is learnt.
_SURE = 0.9
# A boundary that is marked in fewer recordings, and in under half, may be marked only where it is odd.
_ENOUGH_RECORDINGS = 5
_QRS_ON = BOUNDARIES.index(QRS_ON)


class Lags(NamedTuple):
    """How many ms later than the start a reader puts each boundary of one recording, or NaN.

    Intervals do not say where the QRS begins, so their lags count `from_qrs_onset`.
    """

    ms: np.ndarray
    from_qrs_onset: bool = False


def lags_of_marks(leads: Sequence[tuple[np.ndarray, np.ndarray, float]]) -> Lags:
    """Each lead is the reader's marks, the start's, and their rate."""
    lags = np.vstack(
        [
            (reference - take(marks, pair_beats(reference, beat_positions(marks), fs))) * 1000 / fs
            for reference, marks, fs in leads
        ]
    )
    return Lags(np.array([_usual(lags[:, mark]) for mark in BOUNDARIES]))


def lags_of_intervals(longer_ms: Mapping[str, float]) -> Lags:
    """The reader's intervals are longer than the start's by this much."""
    lags = np.full(len(BOUNDARIES), np.nan)
    for name, ms in longer_ms.items():
        first, last = INTERVALS[name]
        mark, lag = (last, ms) if first == QRS_ON else (first, -ms)
        lags[BOUNDARIES.index(mark)] = lag
    return Lags(lags, from_qrs_onset=True)


def fit(recordings: Sequence[Lags], start: Model) -> Model:
    """Add the reader's usual lags to the start's offsets. Every recording counts alike."""
    lags = np.array([own.ms for own in recordings])
    fewest = np.clip(np.isfinite(lags).any(axis=1).sum() / 2, 2, _ENOUGH_RECORDINGS)
    lags[[own.from_qrs_onset for own in recordings]] += _habit(lags[:, _QRS_ON], fewest)
    habits = np.array([_habit(own, fewest) for own in lags.T])
    return with_offsets(start, offsets_in(start.values) + habits)


def with_offsets(start: Model, offsets_ms: np.ndarray) -> Model:
    """The model holds the start's network only if the package does not."""
    name = name_of(graph := graph_of(start))
    arrays = {"onnx": graph} if packaged_graph(name) is None else {}
    # Adding zero turns -0.0 into 0.0.
    rounded = offsets_ms.clip(-LARGEST_MS, LARGEST_MS).round(1) + 0.0
    return Model("unet", dict(zip(OFFSETS, rounded.tolist(), strict=True)), arrays, {NETWORK: name})


def _habit(lags: np.ndarray, fewest: float) -> float:
    """Return the recordings' trimmed mean, shrunk towards zero by how uncertain it is.

    It is zero where chance could explain it, or fewer than the `fewest` recordings show it.
    """
    if len(lags := _near(lags)) < fewest:
        return 0.0
    kept = _trimmed(lags)
    # A trimmed mean's standard error comes from the winsorised values.
    error = lags.clip(kept[0], kept[-1]).std(ddof=1) * np.sqrt(len(lags)) / len(kept)
    chance = error * stdtrit(len(kept) - 1, _SURE)
    mean = kept.mean()
    return mean - chance**2 / mean if abs(mean) > chance else 0.0


def _usual(lags: np.ndarray) -> float:
    near = _near(lags)
    return _trimmed(near).mean() if len(near) else np.nan


def _near(lags: np.ndarray) -> np.ndarray:
    """A mark that is farther off is on another wave, and shows no habit."""
    return lags[abs(lags) <= MATCH_MS]


def _trimmed(values: np.ndarray) -> np.ndarray:
    cut = int(_TRIMMED * len(values))
    return np.sort(values)[cut : len(values) - cut]
