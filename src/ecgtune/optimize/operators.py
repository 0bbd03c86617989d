"""Michalewicz's operators for real-valued chromosomes, in DEAP's conventions.

Genes lie between 0 and 1, standing for each parameter's bounds. Operators work in place.
"""

import random

from deap import base, tools

_HEURISTIC_TRIES = 3
_NON_UNIFORM_SHAPE = 3


class Cost(base.Fitness):
    weights = (-1.0,)


class Individual(list[float]):
    def __init__(self, genes: list[float], cost: tuple[float, ...] = ()) -> None:
        super().__init__(genes)
        self.fitness = Cost(cost)

    def copy(self) -> "Individual":
        # DEAP's own ways to copy a fitness take as long as a generation's breeding.
        twin = Individual(self)
        twin.fitness.wvalues = self.fitness.wvalues
        return twin


Pair = tuple[Individual, Individual]


def select_by_rank(population: list[Individual], pressure: float) -> list[Individual]:
    """Draw a new population by normalised geometric ranking; `pressure` is the best one's chance."""
    ranked = sorted(population, key=lambda individual: individual.fitness.wvalues, reverse=True)
    weights = [(1 - pressure) ** rank for rank in range(len(ranked))]
    return random.choices(ranked, weights, k=len(ranked))


def arithmetic_crossover(first: Individual, second: Individual) -> Pair:
    """Take two opposite points on the line between the parents."""
    share = random.random()
    for i, (a, b) in enumerate(zip(first, second, strict=True)):
        first[i] = a + share * (b - a)
        second[i] = b + share * (a - b)
    return first, second


def heuristic_crossover(first: Individual, second: Individual) -> Pair:
    """Replace the worse parent by a point beyond the better one, if one is found within bounds."""
    better, worse = (first, second) if first.fitness >= second.fitness else (second, first)
    for _ in range(_HEURISTIC_TRIES):
        reach = random.random()
        child = [b + reach * (b - w) for b, w in zip(better, worse, strict=True)]
        if all(0 <= gene <= 1 for gene in child):
            worse[:] = child
            break
    return first, second


def simple_crossover(first: Individual, second: Individual) -> Pair:
    """Swap the genes after a random cut."""
    return tools.cxOnePoint(first, second) if len(first) > 1 else (first, second)


def uniform_mutation(individual: Individual, progress: float) -> None:
    """Draw one gene afresh."""
    individual[random.randrange(len(individual))] = random.random()


def non_uniform_mutation(individual: Individual, progress: float) -> None:
    """Move one gene towards a bound, by less as `progress` goes from 0 to 1."""
    i = random.randrange(len(individual))
    individual[i] = _nudge(individual[i], progress)


def multi_non_uniform_mutation(individual: Individual, progress: float) -> None:
    """Move every gene towards a bound, by less as `progress` goes from 0 to 1."""
    individual[:] = [_nudge(gene, progress) for gene in individual]


def _nudge(gene: float, progress: float) -> float:
    share = (random.random() * (1 - progress)) ** _NON_UNIFORM_SHAPE
    return gene + share * (random.choice((0, 1)) - gene)


def scheduled_rate(genes: int, progress: float) -> float:
    """Return Bäck's mutation probability, which falls from 1/2 to 1/genes."""
    return 1 / (2 + max(genes - 2, 0) * progress)


CROSSOVERS = {
    "arithmetic": arithmetic_crossover,
    "heuristic": heuristic_crossover,
    "simple": simple_crossover,
}
MUTATIONS = {
    "uniform": uniform_mutation,
    "non_uniform": non_uniform_mutation,
    "multi_non_uniform": multi_non_uniform_mutation,
}
