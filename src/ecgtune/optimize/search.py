"""What every optimiser takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# A whole generation at once: each parameter's values in, each individual's cost out.
BatchCost = Callable[[dict[str, np.ndarray]], np.ndarray]


@dataclass(frozen=True)
class Generation:
    """One generation's summary. `evaluations` counts the costs computed so far."""

    evaluations: int
    best_cost: float
    mean_cost: float
    mean: dict[str, float]
    sd: dict[str, float]


@dataclass(frozen=True)
class Search:
    """The best values found and their cost, every generation, and the final population."""

    best: dict[str, float]
    cost: float
    history: list[Generation]
    population: dict[str, list[float]]
    population_costs: list[float]


Progress = Callable[[Generation], object]


def evaluate(cost: BatchCost, names: tuple[str, ...], points: np.ndarray) -> np.ndarray:
    """Return each point's cost. An undefined cost is the worst."""
    costs = np.asarray(cost(dict(zip(names, points.T, strict=True))), float)
    if costs.shape != (len(points),):
        raise ValueError(f"the cost gave shape {costs.shape} for {len(points)} individuals")
    return np.where(np.isnan(costs), np.inf, costs)


def summarise(
    names: tuple[str, ...], points: np.ndarray, costs: np.ndarray, evaluations: int
) -> Generation:
    mean, sd = (
        dict(zip(names, f(points, axis=0).tolist(), strict=True)) for f in (np.mean, np.std)
    )
    return Generation(evaluations, float(costs.min()), float(costs.mean()), mean, sd)
