"""The paper's training set: the first lead of every MIT-BIH record, with each of three noises."""

import functools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ecgtune.datasets import mitdb, nstdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors.wavelet import Pairs, find_pairs
from ecgtune.dsp.resampling import resample
from ecgtune.io.array_files import read_entries, write_entries
from ecgtune.marks import FS

_FILE_KIND = "a noisy set"
# A record's candidate beats, and its reference beats at the working rate.
Prepared = tuple[Pairs, np.ndarray]


def hernando_noisy_set(
    mitdb_folder: Path, nstdb_folder: Path, noisy_set: Path, snrs_db: list[float]
) -> None:
    """Write what the detector needs of each noisy record. The SNRs go to the records in turn."""
    entries = []
    read_noises = functools.cache(
        functools.partial(nstdb.read_noises, nstdb_folder, nstdb.TEST_CHANNEL)
    )
    for k, path in enumerate(record_paths(mitdb_folder)):
        record = mitdb.read_record(path)
        for turn, noise in enumerate(read_noises(record.fs).values(), k):
            signal = contaminated(record, noise, snrs_db[turn % len(snrs_db)])
            pairs, reference = prepared(signal, record)
            entries.append({**pairs._asdict(), "reference": reference})
    write_entries(noisy_set, _FILE_KIND, entries)


def contaminated(record: mitdb.BeatRecord, noise: np.ndarray, snr_db: float) -> np.ndarray:
    """Return the first lead with noise on and off, as in NSTDB's own records."""
    return record.signal[:, 0] + gain_for(record, noise, snr_db) * nstdb.in_turns(
        noise, len(record.signal), record.fs
    )


def gain_for(record: mitdb.BeatRecord, noise: np.ndarray, snr_db: float) -> float:
    power = nstdb.signal_power(record.signal[:, 0], record.normal_beats, record.fs)
    return nstdb.noise_gain(power, noise, record.fs, snr_db)


def prepared(signal: np.ndarray, record: mitdb.BeatRecord) -> Prepared:
    return find_pairs(resample(signal, record.fs)), record.beats * (FS / record.fs)


def read_noisy_set(path: Path) -> Iterator[Prepared]:
    for entry in read_entries(path, _FILE_KIND):
        yield Pairs(entry["pairs"], entry["energy"]), entry["reference"]
