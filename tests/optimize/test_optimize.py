import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecgtune
from ecgtune.optimize import operators
from ecgtune.optimize.evolution import Evolution
from ecgtune.optimize.operators import CROSSOVERS, MUTATIONS, Individual
from ecgtune.optimize.space import Parameter, Space

BOUNDS = {"x": (-5, 5), "y": (10, 30)}
GENES = st.lists(st.floats(0, 1), min_size=3, max_size=3)
either = pytest.mark.parametrize("optimizer", ["evolution", "cmaes"])


def bowl(x, y):
    return abs(x - 1) + abs(y - 12)


@either
def test_finds_the_minimum_the_same_way_each_time_and_leaves_the_generators_alone(optimizer):
    state = random.getstate()
    first, again, other = (
        ecgtune.minimize(bowl, BOUNDS, optimizer=optimizer, evaluations=1800, seed=s)
        for s in (1, 1, 2)
    )
    assert first.best == pytest.approx({"x": 1, "y": 12}, abs=0.1)
    assert first == again != other
    assert random.getstate() == state


@either
def test_the_result_is_never_worse_than_the_start(optimizer):
    found = ecgtune.minimize(
        bowl, BOUNDS, optimizer=optimizer, evaluations=100, start={"x": 1, "y": 12}
    )
    assert found.cost == pytest.approx(0, abs=1e-12)


@either
def test_one_parameter_and_undefined_costs(optimizer):
    found = ecgtune.minimize(
        lambda x: np.nan if x < 0 else x, {"x": (-1, 1)}, optimizer=optimizer, evaluations=900
    )
    assert 0 <= found.best["x"] < 0.05


def test_every_generation_is_kept_and_the_best_survives():
    space = Space(Parameter(name, *limits) for name, limits in BOUNDS.items())
    found = Evolution(10, 25).run(lambda values: bowl(**values), space, seed=0)
    assert len(found.history) == 25 and len(found.population["x"]) == 10
    assert (np.diff([generation.best_cost for generation in found.history]) <= 0).all()


@given(GENES, GENES, st.floats(0, 1))
def test_operators_stay_within_bounds(first, second, progress):
    for crossover in CROSSOVERS.values():
        for child in crossover(Individual(first, (1,)), Individual(second, (2,))):
            for mutation in MUTATIONS.values():
                mutation(child, progress)
                assert all(-1e-12 <= gene <= 1 + 1e-12 for gene in child)


def test_heuristic_crossover_goes_beyond_the_better_parent():
    worse, better = operators.heuristic_crossover(Individual([0.4], (9,)), Individual([0.5], (1,)))
    assert better == [0.5] and 0.5 <= worse[0] <= 0.6


def test_mutation_rate_falls_from_a_half_to_one_gene():
    assert [operators.scheduled_rate(19, progress) for progress in (0, 1)] == [1 / 2, 1 / 19]


def test_bad_bounds_are_named():
    with pytest.raises(ValueError, match="x: bounds 1, 1"):
        ecgtune.minimize(bowl, {"x": (1, 1)})
