"""Fitting what follows the network: the re-scoring, the rhythm, and the types."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from sklearn.linear_model import LogisticRegression

from ecgtune.datasets.mitdb import UNTYPED
from ecgtune.detectors.network import intervals
from ecgtune.detectors.network.candidates import find_candidates
from ecgtune.detectors.network.inputs import NOISE
from ecgtune.detectors.network.types import ventricular_features
from ecgtune.detectors.perceptron import apply_perceptron
from ecgtune.marks import FS, PACED, VENTRICULAR
from ecgtune.optimize.evolution import Evolution
from ecgtune.runtime import Network
from ecgtune.scoring.matching import match
from ecgtune.training.augmentation.strips import AT, TYPE, Strip
from ecgtune.training.beats.choosing import LABEL_REACH, PAUSE, fit_perceptron, fit_rhythm
from ecgtune.training.beats.clips import Clips

_LENGTHS_S = (3, 8, 8, 8, 8, 8, 8, 30, 120, 120)
_HIDDEN, _EPOCHS = (24,), 24
# Users believe a clean signal's beats. So a pause or an ectopic beat there counts this many times,
# or the rhythm's guesses, which pay in noise, would overrule it.
_CLEAN_WEIGHT, _CLEAN_NOISE = 10, 0.05


def fit_choosing(
    network: Network, clips: Clips, count: int, evolution: Evolution, seed: int
) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """Return the rhythm's parameters and the perceptron, fitted on `count` fresh clips."""
    columns = []
    start = 0
    for k in range(count):
        strip = clips.draw(_LENGTHS_S[k % len(_LENGTHS_S)] * FS).strip
        found = find_candidates(strip.signal, network)
        found = found.subset((found.at >= strip.known[0]) & (found.at <= strip.known[1]))
        is_beat = match(found.at, strip.beats[:, AT], LABEL_REACH) >= 0
        weights = np.where(found.outputs[:, NOISE] < np.log(_CLEAN_NOISE), _CLEAN_WEIGHT, 1)
        columns.append((found.at + start, found.span + k, found.features, is_beat, weights))
        start += len(strip.signal) + PAUSE
    at, span, features, is_beat, weights = map(np.concatenate, zip(*columns, strict=True))
    arrays = fit_perceptron("second", features, is_beat, _HIDDEN, _EPOCHS, seed)
    odds = apply_perceptron(features, arrays, "second")[:, 0]
    choose = partial(intervals.choose_beats, at, odds, span)
    beats = weights[is_beat].sum()
    return fit_rhythm(choose, intervals.SPACE, is_beat, beats, evolution, seed, weights), arrays


def fit_types(network: Network, strips: Sequence[Strip]) -> dict[str, np.ndarray]:
    """Weigh the features of a ventricular beat.

    The `network` must not have seen these strips: it is too sure of the patients that it has.
    """
    features, labels = [], []
    for strip in strips:
        for lead in strip.signal:
            found = find_candidates(lead, network)
            pairs = match(found.at, strip.beats[:, AT], LABEL_REACH)
            types = strip.beats[pairs[pairs >= 0], TYPE]
            judged = ~np.isin(types, (UNTYPED, PACED))
            features.append(ventricular_features(found.subset(pairs >= 0))[judged])
            labels.append(types[judged] == VENTRICULAR)
    fitted = LogisticRegression(solver="newton-cholesky").fit(
        np.vstack(features), np.hstack(labels)
    )
    return {"types.weights0": fitted.coef_.T, "types.bias0": fitted.intercept_}
