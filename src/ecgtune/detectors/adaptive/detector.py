"""From a signal to beats: candidates, their scores, re-scoring, and the rhythm."""

from collections.abc import Mapping

import numpy as np

from ecgtune.detectors.adaptive.candidates import BLOCK, CONTEXT_BLOCKS, STRIDE, find_candidates
from ecgtune.detectors.adaptive.exemplars import compare_with_exemplars
from ecgtune.detectors.peaks import move_to_peaks
from ecgtune.detectors.perceptron import apply_perceptron
from ecgtune.detectors.rhythm import SPACE, choose_beats
from ecgtune.io.model_files import Model

# Chunks start on a block, and overlap by more than any feature looks.
CHUNK = 128 * BLOCK * STRIDE
_OVERLAP = (CONTEXT_BLOCKS + 2) * BLOCK * STRIDE
_HOPELESS_ODDS = -5

Networks = Mapping[str, np.ndarray]


def detect(signal: np.ndarray, model: Model) -> np.ndarray:
    """Return the beats of a float32 signal at the working rate."""
    positions, features = rescoring(signal, model.arrays)
    odds = log_odds(features, model.arrays, "second")
    return move_to_peaks(
        signal, positions[choose_beats(positions, odds, SPACE.records(model.values)[0])]
    )


def rescoring(signal: np.ndarray, networks: Networks) -> tuple[np.ndarray, np.ndarray]:
    """Return the candidates that the first rating leaves, and their features for the second."""
    chunks = []
    for start in range(0, len(signal), CHUNK):
        origin = max(start - _OVERLAP, 0)
        positions, features, templates = find_candidates(signal[origin : start + CHUNK + _OVERLAP])
        positions += origin
        odds = log_odds(features, networks, "first")
        kept = (positions >= start) & (positions < start + CHUNK) & (odds > _HOPELESS_ODDS)
        chunks.append((positions[kept], odds[kept], templates[kept]))
    positions, odds, templates = map(np.concatenate, zip(*chunks, strict=True))
    return positions, compare_with_exemplars(positions, odds, templates)


def log_odds(features: np.ndarray, networks: Networks, name: str) -> np.ndarray:
    return apply_perceptron(features, networks, name)[:, 0]
