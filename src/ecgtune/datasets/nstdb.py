"""Real noise from NSTDB (Moody, Muldrow and Mark 1984), added as its `nst` tool adds it."""

from pathlib import Path

import numpy as np
from scipy.stats import trim_mean

from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.records import read_whole
from ecgtune.dsp.resampling import resample

NOISES = ("bw", "ma", "em")
# The stress-test records carry the first channel, so shipped models train on the second only.
TEST_CHANNEL = 0
TRAINING_CHANNEL = 1
_MEASURED = 300
_TRIMMED = 0.05
_CLEAN_START_S = 300
_TURN_S = 120


def read_noises(folder: Path, channel: int, fs: float) -> dict[str, np.ndarray]:
    recordings = {name: read_whole(folder / name)[0] for name in NOISES}
    return {name: resample(r.signal[:, channel], r.fs, fs) for name, r in recordings.items()}


def stress_test_paths(folder: Path) -> list[Path]:
    return [path for path in record_paths(folder) if path.name not in NOISES]


def signal_power(signal: np.ndarray, beats: np.ndarray, fs: float) -> float:
    """Return S: the squared peak-to-peak height of the first 300 of these beats, over 8."""
    reach = round(0.05 * fs)
    windows = (beats[:_MEASURED, None].astype(int) + np.arange(-reach, reach + 1)).clip(
        0, len(signal) - 1
    )
    return float(trim_mean(np.ptp(signal[windows], axis=1), _TRIMMED) ** 2 / 8)


def noise_power(noise: np.ndarray, fs: float) -> float:
    """Return N: the squared trimmed mean of the RMS in each of the first 300 seconds."""
    second = round(fs)
    count = min(len(noise) // second, _MEASURED)
    return float(
        trim_mean(noise[: count * second].reshape(count, second).std(axis=1), _TRIMMED) ** 2
    )


def noise_gain(power: float, noise: np.ndarray, fs: float, snr_db: float) -> float:
    return float(np.sqrt(power / noise_power(noise, fs) / 10 ** (snr_db / 10)))


def excerpt(noise: np.ndarray, size: int, start: int = 0) -> np.ndarray:
    """Return `size` samples from `start`, going back and forth so that no join makes a step."""
    position = (start + np.arange(size)) % (2 * len(noise))
    return noise[np.minimum(position, 2 * len(noise) - 1 - position)]


def in_turns(noise: np.ndarray, size: int, fs: float) -> np.ndarray:
    """Return noise that is silent for 5 minutes, then on and off for 2 in turn, without steps.

    A record shorter than 30 minutes gets the same pattern in proportion.
    """
    seconds = np.arange(size) / fs * max(1800 * fs / size, 1)
    noisy = (seconds >= _CLEAN_START_S) & ((seconds - _CLEAN_START_S) // _TURN_S % 2 == 0)
    return np.cumsum(np.diff(excerpt(noise, size), prepend=noise[0]) * noisy, dtype=float).astype(
        np.float32
    )
