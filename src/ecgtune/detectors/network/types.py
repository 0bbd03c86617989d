"""A beat's type, from the network's view of it, of the beats like it, and of the patient's usual ones."""

from collections.abc import Mapping

import numpy as np

from ecgtune.detectors.network.candidates import DISSIMILARITY, LOG_SIZE, RARITY, Candidates
from ecgtune.detectors.network.inputs import TYPES
from ecgtune.detectors.perceptron import apply_perceptron
from ecgtune.dsp.arrays import median, runs_of
from ecgtune.marks import PACED, SUPRAVENTRICULAR, VENTRICULAR

_SUREST_ODDS = 8


def beat_types(beats: Candidates, arrays: Mapping[str, np.ndarray]) -> np.ndarray:
    is_ventricular = apply_perceptron(ventricular_features(beats), arrays, "types")[:, 0] > 0
    paced = _odds_of(PACED, beats)
    is_paced = paced + _group_means(paced, beats) > 0
    return np.where(is_paced, PACED, np.where(is_ventricular, VENTRICULAR, SUPRAVENTRICULAR))


def ventricular_features(beats: Candidates) -> np.ndarray:
    """Where all of a patient's beats look a little ventricular, most likely none is."""
    odds = _odds_of(VENTRICULAR, beats)
    usual = np.empty_like(odds)
    for rows in runs_of(beats.span):
        usual[rows] = median(odds[rows])
    matching = beats.features[:, [RARITY, DISSIMILARITY]]
    return np.column_stack(
        [odds, _group_means(odds, beats), usual, matching, abs(beats.features[:, LOG_SIZE])]
    )


def _odds_of(beat_type: int, beats: Candidates) -> np.ndarray:
    scores = beats.outputs[:, TYPES]
    others = np.logaddexp(scores[:, beat_type - 1], scores[:, beat_type - 2])
    return (scores[:, beat_type] - others).clip(-_SUREST_ODDS, _SUREST_ODDS)


def _group_means(values: np.ndarray, beats: Candidates) -> np.ndarray:
    """Return the mean over the beats of each one's template. A beat like no other keeps its own value."""
    keys = beats.span * (beats.group.max(initial=0) + 2) + beats.group + 1
    means = np.bincount(keys, values) / np.bincount(keys).clip(1)
    return np.where(beats.group < 0, values, means[keys])
