"""Training `adaptive`: its two perceptrons first, then its rhythm's parameters by evolution."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.datasets.splits import patient_folds
from ecgtune.detectors import rhythm
from ecgtune.detectors.adaptive.candidates import find_candidates
from ecgtune.detectors.adaptive.detector import log_odds, rescoring
from ecgtune.io.model_files import Model
from ecgtune.optimize.evolution import Evolution
from ecgtune.scoring.matching import match
from ecgtune.studies.beats.adaptive_clips import read_clips
from ecgtune.training.beats.choosing import LABEL_REACH, PAUSE, fit_perceptron, fit_rhythm

_HIDDEN = {"first": (48, 24), "second": (32, 16)}

Clip = tuple[np.ndarray, np.ndarray]


def adaptive_training(clips: Path, model: Path, fold: str, settings: dict[str, Any]) -> None:
    """Train without the patients of one fold. No patient is in fold 0, whose model ships."""
    every = read_clips(clips)
    folds = patient_folds((clip[0] for clip in every), settings["folds"], settings["seed"])
    training = [(signal, beats) for patient, signal, beats in every if folds[patient] != int(fold)]
    network = _fit_network(
        "first", [find_candidates(s)[:2] for s, _ in training], training, settings
    )
    network |= _fit_network(
        "second", [rescoring(s, network) for s, _ in training], training, settings
    )
    values = _fit_rhythm(
        training[::3], network, Evolution(**settings["evolution"]), settings["seed"]
    )
    patients = sorted(patient for patient, number in folds.items() if number != int(fold))
    provenance = {"noise": "second channel of NSTDB", "patients": patients, "settings": settings}
    Model("adaptive", values, network, provenance).save(model)


def _is_beat(positions: np.ndarray, beats: np.ndarray) -> np.ndarray:
    return match(positions, beats, LABEL_REACH) >= 0


def _fit_network(
    name: str, found: list[tuple], clips: list[Clip], settings: dict[str, Any]
) -> dict[str, np.ndarray]:
    """Fit one perceptron to each clip's candidates, given as positions and features."""
    labels = [_is_beat(at, beats) for (at, _), (_, beats) in zip(found, clips, strict=True)]
    features = np.concatenate([rows for _, rows in found])
    return fit_perceptron(
        name, features, np.concatenate(labels), _HIDDEN[name], settings["epochs"], settings["seed"]
    )


def _fit_rhythm(
    clips: list[Clip], network: dict[str, np.ndarray], evolution: Evolution, seed: int
) -> dict[str, float]:
    starts = np.cumsum([0, *(len(signal) + PAUSE for signal, _ in clips)])
    rated = [rescoring(signal, network) for signal, _ in clips]
    positions = np.concatenate([at + start for (at, _), start in zip(rated, starts, strict=False)])
    beats = np.concatenate([at + start for (_, at), start in zip(clips, starts, strict=False)])
    odds = log_odds(np.concatenate([rows for _, rows in rated]), network, "second")
    choose = partial(rhythm.choose_beats, positions, odds)
    return fit_rhythm(choose, rhythm.SPACE, _is_beat(positions, beats), len(beats), evolution, seed)
