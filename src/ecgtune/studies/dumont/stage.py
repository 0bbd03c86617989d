"""What EA1 and EA2 share: a split's training set, and the search for the lowest cost on it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.datasets.splits import is_test_beat
from ecgtune.delineators.wavelet.parameters import population_of
from ecgtune.optimize.evolution import Evolution
from ecgtune.optimize.space import Space
from ecgtune.scoring.costs import dumont_cost
from ecgtune.scoring.tally import tally_population
from ecgtune.tuning.training_set import TrainingSet


@dataclass(frozen=True)
class Stage:
    """One search of an experiment, as the config describes it."""

    seed: int
    bias_floor_ms: float
    verify: bool
    guards: dict[str, float]
    evolution: dict[str, Any]

    def training_set(self, cohort: Path, split: int) -> TrainingSet:
        whole = TrainingSet.load(cohort)
        return whole.subset(~is_test_beat(whole.targets.records, self.seed, split))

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
            tallies = tally_population(
                mark(population_of(self.guards, values)), training.targets, points
            )
            return dumont_cost(tallies, points, self.bias_floor_ms).cost

        seed = int(np.random.SeedSequence([self.seed, *run]).generate_state(1)[0])
        found = Evolution(**self.evolution).run(cost, space, seed)
        return asdict(found) | {"seed": seed, "verify": self.verify}
