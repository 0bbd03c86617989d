"""Re-scoring each candidate by its correlation with the surest beats of the minutes around it.

In a burst of noise the tallest peaks nearby are artefacts, but the patient's QRS is still the same.
"""

import numpy as np

from ecgtune.compiled import inlined, kernel, summing_kernel
from ecgtune.marks import FS

TEMPLATE_OFFSETS = np.arange(-24, 24, 2)
FEATURES = 12
_WINDOW = 6 * FS
_WINDOWS_EACH_SIDE = 20
_UNCERTAINTY_REACH = 4 * FS


@summing_kernel
def compare_with_exemplars(
    positions: np.ndarray, odds: np.ndarray, templates: np.ndarray
) -> np.ndarray:
    """Return a row of features for each candidate. `templates` samples scale 2³ at `TEMPLATE_OFFSETS`."""
    exemplars = _exemplars(positions, odds)
    table = np.ascontiguousarray(templates[exemplars].T)
    energies = (table * table).sum(axis=0) + np.float32(1e-20)
    probability = 1 / (1 + np.exp(np.float32(4) - odds[exemplars]))
    likely = 1 / (1 + np.exp(-odds))
    uncertainty = np.concatenate((np.zeros(1), np.cumsum(likely * (1 - likely))))
    lows = np.searchsorted(positions, positions - _UNCERTAINTY_REACH)
    highs = np.searchsorted(positions, positions + _UNCERTAINTY_REACH)
    features = np.zeros((len(positions), FEATURES), np.float32)
    products, spare = np.empty((2, 2 * _WINDOWS_EACH_SIDE + 1), np.float32)
    for k, at in enumerate(positions):
        own = np.searchsorted(exemplars, k)
        low = max(own - _WINDOWS_EACH_SIDE, 0)
        high = min(own + _WINDOWS_EACH_SIDE + 1, len(exemplars))
        products[:] = 0
        energy = np.float32(1e-20)
        for i in range(len(TEMPLATE_OFFSETS)):
            energy += templates[k, i] ** 2
            others = table[i, low:high]
            for j in range(len(others)):
                products[j] += templates[k, i] * others[j]
        row = features[k]
        row[0] = odds[k] / 4
        row[1] = np.sqrt(uncertainty[highs[k]] - uncertainty[lows[k]])
        skip = own - low if own < len(exemplars) and positions[exemplars[own]] == at else -1
        _describe_match(
            row[2:], energy, products, energies[low:high], probability[low:high], skip, spare
        )
    return features


@kernel
def _exemplars(positions: np.ndarray, odds: np.ndarray) -> np.ndarray:
    """Return the index of the surest candidate in each window that has any."""
    best = np.empty(len(positions), np.int64)
    count = 0
    for k, at in enumerate(positions):
        if count == 0 or at // _WINDOW != positions[best[count - 1]] // _WINDOW:
            best[count] = k
            count = count + 1
        elif odds[k] > odds[best[count - 1]]:
            best[count - 1] = k
    return best[:count]


@inlined
def _describe_match(
    row: np.ndarray,
    energy: float,
    products: np.ndarray,
    energies: np.ndarray,
    probability: np.ndarray,
    skip: int,
    distances: np.ndarray,
) -> None:
    weight = usual = closeness = correlation = best = np.float32(0)
    one = np.float32(1)
    size = np.sqrt(energy)
    for j in range(len(energies)):
        sure = probability[j] if j != skip else np.float32(0)
        distance = (
            max(energy - products[j] - products[j] + energies[j], np.float32(0)) / energies[j]
        )
        weight += sure
        usual += sure * np.sqrt(energies[j]) / size
        closeness += sure / (one + np.float32(8) * distance)
        # From here on `products` holds weighted correlations.
        products[j] *= sure / (size * np.sqrt(energies[j]))
        correlation += products[j]
        # An unlikely exemplar may be noise itself, so it counts as farther away.
        distances[j] = distance + np.float32(0.5) * (one - sure) if j != skip else np.float32(9)
    nearest = np.float32(9)
    second = np.float32(9)
    index = -1
    for j in range(len(energies)):
        best = max(best, products[j])
        second = min(second, max(nearest, distances[j]))
        index = j if distances[j] < nearest else index
        nearest = min(nearest, distances[j])
    if index >= 0:
        row[0] = np.log(nearest + 0.01)
        row[1] = np.log(second + 0.01)
        row[2] = np.log(usual / weight)
        row[3] = 3 * closeness / weight
        row[4] = correlation / weight
        row[5] = 3 * np.sqrt(max(1 - best, 0))
        row[6] = weight / len(energies)
        row[7] = np.log1p(weight) / 2
        row[8] = np.log(energies[index] / energy) / 2
        row[9] = 1
