"""The evolutionary algorithm of Dumont et al. (2010) and Hernando et al. (2014)."""

import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from deap import algorithms, base, tools

from ecgtune.optimize import operators
from ecgtune.optimize.operators import CROSSOVERS, MUTATIONS, Individual, Pair
from ecgtune.optimize.search import BatchCost, Progress, Search, evaluate, summarise
from ecgtune.optimize.space import Space


@dataclass(frozen=True)
class Evolution:
    """Settings of the evolutionary algorithm. The defaults are Dumont's.

    `crossover` gives each crossover's probability for a pair, and `mutation` each mutation's for
    an individual. `schedule` adds uniform mutation of each gene at Bäck's falling rate. The first
    generation is the random one.
    """

    individuals: int = 60
    generations: int = 80
    pressure: float = 0.08
    crossover: Mapping[str, float] = field(
        default_factory=lambda: {"arithmetic": 0.35, "heuristic": 0.35}
    )
    mutation: Mapping[str, float] = field(default_factory=dict)
    schedule: bool = True

    def __post_init__(self) -> None:
        if self.individuals < 2 or self.generations < 1:
            raise ValueError("a search needs at least 2 individuals and 1 generation")
        for given, known in ((self.crossover, CROSSOVERS), (self.mutation, MUTATIONS)):
            if unknown := set(given) - set(known):
                raise ValueError(f"unknown operators {sorted(unknown)}; choose from {list(known)}")
        if sum(self.crossover.values()) > 1 + 1e-9:
            raise ValueError(
                f"crossover probabilities {dict(self.crossover)} add up to more than 1"
            )

    def run(
        self,
        cost: BatchCost,
        space: Space,
        seed: int,
        start: Mapping[str, float] | None = None,
        progress: Progress | None = None,
    ) -> Search:
        """Minimise `cost`. `start`, if given, is one individual of the first generation."""
        known: dict[tuple[float, ...], float] = {}
        history = []
        with _seeded(seed):
            population = self._first_generation(space, start)
            for generation in range(self.generations):
                if generation:
                    population = self._breed(population, generation / (self.generations - 1))
                costs = _assign_costs(population, cost, space, known)
                points = _points(population, space)
                history.append(summarise(space.names, points, costs, len(known)))
                if progress:
                    progress(history[-1])
        final = dict(zip(space.names, points.T.tolist(), strict=True))
        best = space.values(points[costs.argmin()])
        return Search(best, float(costs.min()), history, final, costs.tolist())

    def _first_generation(
        self, space: Space, start: Mapping[str, float] | None
    ) -> list[Individual]:
        population = [Individual([random.random() for _ in space]) for _ in range(self.individuals)]
        if start is not None:
            genes = (space.point(start) - space.low) / (space.high - space.low)
            population[0][:] = genes.clip(0, 1).tolist()
        return population

    def _breed(self, population: list[Individual], progress: float) -> list[Individual]:
        toolbox = base.Toolbox()
        toolbox.register("clone", Individual.copy)
        toolbox.register("mate", self._mate)
        toolbox.register("mutate", self._mutate, progress=progress)
        parents = operators.select_by_rank(population, self.pressure)
        children = algorithms.varAnd(parents, toolbox, sum(self.crossover.values()), mutpb=1)
        # The papers keep the last generation's best, which needs the best to survive.
        children[-1] = tools.selBest(population, 1)[0]
        return children

    def _mate(self, first: Individual, second: Individual) -> Pair:
        (name,) = random.choices(list(self.crossover), list(self.crossover.values()))
        return CROSSOVERS[name](first, second)

    def _mutate(self, individual: Individual, progress: float) -> tuple[Individual]:
        if self.schedule:
            rate = operators.scheduled_rate(len(individual), progress)
            individual[:] = [random.random() if random.random() < rate else g for g in individual]
        for name, probability in self.mutation.items():
            if random.random() < probability:
                MUTATIONS[name](individual, progress)
        return (individual,)


def _assign_costs(
    population: list[Individual], cost: BatchCost, space: Space, known: dict[tuple, float]
) -> np.ndarray:
    """Give each individual its cost, computing only those never seen before."""
    fresh = list(dict.fromkeys(key for key in map(tuple, population) if key not in known))
    if fresh:
        costs = evaluate(cost, space.names, _points(fresh, space))
        known.update(zip(fresh, costs.tolist(), strict=True))
    every = [known[tuple(individual)] for individual in population]
    for individual, own in zip(population, every, strict=True):
        individual.fitness.values = (own,)
    return np.array(every)


def _points(population: list, space: Space) -> np.ndarray:
    return (space.low + np.array(population) * (space.high - space.low)).clip(space.low, space.high)


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """DEAP draws from the global generator, which belongs to the caller."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)
