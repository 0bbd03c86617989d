"""Records with beat labels: MIT-BIH (Moody and Mark 2001), and NSTDB's noisy copies of two."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from ecgtune.datasets.records import read_whole
from ecgtune.io.wfdb.annotations import read_beats
from ecgtune.marks import PACED, SUPRAVENTRICULAR, VENTRICULAR

_SAME_PATIENT = {"202": "201"}
_FEWEST_NORMAL = 20
_NORMAL = "NLRBAaJSejn"
# A fusion of a ventricular and a normal beat (F) is of neither type.
_TYPES = {
    **dict.fromkeys(_NORMAL, SUPRAVENTRICULAR),
    **dict.fromkeys("VE", VENTRICULAR),
    **dict.fromkeys("/f", PACED),
}
UNTYPED = -1


@dataclass(frozen=True)
class BeatRecord:
    """`signal` is samples × leads; `flutter` has a row for each episode of ventricular flutter."""

    name: str
    signal: np.ndarray
    fs: float
    beats: np.ndarray
    symbols: np.ndarray
    flutter: np.ndarray
    flutter_waves: np.ndarray

    @property
    def types(self) -> np.ndarray:
        return np.array([_TYPES.get(symbol, UNTYPED) for symbol in self.symbols], int)

    @property
    def normal_beats(self) -> np.ndarray:
        """The beats that are not ventricular, by which `nst` measures a signal; all, if too few."""
        normal = self.beats[np.isin(self.symbols, list(_NORMAL))]
        return normal if len(normal) >= _FEWEST_NORMAL else self.beats


def read_record(path: Path) -> BeatRecord:
    recording, _ = read_whole(path)
    labels = wfdb.rdann(str(path), "atr")
    edges = labels.sample[np.isin(labels.symbol, ["[", "]"])]
    flutter = np.append(edges, [len(recording.signal)] * (len(edges) % 2)).reshape(-1, 2)
    waves = labels.sample[np.isin(labels.symbol, ["!"])]
    return BeatRecord(path.name, recording.signal, recording.fs, *read_beats(path), flutter, waves)


def patient_of(name: str) -> str:
    return _SAME_PATIENT.get(name, name)
