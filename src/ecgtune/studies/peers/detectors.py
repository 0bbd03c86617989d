"""Beat detectors, each with its default settings. They are named like their packages."""

from collections.abc import Callable

import numpy as np


def sleepecg(signal: np.ndarray, fs: float) -> np.ndarray:
    from sleepecg import detect_heartbeats

    return detect_heartbeats(np.asarray(signal, float), fs)


def neurokit2(signal: np.ndarray, fs: float) -> np.ndarray:
    from neurokit2 import ecg_clean, ecg_findpeaks

    return np.asarray(ecg_findpeaks(ecg_clean(np.asarray(signal, float), fs), fs)["ECG_R_Peaks"])


def wfdb(signal: np.ndarray, fs: float) -> np.ndarray:
    from wfdb.processing import xqrs_detect

    return xqrs_detect(np.asarray(signal, float), fs, verbose=False)


PEER_DETECTORS: dict[str, Callable[[np.ndarray, float], np.ndarray]] = {
    peer.__name__: peer for peer in (sleepecg, neurokit2, wfdb)
}
