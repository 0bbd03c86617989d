"""Fitting what chooses among a detector's candidates: perceptrons, and the rhythm's parameters."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from ecgtune.marks import FS
from ecgtune.optimize.evolution import Evolution
from ecgtune.optimize.space import Space
from ecgtune.scoring.beats import Counts

LABEL_REACH = 0.1 * FS
# Clips joined with this much silence between them do not affect each other's rhythm.
PAUSE = 5 * FS
_RATES = np.geomspace(4e-3, 1e-4, 4)


def fit_perceptron(
    name: str,
    features: np.ndarray,
    labels: np.ndarray,
    hidden: Sequence[int],
    epochs: int,
    seed: int,
) -> dict[str, np.ndarray]:
    """Return the arrays that `apply_perceptron` takes."""
    classifier = MLPClassifier(hidden, batch_size=512, alpha=0.01, random_state=seed)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for rate in _RATES:
            classifier.set_params(learning_rate_init=rate, max_iter=max(epochs // len(_RATES), 1))
            classifier.fit(features, labels).set_params(warm_start=True)
    weights = {f"{name}.weights{k}": w.astype(np.float32) for k, w in enumerate(classifier.coefs_)}
    biases = {f"{name}.bias{k}": b.astype(np.float32) for k, b in enumerate(classifier.intercepts_)}
    return weights | biases


def fit_rhythm(
    choose: Callable[[np.record], np.ndarray], space: Space, is_beat: np.ndarray, beats: int,
    evolution: Evolution, seed: int, weights: np.ndarray | int = 1,
) -> dict[str, float]:  # fmt: skip
    """Return the parameters with which `choose` has the best F1, given that many true `beats`.

    Each candidate counts as often as its whole number in `weights` says.
    """

    def error(individual: np.record) -> float:
        chosen = weights * choose(individual)
        true = int(chosen[is_beat].sum())
        return 1 - Counts(true, chosen.sum() - true, beats - true).f1

    def cost(values: dict[str, np.ndarray]) -> np.ndarray:
        return np.array([error(individual) for individual in space.records(values)])

    return evolution.run(cost, space, seed).best
