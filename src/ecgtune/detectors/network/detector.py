"""From a signal to typed beats: the network's candidates, re-scoring, and the rhythm."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.network.candidates import SURE_ODDS, Candidates, candidates_of
from ecgtune.detectors.network.inputs import NOISE
from ecgtune.detectors.network.intervals import SPACE, choose_beats
from ecgtune.detectors.network.types import beat_types
from ecgtune.detectors.perceptron import apply_perceptron
from ecgtune.dsp.arrays import slices_of
from ecgtune.io.model_files import Model
from ecgtune.runtime import Network, load_network


class Rated(NamedTuple):
    """Beats with their types, the probability that each is one, and its noise over the QRS's height."""

    at: np.ndarray
    types: np.ndarray
    probability: np.ndarray
    noise: np.ndarray


def detect(signal: np.ndarray, model: Model) -> Rated:
    """Return the beats of a float32 signal at the working rate."""
    return detect_in_all([signal], model)[0]


def detect_in_all(signals: Sequence[np.ndarray], model: Model) -> list[Rated]:
    """Return what `detect` does for each signal, in much less time where they are short."""
    if not signals:
        return []
    beats, odds = choose(candidates_of(signals, _network_of(model)), model)
    types = beat_types(beats, model.arrays)
    rated = Rated(beats.at, types, 1 / (1 + np.exp(-odds)), np.exp(beats.outputs[:, NOISE]))
    counts = np.bincount(beats.source, minlength=len(signals)).tolist()
    return [Rated(*(field[rows] for field in rated)) for rows in slices_of(counts)]


def choose(candidates: Candidates, model: Model) -> tuple[Candidates, np.ndarray]:
    """Return the candidates that are beats, and their log-odds."""
    odds = apply_perceptron(candidates.features, model.arrays, "second")[:, 0]
    p = SPACE.records(model.values)[0]
    chosen = choose_beats(candidates.at, odds, candidates.span, p, candidates.source)
    # Where no beat at all is sure, a steady run of unsure ones is noise.
    chosen &= np.bincount(candidates.span, chosen & (odds > SURE_ODDS))[candidates.span] > 0
    return candidates.subset(chosen), odds[chosen]


@functools.lru_cache(maxsize=2)
def _network_of(model: Model) -> Network:
    return load_network(model.arrays["onnx"])
