"""Fitting `confidence` to the QT errors on unseen patients, and testing it on others again."""

from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import GammaRegressor

from ecgtune.delineators.confidence import SIGNS, ErrorModel, confidence, terms
from ecgtune.io.model_files import Model
from ecgtune.scoring.intervals import paired_intervals
from ecgtune.studies.shipping import save_stamped
from ecgtune.studies.trials.corpus import folds_of, read_corpus
from ecgtune.studies.trials.predictions import Predictions

_KEPT = np.arange(100, 0, -5)
# The fit needs positive errors, and one sample is as close as the reference can be.
_LEAST_ERROR_MS = 4
_RIDGE = 0.3


def benchmark_confidence(
    corpora: list[Path], predictions: list[Path], databases: list[Path], model: Path, curves: Path,
    folds: int, seed: int, synthetic: bool,
) -> None:  # fmt: skip
    weights: dict[str, np.ndarray] = {}
    rows = []
    for path in predictions:
        method, found = path.parent.name, Predictions(path)
        beats = pd.concat([_qt_errors(corpus, found, folds, seed) for corpus in corpora])
        signs, errors = found.columns(SIGNS)[beats["row"]], beats["error"].to_numpy()
        weights |= _fit(signs, errors).arrays(method)
        sureness = np.empty(len(beats))
        for fold in range(1, folds + 1):
            test = beats["fold"].to_numpy() == fold
            sureness[test] = confidence(signs[test], _fit(signs[~test], errors[~test]))
        ranked = beats.assign(confidence=sureness).sort_values(
            "confidence", ascending=False, kind="stable"
        )
        for database, group in (("both", ranked), *ranked.groupby("database")):
            best = np.sort(group["error"])
            for kept, count in zip(_KEPT, _KEPT * len(group) // 100, strict=True):
                rows.append(
                    (method, database, kept, group["error"][:count].mean(), best[:count].mean())
                )
    save_stamped(
        Model("confidence", arrays=weights, provenance={"signs": SIGNS}),
        databases,
        model,
        synthetic,
    )
    pd.DataFrame(
        rows, columns=["method", "database", "kept_pct", "qt_error_ms", "oracle_ms"]
    ).to_csv(curves, index=False)


def _qt_errors(corpus: Path, found: Predictions, folds: int, seed: int) -> pd.DataFrame:
    """Return the absolute error of each measured QT, on single leads."""
    records, rows = read_corpus(corpus), []
    fold_of = folds_of(records, folds, seed)
    for record in records:
        for lead, marks in enumerate(found.marks(record)):
            pairs = paired_intervals(record.marks[lead], marks, record.recording.fs).dropna()
            pairs = pairs[pairs["interval"] == "qt"]
            errors = abs(pairs["found_ms"] - pairs["reference_ms"])
            rows += [
                (corpus.stem, fold_of[record.patient], *beat)
                for beat in zip(found.rows(record, lead)[pairs["beat"]], errors, strict=True)
            ]
    return pd.DataFrame(rows, columns=["database", "fold", "row", "error"])


def _fit(signs: np.ndarray, errors: np.ndarray) -> ErrorModel:
    mean, sd = signs.mean(axis=0), signs.std(axis=0).clip(1e-6)
    rows = terms(signs, mean, sd)
    first, second = np.triu_indices(rows.shape[1])
    regressor = GammaRegressor(alpha=_RIDGE, max_iter=1000)
    regressor.fit(rows[:, first[1:]] * rows[:, second[1:]], errors.clip(_LEAST_ERROR_MS))
    form = np.zeros((rows.shape[1], rows.shape[1]))
    form[first, second] = regressor.intercept_, *regressor.coef_
    return ErrorModel(mean, sd, form)
