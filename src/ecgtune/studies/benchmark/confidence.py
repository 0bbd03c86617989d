"""Fitting `confidence` to the QT errors on unseen patients, and testing it on others again."""

from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import GammaRegressor

from ecgtune.delineators.confidence import FEATURES, ErrorModel, expected_error_ms, terms
from ecgtune.io.model_files import Model
from ecgtune.scoring.intervals import paired_intervals
from ecgtune.studies.cross_validation.corpus import folds_of, read_corpus
from ecgtune.studies.cross_validation.predictions import Predictions
from ecgtune.studies.shipping import save_stamped

_KEPT = np.arange(100, 0, -5)
# The fit needs positive errors, and one sample is as close as the reference can be.
_LEAST_ERROR_MS = 4
_RIDGE = 0.3


def benchmark_confidence(
    corpora: list[Path], predictions: list[Path], test_corpus: Path, test_predictions: list[Path],
    databases: list[Path], model: Path, curves: Path, calibration: Path, folds: int, seed: int,
    synthetic: bool,
) -> None:  # fmt: skip
    """Fit on the `corpora`, testing each fold by the others' fit, and the `test_corpus` by all's."""
    weights: dict[str, np.ndarray] = {}
    judged = []
    for path, test_path in zip(predictions, test_predictions, strict=True):
        method, found = path.parent.name, Predictions(path)
        beats = pd.concat([_qt_errors(corpus, found, folds, seed) for corpus in corpora])
        features, errors = found.columns(FEATURES)[beats["row"]], beats["error"].to_numpy()
        expected = np.empty(len(beats))
        for fold in range(1, folds + 1):
            test = beats["fold"].to_numpy() == fold
            expected[test] = expected_error_ms(features[test], _fit(features[~test], errors[~test]))
        beats = beats.assign(method=method, expected=expected)
        fitted, found = _fit(features, errors), Predictions(test_path)
        weights |= fitted.arrays(method)
        others = _qt_errors(test_corpus, found, folds, seed).assign(method=method, database="rdb")
        others["expected"] = expected_error_ms(found.columns(FEATURES)[others["row"]], fitted)
        judged += [beats.assign(database="both"), beats, others]
    stored = Model("confidence", arrays=weights, provenance={"signs": FEATURES})
    save_stamped(stored, databases, model, synthetic)
    ranked = pd.concat(judged).sort_values("expected", kind="stable")
    groups = ranked.groupby(["method", "database"])[["expected", "error"]]
    groups.apply(_kept).droplevel(-1).to_csv(curves)
    groups.apply(_tenths).droplevel(-1).to_csv(calibration)


def _kept(ranked: pd.DataFrame) -> pd.DataFrame:
    """Return the mean error of the surest beats, and of the best ones, as fewer are kept."""
    errors, counts = ranked["error"].to_numpy(), _KEPT * len(ranked) // 100
    return pd.DataFrame(
        {
            "kept_pct": _KEPT,
            "qt_error_ms": np.cumsum(errors)[counts - 1] / counts,
            "oracle_ms": np.cumsum(np.sort(errors))[counts - 1] / counts,
        }
    )


def _tenths(ranked: pd.DataFrame) -> pd.DataFrame:
    return ranked.groupby(10 * np.arange(len(ranked)) // len(ranked)).mean().add_suffix("_ms")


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


def _fit(features: np.ndarray, errors: np.ndarray) -> ErrorModel:
    mean, sd = features.mean(axis=0), features.std(axis=0).clip(1e-6)
    rows = terms(features, mean, sd)
    first, second = np.triu_indices(rows.shape[1])
    regressor = GammaRegressor(alpha=_RIDGE, max_iter=1000)
    regressor.fit(rows[:, first[1:]] * rows[:, second[1:]], errors.clip(_LEAST_ERROR_MS))
    form = np.zeros((rows.shape[1], rows.shape[1]))
    form[first, second] = regressor.intercept_, *regressor.coef_
    return ErrorModel(mean, sd, form)
