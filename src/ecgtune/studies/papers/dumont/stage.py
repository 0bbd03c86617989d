"""What EA1 and EA2 share: the search for the lowest cost on a training set."""

import logging
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ecgtune.delineators.wavelet.parameters import PAPERS_RULE, population_of
from ecgtune.optimize.evolution import Evolution
from ecgtune.optimize.space import Space
from ecgtune.scoring.costs import dumont_cost
from ecgtune.scoring.tally import NO_LIMIT, tally_population
from ecgtune.training.training_set import TrainingSet

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Stage:
    """One search of an experiment, as the config describes it."""

    seed: int
    evolution: dict[str, Any]
    guards: dict[str, float]
    verify: bool
    reading: str
    bias_floor_ms: float

    @property
    def fixed(self) -> dict[str, float]:
        return PAPERS_RULE | self.guards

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
            return dumont_cost(tallies, points, self.bias_floor_ms, self.reading).cost

        seed = int(np.random.SeedSequence([self.seed, *run]).generate_state(1)[0])
        found = asdict(Evolution(**self.evolution).run(cost, space, seed))
        first, last = found["history"][0], found["history"][-1]
        log.info(
            "on %d beats, the best cost fell from %.2f to %.2f in %d evaluations",
            len(training.targets.marks), first["best_cost"], last["best_cost"], last["evaluations"],
        )  # fmt: skip
        return found | {"seed": seed, "verify": self.verify}
