"""What EA1 and EA2 share: the search for the lowest cost on a training set."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgtune.delineators.wavelet.parameters import CURRENT_RULE, population_of
from ecgtune.marks import SEVEN_POINTS
from ecgtune.optimize.cmaes import Cmaes
from ecgtune.optimize.evolution import Evolution
from ecgtune.optimize.space import Space
from ecgtune.scoring.costs import dumont_cost, single_lead_cost
from ecgtune.scoring.tally import NO_LIMIT, tally_population
from ecgtune.training.training_set import TrainingSet

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Stage:
    """One search of an experiment, as the config describes it.

    With `cmaes`, that optimiser takes the place of the `evolution`.
    """

    seed: int
    evolution: dict[str, Any]
    guards: dict[str, float]
    verify: bool
    reading: str
    bias_floor_ms: float
    error_weight: float = 0
    cmaes: dict[str, Any] | None = None

    @property
    def fixed(self) -> dict[str, float]:
        return CURRENT_RULE | self.guards

    def cost(self, tallies: np.ndarray, points: Sequence[int] = SEVEN_POINTS) -> np.ndarray:
        """Return the paper's cost, plus `error_weight` times each point's mean absolute error in ms."""
        cost = dumont_cost(tallies, points, self.bias_floor_ms, self.reading).cost
        if not self.error_weight:
            return cost
        return cost + self.error_weight * len(points) * single_lead_cost(tallies)

    def search(
        self,
        mark: Callable[[np.ndarray], np.ndarray],
        training: TrainingSet,
        space: Space,
        points: tuple[int, ...],
        run: tuple[int, ...],
    ) -> dict[str, Any]:
        """Search `space` for the best `points`. `run` tells this search's seed from the others'."""

        def cost(values: dict[str, np.ndarray]) -> np.ndarray:
            marks = mark(population_of(self.fixed, values))
            tallies = tally_population(marks, training.targets, points, limit_ms=NO_LIMIT)
            return self.cost(tallies, points)

        seed = int(np.random.SeedSequence([self.seed, *run]).generate_state(1)[0])
        optimizer = Cmaes(**self.cmaes) if self.cmaes else Evolution(**self.evolution)
        found = optimizer.run(cost, space, seed)
        first, last = found.history[0], found.history[-1]
        log.info(
            "on %d beats, the best cost fell from %.2f to %.2f in %d evaluations",
            len(training.targets.marks), first.best_cost, found.cost, last.evaluations,
        )  # fmt: skip
        history = [*map(vars, found.history)]
        return vars(found) | {"history": history, "seed": seed, "verify": self.verify}
