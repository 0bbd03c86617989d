"""Fitting the verdict's thresholds on the training patients.

No QT error enters. The U-Net may have learnt from these ECGs, so its errors on them would flatter.
"""

import logging
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.io.model_files import Model
from ecgtune.measures.doubts import HIDDEN_P
from ecgtune.measures.leftovers import AFTER_T, BEFORE_QRS
from ecgtune.studies.shipping import save_stamped
from ecgtune.studies.summary.measuring import RESTING

_OF_THE_SIGNAL = ("clean_share", "quality")
_QUANTILES = np.linspace(0.1, 0.9, 17)
_DECIMALS = 3
# Passing a noisy ECG as good is this much worse than asking for a look at a sound one.
_NOISY_COST = 2

log = logging.getLogger(__name__)


def summary_thresholds(
    rows: Path, databases: list[Path], model: Path, kept: dict[str, float], synthetic: bool
) -> None:
    table = pd.read_csv(rows)
    values = fit_thresholds(table, kept)
    for name, group in _groups(table).items():
        log.info("%.1f%% of %d %s are good", 100 * _share(group, values), len(group), name)
    provenance = {"kept": kept, "ecgs": len(table)}
    save_stamped(Model("verdict", values, provenance=provenance), databases, model, synthetic)


def fit_thresholds(table: pd.DataFrame, kept: dict[str, float]) -> dict[str, float]:
    """Part the noisy strips from the rest; then ask for as much confidence as `kept` allows."""
    groups = _groups(table)
    values = _parting_noise(groups)
    highest = min(_highest_confidence(groups[name], values, share) for name, share in kept.items())
    return values | {"confidence": highest}


def _groups(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {
        "resting": table[table["database"] == RESTING],
        "normal": table[table["group"] == "normal"],
        "noisy": table[table["group"] == "noisy"],
    }


def _parting_noise(groups: dict[str, pd.DataFrame]) -> dict[str, float]:
    """Try every combination, for the largest share of sound ECGs less the share of noisy ones."""
    noisy = _passing(groups["noisy"], {})
    levels = [
        np.unique([0, *noisy[feature].quantile(_QUANTILES).dropna().round(_DECIMALS)])
        for feature in _OF_THE_SIGNAL
    ]
    tried = np.array(list(product(*levels)))
    shares = {}
    for name, group in groups.items():
        features = _passing(group, {})[list(_OF_THE_SIGNAL)].to_numpy()
        shares[name] = (features >= tried[:, None]).all(axis=2).sum(axis=1) / max(len(group), 1)
    merit = shares["resting"] + shares["normal"] - _NOISY_COST * shares["noisy"]
    best = tried[np.argmax(merit)]
    return dict(zip(_OF_THE_SIGNAL, best.tolist(), strict=True))


def _highest_confidence(group: pd.DataFrame, values: dict[str, float], share: float) -> float:
    """If too few pass already, return the lowest confidence among those that do."""
    falling = np.sort(_passing(group, values)["confidence"])[::-1]
    enough = falling[: int(np.ceil(share * len(group)))]
    return float(enough.min(initial=1))


def _passing(group: pd.DataFrame, values: dict[str, float]) -> pd.DataFrame:
    # Otherwise flutter's waves would use up the share that may be doubted, and confidence get none.
    is_good = (group["verdict"] == "good") | group["reason"].isin((AFTER_T, BEFORE_QRS, HIDDEN_P))
    for feature, least in values.items():
        is_good &= group[feature] >= least
    return group[is_good]


def _share(group: pd.DataFrame, values: dict[str, float]) -> float:
    return len(_passing(group, values)) / max(len(group), 1)
