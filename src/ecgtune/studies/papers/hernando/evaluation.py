"""Default against tuned parameters, on the public substitutes for the paper's stress tests."""

import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.datasets import mitdb, nstdb, qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors.wavelet import DEFAULTS, SPACE, choose_beats
from ecgtune.marks import FS
from ecgtune.scoring.beats import count_matches
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.hernando.noisy_set import Prepared, contaminated, gain_for, prepared
from ecgtune.studies.papers.hernando.search import CRITERIA, WINDOW_MS, criteria

# The first lead's noise gains in 118e06 and 119e06.
_KNOWN_GAINS = {"118": 1.48, "119": 1.28}

log = logging.getLogger(__name__)


def hernando_evaluate(
    qtdb_folder: Path,
    mitdb_folder: Path,
    nstdb_folder: Path,
    search: Path,
    records: Path,
    added_noise: Path,
    gains: Path,
    snrs_db: list[float],
) -> None:
    found = read_json(search)
    rows, noisy_rows = [], []
    for source, shared, path in _substitutes(qtdb_folder, nstdb_folder):
        record = mitdb.read_record(path)
        lead = prepared(record.signal[:, 0], record)
        about = {
            "source": source,
            "shares with training": shared,
            "patient": path.name.partition("e")[0] if path.name[0].isdigit() else path.name,
            "record": record.name,
            "in_window_pct": _in_window_pct(lead),
        }
        log.info(
            "%s: %.0f%% of the beats found lie in the window", path.name, about["in_window_pct"]
        )
        rows += [about | row for row in _scores(lead, found)]
        if source == "ST Change":
            noisy_rows += [
                about | row for row in _scores_in_noise(record, nstdb_folder, snrs_db, found)
            ]
    pd.DataFrame(rows).to_csv(records, index=False)
    pd.DataFrame(noisy_rows, columns=[*rows[0], "noise", "snr_db"]).to_csv(added_noise, index=False)
    _noise_gains(mitdb_folder, nstdb_folder).to_csv(gains, index=False)


def _substitutes(qtdb_folder: Path, nstdb_folder: Path) -> Iterator[tuple[str, str, Path]]:
    for path in record_paths(qtdb_folder):
        if path.name in qtdb.ST_CHANGE_RECORDS:
            yield "ST Change", "nothing", path
    for path in nstdb.stress_test_paths(nstdb_folder):
        yield "NSTDB", "patient and noise", path


def _scores(lead: Prepared, found: dict) -> Iterator[dict]:
    for parameters, values in (("default", DEFAULTS), ("tuned", found["best"])):
        (scores,) = criteria(lead, SPACE.records(values))
        cost = (scores / found["norms"]).sum()
        yield {"parameters": parameters, **dict(zip(CRITERIA, scores, strict=True)), "cost": cost}


def _scores_in_noise(
    record: mitdb.BeatRecord, nstdb_folder: Path, snrs_db: list[float], found: dict
) -> Iterator[dict]:
    """Hernando's search saw the first noise channel, so here the test takes the second."""
    for name, noise in nstdb.read_noises(nstdb_folder, nstdb.TRAINING_CHANNEL, record.fs).items():
        for snr in snrs_db:
            lead = prepared(contaminated(record, noise, snr), record)
            yield from (row | {"noise": name, "snr_db": snr} for row in _scores(lead, found))


def _in_window_pct(lead: Prepared) -> float:
    """Of the beats that the default parameters find, return the share that the paper's window counts."""
    pairs, reference = lead
    beats = choose_beats(pairs, SPACE.records(DEFAULTS)[0])
    counted = count_matches(reference, beats, FS, WINDOW_MS).true
    return 100 * counted / np.maximum(count_matches(reference, beats, FS).true, 1)


def _noise_gains(mitdb_folder: Path, nstdb_folder: Path) -> pd.DataFrame:
    rows = []
    for path in record_paths(mitdb_folder):
        if path.name in _KNOWN_GAINS:
            record = mitdb.read_record(path)
            noise = nstdb.read_noises(nstdb_folder, nstdb.TEST_CHANNEL, record.fs)["em"]
            rows.append((f"{path.name}e06", _KNOWN_GAINS[path.name], gain_for(record, noise, 6)))
    return pd.DataFrame(rows, columns=["record", "known", "ours"])
