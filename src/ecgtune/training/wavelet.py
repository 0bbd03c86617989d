"""Tuning the wavelet delineator for single leads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from ecgtune.delineators.prepared import Example
from ecgtune.delineators.wavelet.delineator import mark_waves
from ecgtune.delineators.wavelet.parameters import (
    CURRENT_RULE,
    EXTENSIONS,
    RULE,
    SPACE,
    around,
    population_of,
)
from ecgtune.io.model_files import Model
from ecgtune.marks import ANNOTATED
from ecgtune.optimize.cmaes import Cmaes
from ecgtune.optimize.optimizers import make_optimizer
from ecgtune.optimize.space import Space
from ecgtune.scoring.costs import single_lead_cost
from ecgtune.scoring.tally import tally_population
from ecgtune.training.training_set import TrainingSet

# Beyond this many annotated beats, an even sample of them serves as well and is faster.
_MOST_BEATS = 7000
# A start that is already good needs a smaller first step than the middle of the bounds does.
_REFINING_STEP = 0.08


def fit(
    examples: Sequence[Example],
    start: Model | None = None,
    seed: int = 0,
    progress: bool = False,
    optimizer: str = "cmaes",
    evaluations: int = 4800,
    extensions: Sequence[str] = tuple(EXTENSIONS),
) -> Model:
    """Minimise the single-lead cost over the paper's parameters and the named `extensions`.

    The result keeps the `rule` of its `start`. Without a start, it takes the paper's.
    """
    training = TrainingSet.gather((e.marks, [(e.lead.signal, e.lead.beats)]) for e in examples)
    owners = np.array([(example.database, example.patient) for example in examples])
    training = training.subset(_even_sample(*owners[training.targets.records].T))
    # The cost adds up over records, and one tally for all of them is faster.
    one_record = training.targets._replace(records=np.zeros_like(training.targets.records))
    space = Space([*SPACE, *(parameter for group in extensions for parameter in EXTENSIONS[group])])
    if start:
        space = Space(around(parameter, start.values) for parameter in space)
    rule = {RULE.name: start.values.get(RULE.name, 0.0)} if start else CURRENT_RULE

    def cost(values: dict[str, np.ndarray]) -> np.ndarray:
        marks = mark_waves(training.lead, population_of(rule, values))
        return single_lead_cost(tally_population(marks, one_record, ANNOTATED))

    search = make_optimizer(optimizer, evaluations)
    if start and isinstance(search, Cmaes):
        search = replace(search, step=_REFINING_STEP)
    values = dict.fromkeys(space.names, 0.0) | start.values if start else None
    with tqdm(total=search.generations, desc="tuning", disable=not progress, mininterval=1) as bar:
        found = search.run(cost, space, seed, values, lambda _: bar.update())
    return Model(
        "wavelet",
        found.best | rule,
        provenance={"optimizer": optimizer, "evaluations": evaluations},
    )


def _even_sample(databases: np.ndarray, patients: np.ndarray) -> np.ndarray:
    """Return the indices of about as many beats from each database, and from each of its patients."""
    rows = []
    for database in (names := np.unique(databases)):
        own = np.unique(patients[databases == database])
        most = max(_MOST_BEATS // len(names) // len(own), 1)
        for patient in own:
            beats = np.flatnonzero((patients == patient) & (databases == database))
            # The middles of equal parts: a few beats must not all be a record's first or last.
            count = min(len(beats), most)
            rows.append(beats[((np.arange(count) + 0.5) * len(beats) / count).astype(int)])
    return np.concatenate(rows)
