"""Each beat detector as the comparison calls it: from a raw lead to what the user would get."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.finding import find_beats
from ecgtune.dsp.cleaning import clean
from ecgtune.io.model_files import Model
from ecgtune.studies.peers.detectors import PEER_DETECTORS


class Detected(NamedTuple):
    """R peaks at the input's rate. Only the network gives types and `sqi`."""

    at: np.ndarray
    types: np.ndarray | None = None
    sqi: np.ndarray | None = None


# From a lead, its rate and its record's name.
RawDetector = Callable[[np.ndarray, float, str], Detected]


def raw_detector(name: str, models: list[Model]) -> RawDetector:
    """The network uses the first of the `models` that has not trained on the record."""

    def peer(signal: np.ndarray, fs: float, record: str) -> Detected:
        # To its user, a peer's crash is no beats.
        try:
            with warnings.catch_warnings(action="ignore"):
                return Detected(np.asarray(PEER_DETECTORS[name](signal, fs), float))
        except (ValueError, IndexError):
            return Detected(np.zeros(0))

    def ours(signal: np.ndarray, fs: float, record: str) -> Detected:
        lead = clean(signal, fs)
        unseen = [model for model in models if record not in model.provenance["mitdb_records"]]
        found = find_beats(lead, name, rate=False, model=unseen[0] if models else None)
        at = np.rint(lead.to_input(found.r_peaks))
        return Detected(at, found.types, found.sqi) if models else Detected(at)

    return peer if name in PEER_DETECTORS else ours
