"""Training the HMM delineator: the scales, the numbers of states, and each lead's clusters."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from tqdm import tqdm

from ecgtune.delineators.hmm.features import feature_count
from ecgtune.delineators.hmm.method import FIELDS
from ecgtune.delineators.hmm.model import POOLED, QRS, SUB_WAVES, BeatModels
from ecgtune.delineators.prepared import Example
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import lead_key
from ecgtune.io.model_files import Model
from ecgtune.training.hmm_waves import Complex, annotated_complexes, join, train_beat, train_chain

PAPER_STATES = (5, 5, 5, 5, 5, 5)
_SCALE_CHOICES = ((2, 4, 8, 16), (4, 8, 16, 32), (2, 6, 16, 40), (4, 10, 24, 64))
_STATE_CHOICES = (2, 3, 5, 7, 9)
_FEWEST_BEATS = 30
_MOST_BEATS = 1500
_MOST_ITERATIONS = 12
_SETTLED = 0.01
_ERROR_CAP = 15


def fit(
    examples: Sequence[Example],
    start: Model | None = None,
    seed: int = 0,
    progress: bool = False,
    clusters: int = 10,
    states: Sequence[int] | str = PAPER_STATES,
    seeding: str = "random",
    skip_p: bool = False,
) -> Model:
    """Train a model for each cluster of each lead, and of all leads pooled.

    `states` may be "bic". `seeding` is "random", as in the paper, or "shape". From a `start`, only
    the scales, the states and the choice to skip P waves carry over.
    """
    if start:
        scales, states = start.arrays["scales"].tolist(), start.arrays["states"].tolist()
        skip_p = bool(start.arrays[f"{POOLED}.skip_p"].any())
    else:
        scales = choose_scales(examples)
    by_lead: dict[str, list[Complex]] = defaultdict(list)
    for example in examples:
        by_lead[lead_key(example.lead.name)] += [
            c for c in annotated_complexes(example, scales) if skip_p or c.has_p
        ]
    pooled = _sample([beat for beats in by_lead.values() for beat in beats])
    if not pooled:
        raise EcgtuneError("no beat has its QRS onset, QRS end and T end marked; annotate those")
    by_lead = {
        lead: _sample(beats) for lead, beats in by_lead.items() if len(beats) >= _FEWEST_BEATS
    }
    counts = choose_states(pooled) if isinstance(states, str) else states
    arrays, random = (
        {"scales": np.array(scales), "states": np.array(counts)},
        np.random.default_rng(seed),
    )
    for lead, beats in tqdm((by_lead | {POOLED: pooled}).items(), "tuning", disable=not progress):
        models = cluster(beats, counts, _first_partition(beats, clusters, seeding, random), skip_p)
        arrays |= {f"{lead}.{field}": getattr(models, field) for field in FIELDS}
    settings = {
        "clusters": clusters,
        "scales": list(scales),
        "states": list(counts),
        "seeding": seeding,
        "skip_p": skip_p,
    }
    return Model("hmm", arrays=arrays, provenance=settings)


def cluster(
    beats: Sequence[Complex], states: Sequence[int], labels: np.ndarray, skip_p: bool
) -> BeatModels:
    """Train a model for each cluster and give each beat to the likeliest, until that settles."""
    generic, count = train_beat(beats, states), labels.max() + 1

    def train(viterbi_steps: int, baum_welch_steps: int) -> BeatModels:
        members = [
            [beat for beat, label in zip(beats, labels, strict=True) if label == k]
            for k in range(count)
        ]
        chains = [
            train_beat(group, states, generic, viterbi_steps, baum_welch_steps) for group in members
        ]
        without_p = [
            (sum(not beat.has_p for beat in group) + 0.5) / (len(group) + 1) for group in members
        ]
        return join(chains, np.array(without_p) * skip_p)

    for _ in range(_MOST_ITERATIONS if count > 1 else 0):
        models = train(2, 0)
        scores = np.array([models.scores(beat.moments) / len(beat.moments) for beat in beats])
        earlier, labels = labels, scores.argmax(axis=1)
        # An empty cluster starts again from the beats that fit their own worst.
        worst = np.array_split(np.argsort(scores.max(axis=1), kind="stable"), 3 * count)
        for empty, misfits in zip(np.setdiff1d(np.arange(count), labels), worst, strict=False):
            labels[misfits] = empty
        if np.mean(labels != earlier) <= _SETTLED:
            break
    return train(2, 1)


def choose_scales(examples: Sequence[Example]) -> Sequence[int]:
    """Return the scales whose generic model does best on a third of the training patients."""
    held = set(sorted({example.patient for example in examples})[::3])

    def error(scales: Sequence[int]) -> float:
        beats = [
            c
            for e in examples[:: len(examples) // 250 | 1]
            for c in annotated_complexes(e, scales)
            if c.has_p
        ]
        training, test = (
            [c for c in beats if (c.patient in held) == side] for side in (False, True)
        )
        if not training or not test:
            return np.inf
        model = join([train_beat(_sample(training), PAPER_STATES, baum_welch_steps=0)], [0])
        errors = [model.boundaries(c.moments)[1:] - c.edges[1:-1] for c in _sample(test)]
        return float(np.fmin(np.abs(errors), _ERROR_CAP).mean())

    return min(_SCALE_CHOICES, key=error)


def choose_states(beats: Sequence[Complex]) -> list[int]:
    """Choose each sub-wave's states by BIC, among the numbers that nearly all of its pieces allow."""
    chosen = []
    for wave in range(len(SUB_WAVES)):
        lengths = np.array([beat.edges[wave + 1] - beat.edges[wave] for beat in beats])
        shortest = np.quantile(lengths[lengths > 0], 0.05) if lengths.any() else 0
        choices = [n for n in _STATE_CHOICES if n <= shortest] or [1]
        usable = [
            beat for beat, length in zip(beats, lengths, strict=True) if length >= max(choices)
        ] or beats
        fits = [train_chain(usable, wave, n, None, 4, 1) for n in choices]
        bic = [
            chain.moments.size * np.log(max(samples, 1)) - 2 * likelihood
            for chain, likelihood, samples in fits
        ]
        chosen.append(choices[np.argmin(bic)])
    return chosen


def _first_partition(
    beats: Sequence[Complex], clusters: int, seeding: str, random: np.random.Generator
) -> np.ndarray:
    if seeding == "random" or len(beats) <= clusters:
        return random.permutation(len(beats)) % clusters
    # Ward's clustering of the coarsest coefficients around each QRS.
    offsets = np.arange(-48, 112, 4)
    count = feature_count(beats[0].moments)
    templates = [
        beat.moments[:, count].take(beat.edges[QRS] + offsets, mode="clip") for beat in beats
    ]
    return fcluster(linkage(templates, "ward"), clusters, "maxclust") - 1


def _sample(beats: list[Complex]) -> list[Complex]:
    return [
        beats[k] for k in np.linspace(0, len(beats) - 1, min(len(beats), _MOST_BEATS)).astype(int)
    ]
