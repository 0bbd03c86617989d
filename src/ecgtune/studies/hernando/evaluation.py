"""Default against tuned parameters, on the public stand-ins for the paper's stress tests."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ecgtune.datasets import mitdb, nstdb, qtdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.detectors.wavelet import DEFAULTS, SPACE
from ecgtune.studies.files import read_json
from ecgtune.studies.hernando.noisy_set import gain_for, prepared
from ecgtune.studies.hernando.search import CRITERIA, criteria

# The first lead's noise gains in 118e06 and 119e06.
_KNOWN_GAINS = {"118": 1.48, "119": 1.28}


def hernando_evaluate(
    qtdb_folder: Path,
    mitdb_folder: Path,
    nstdb_folder: Path,
    search: Path,
    records: Path,
    gains: Path,
) -> None:
    found, rows = read_json(search), []
    population = SPACE.records(
        {name: [DEFAULTS[name], found["best"][name]] for name in SPACE.names}
    )
    for source, shared, path in _stand_ins(qtdb_folder, nstdb_folder):
        record = mitdb.read_record(path)
        both = criteria(prepared(record.signal[:, 0], record), population)
        for parameters, values in zip(("default", "tuned"), both, strict=True):
            row = {
                "source": source,
                "shares with training": shared,
                "record": record.name,
                "parameters": parameters,
            }
            rows.append(
                row
                | dict(zip(CRITERIA, values, strict=True))
                | {"cost": (values / found["norms"]).sum()}
            )
    pd.DataFrame(rows).to_csv(records, index=False)

    checks = []
    for path in record_paths(mitdb_folder):
        if path.name in _KNOWN_GAINS:
            record = mitdb.read_record(path)
            noise = nstdb.read_noises(nstdb_folder, nstdb.TEST_CHANNEL, record.fs)["em"]
            checks.append((f"{path.name}e06", _KNOWN_GAINS[path.name], gain_for(record, noise, 6)))
    pd.DataFrame(checks, columns=["record", "known", "ours"]).to_csv(gains, index=False)


def _stand_ins(qtdb_folder: Path, nstdb_folder: Path) -> Iterator[tuple[str, str, Path]]:
    for path in record_paths(qtdb_folder):
        if path.name in qtdb.ST_CHANGE_RECORDS:
            yield "ST Change", "nothing", path
    for path in nstdb.stress_test_paths(nstdb_folder):
        yield "NSTDB", "patient and noise", path
