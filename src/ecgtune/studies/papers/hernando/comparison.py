"""The shipped detector beside the others, on patients and noise that it has not seen."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets import mitdb, nstdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors import pan_tompkins, wavelet
from ecgtune.detectors.adaptive import detector as adaptive
from ecgtune.detectors.registry import Detector, beats_outside_gaps
from ecgtune.dsp.cleaning import clean
from ecgtune.io.model_files import Model
from ecgtune.scoring.beats import count_by_ec57, count_matches
from ecgtune.scoring.matching import offsets_within
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.hernando.noisy_set import contaminated
from ecgtune.studies.peers.detectors import PEER_DETECTORS

_CLIP_S = 10

# From a raw lead, its rate and its patient to beats.
Finder = Callable[[np.ndarray, float, str], np.ndarray]


def hernando_comparison(
    mitdb_folder: Path, nstdb_folder: Path, models: list[Path], search: Path, counts: Path,
    detector: str, snrs_db: list[float], stressed: list[str],
) -> None:  # fmt: skip
    """Count one detector's hits. `models` start with the one that ships."""
    find, rows = _finder(detector, models, search), []
    for condition, record, signal in _trials(mitdb_folder, nstdb_folder, snrs_db, stressed):
        patient = mitdb.patient_of(record.name)
        if condition["set"] == "MIT-BIH, 10 s clips":
            if detector in PEER_DETECTORS:
                continue
            size = round(_CLIP_S * record.fs)
            found = np.concatenate(
                [
                    find(signal[k : k + size], record.fs, patient) + k
                    for k in range(0, len(signal), size)
                ]
            )
        else:
            found = find(signal, record.fs, patient)
        offsets = (
            offsets_within(record.beats.astype(float), found.astype(np.int64), 0.075 * record.fs)
            * 1000
            / record.fs
        )
        row = {
            "detector": detector,
            **condition,
            "record": record.name,
            "offset_ms": np.median(offsets) if len(offsets) else np.nan,
        }
        for rule, counted in (
            ("whole", count_matches(record.beats, found, record.fs)),
            ("EC57", count_by_ec57(record.beats, found, record.fs, record.flutter)),
        ):
            rows.append(row | {"rule": rule} | counted._asdict())
    pd.DataFrame(rows).to_csv(counts, index=False)


def _trials(
    mitdb_folder: Path, nstdb_folder: Path, snrs_db: list[float], stressed: list[str]
) -> Iterator[tuple[dict, mitdb.BeatRecord, np.ndarray]]:
    for path in record_paths(mitdb_folder):
        record = mitdb.read_record(path)
        yield {"set": "MIT-BIH"}, record, record.signal[:, 0]
        yield {"set": "MIT-BIH, 10 s clips"}, record, record.signal[:, 0]
        if path.name in stressed:
            for name, noise in nstdb.read_noises(
                nstdb_folder, nstdb.TEST_CHANNEL, record.fs
            ).items():
                for snr in snrs_db:
                    yield (
                        {"set": "added", "noise": name, "snr_db": snr},
                        record,
                        contaminated(record, noise, snr),
                    )
    for path in nstdb.stress_test_paths(nstdb_folder):
        record = mitdb.read_record(path)
        yield {"set": "NSTDB"}, record, record.signal[:, 0]


def _finder(name: str, models: list[Path], search: Path) -> Finder:
    if name in PEER_DETECTORS:
        return lambda signal, fs, patient: PEER_DETECTORS[name](signal, fs)
    loaded, tuned = [Model.load(path) for path in models], read_json(search)["best"]

    def detector_for(patient: str) -> Detector:
        unseen = next(model for model in loaded if patient not in model.provenance["patients"])
        detectors: dict[str, Detector] = {
            "adaptive": partial(adaptive.detect, model=unseen),
            "pan_tompkins": pan_tompkins.detect,
            "wavelet": wavelet.detect,
            "wavelet_tuned": partial(wavelet.detect, values=tuned),
        }
        return detectors[name]

    def find(signal: np.ndarray, fs: float, patient: str) -> np.ndarray:
        lead = clean(signal, fs)
        return np.rint(lead.to_input(beats_outside_gaps(lead, detector_for(patient))))

    return find
