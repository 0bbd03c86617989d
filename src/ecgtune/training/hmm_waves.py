"""Training one model of the beat: each sub-wave's chain by Viterbi training, then Baum-Welch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ecgtune.delineators.geometry import usual_heights
from ecgtune.delineators.hmm.features import complexes, feature_count, haar_features, moments, pairs
from ecgtune.delineators.hmm.method import MARKERS
from ecgtune.delineators.hmm.model import BASE2, QRS, SUB_WAVES, BeatModels, P, density_weights
from ecgtune.delineators.hmm.recursions import expected_moments
from ecgtune.delineators.prepared import Example
from ecgtune.marks import FS
from ecgtune.scoring.tally import pair_beats

# A prior counts as this many samples, so that a small or empty cluster still has a usable model.
_PRIOR_SAMPLES = 30
_VARIANCE_FLOOR = 1e-3
# Where there is no P wave, this much before the QRS still counts as Base2.
_USUAL_BASE2 = round(0.04 * FS)


class Complex(NamedTuple):
    """One annotated beat: its moments, the seven edges of its six sub-waves, and their moments."""

    moments: np.ndarray
    edges: np.ndarray
    patient: str
    pieces: list[np.ndarray]

    @property
    def has_p(self) -> bool:
        return bool(self.edges[BASE2] > self.edges[P])


@dataclass(frozen=True)
class Chain:
    """A left-right model of one sub-wave: each state's mean moments, and its chance of staying."""

    moments: np.ndarray
    stay: np.ndarray

    @cached_property
    def weights(self) -> np.ndarray:
        count = feature_count(self.moments)
        means = self.moments[:, 1 : 1 + count]
        products = np.empty((len(self.stay), count, count))
        first, second = pairs(count)
        products[:, first, second] = products[:, second, first] = self.moments[:, 1 + count :]
        covariances = (
            products - means[:, :, None] * means[:, None] + _VARIANCE_FLOOR * np.eye(count)
        )
        return density_weights(means, covariances)


def annotated_complexes(example: Example, scales: Sequence[int]) -> list[Complex]:
    """Return the beats with a whole QRS and a T end, and with a whole P wave or none."""
    lead, found = example.lead, []
    if not len(lead.beats):
        return []
    spans, heights = complexes(lead.beats, len(lead.signal)), usual_heights(lead.signal, lead.beats)
    for b, markers in zip(
        pair_beats(example.marks, lead.beats, FS), example.marks[:, MARKERS], strict=True
    ):
        if np.isnan(markers[:2]).all():
            markers[:2] = markers[QRS - 1] - _USUAL_BASE2
        if b >= 0 and (np.diff(markers) >= 0).all():
            start, stop = spans[b]
            edges = np.concatenate([[start], np.ceil(markers), [stop]]).clip(start, stop) - start
            features = haar_features(lead.signal, start, stop, heights[b], scales)
            own, edges = moments(features), edges.astype(int)
            pieces = [own[first:last] for first, last in pairwise(edges.tolist())]
            found.append(Complex(own, edges, example.patient, pieces))
    return found


def train_chain(
    beats: Sequence[Complex],
    wave: int,
    states: int,
    prior: Chain | None,
    viterbi_steps: int,
    baum_welch_steps: int,
) -> tuple[Chain, float, int]:
    """Return a sub-wave's chain, the log-likelihood in its last step, and the samples it saw."""
    pieces = [piece for beat in beats if len(piece := beat.pieces[wave]) >= states]
    if not pieces:
        return prior or _unseen_chain(beats, states), 0.0, 0
    stacked, ends = np.concatenate(pieces), np.cumsum([len(piece) for piece in pieces])
    if prior is None:
        lengths = np.diff(ends, prepend=0)
        places = np.arange(len(stacked)) - np.repeat(ends - lengths, lengths)
        evenly = places * states // np.repeat(lengths, lengths)
        sums = np.eye(states)[evenly].T @ stacked
        prior = _maximise(sums, len(pieces), _unseen_chain(beats, states))
    chain, likelihood = prior, 0.0
    for soft in [False] * viterbi_steps + [True] * baum_welch_steps:
        stay, leave = np.log([chain.stay, 1 - chain.stay]).astype(np.float32)
        emissions = stacked @ chain.weights.T
        sums, likelihood = expected_moments(stacked, emissions, ends, stay, leave, soft)
        chain = _maximise(sums, len(pieces), prior)
    return chain, likelihood, len(stacked)


def train_beat(
    beats: Sequence[Complex], states: Sequence[int], prior: Sequence[Chain] | None = None,
    viterbi_steps: int = 5, baum_welch_steps: int = 2,
) -> list[Chain]:  # fmt: skip
    return [
        train_chain(
            beats, wave, count, prior[wave] if prior else None, viterbi_steps, baum_welch_steps
        )[0]
        for wave, count in enumerate(states)
    ]


def join(models: Sequence[Sequence[Chain]], skip_p: Sequence[float]) -> BeatModels:
    """Join each cluster's chains: leaving a chain's last state enters the next chain."""
    weights = np.stack([np.concatenate([chain.weights for chain in chains]) for chains in models])
    stay = np.stack([np.concatenate([chain.stay for chain in chains]) for chains in models])
    states = np.array([len(models[0][wave].stay) for wave in range(len(SUB_WAVES))])
    return BeatModels(weights, stay.astype(np.float32), np.array(skip_p, np.float32), states)


def _maximise(sums: np.ndarray, sequences: int, prior: Chain) -> Chain:
    """Every sequence leaves each state exactly once, so the rest of its time there is staying."""
    samples = sums[:, 0] + _PRIOR_SAMPLES
    stays = sums[:, 0] - sequences + _PRIOR_SAMPLES * prior.stay
    return Chain(
        (sums + _PRIOR_SAMPLES * prior.moments) / samples[:, None],
        (stays / samples).clip(0.01, 0.999),
    )


def _unseen_chain(beats: Sequence[Complex], states: int) -> Chain:
    overall = np.concatenate([beat.moments for beat in beats[:: len(beats) // 50 + 1]]).mean(
        axis=0, dtype=float
    )
    return Chain(np.tile(overall, (states, 1)), np.full(states, 0.5))
