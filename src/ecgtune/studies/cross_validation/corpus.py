"""The annotated recordings that every method sees, each in one file that loads quickly."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgtune.datasets import cinc, ludb, nstdb, qtdb, rdb
from ecgtune.datasets.numbering import is_held_out
from ecgtune.datasets.splits import patient_folds
from ecgtune.errors import EcgtuneError
from ecgtune.io.array_files import Entry, read_entries, write_entries
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import beat_positions

_FILE_KIND = "a corpus"
_MARGIN_S = 15
# These are large enough to be split once. The others are split into folds.
_SPLIT_ONCE = ("rdb", "cinc2017")
_NOISY_LEADS = ("i", "ii", "v2")
_READERS: dict[str, Callable[[Path], Iterable[Annotated]]] = {
    "qtdb": lambda source: map(_cut, qtdb.read(source)),
    "ludb": ludb.read,
    "sealed": lambda source: ludb.read(source, True),
    "rdb": rdb.read,
    "cinc2017": cinc.read,
}


def trial_corpus(source: Path, corpus: Path, database: str) -> None:
    """Write one of `_READERS`. QTDB is cut to its annotated stretch and a margin."""
    if not (records := list(_READERS[database](source))):
        raise EcgtuneError(
            f"{source} has none of the {database} records; list a full copy first in `sources`"
        )
    write_corpus(records, corpus)


def trial_test_corpus(whole: Path, corpus: Path) -> None:
    """Write the records that no model trains on."""
    write_corpus((record for record in read_corpus(whole) if is_held_out(record.patient)), corpus)


def trial_noisy_corpus(clean: Path, nstdb_folder: Path, corpus: Path, snrs_db: list[float]) -> None:
    """Write three leads of each LUDB record at each SNR, the three test noises taking turns."""
    records = read_corpus(clean)
    noises = list(
        nstdb.read_noises(nstdb_folder, nstdb.TEST_CHANNEL, records[0].recording.fs).values()
    )
    write_corpus(
        (_noisy(record, noises, k, snr) for snr in snrs_db for k, record in enumerate(records)),
        corpus,
    )


def read_corpus(path: Path) -> list[Annotated]:
    return [
        Annotated(
            Recording(entry["signal"], entry["fs"], tuple(entry["leads"]), entry["name"]),
            dict(enumerate(np.split(entry["marks"], np.cumsum(entry["beats"])[:-1]))),
            entry["patient"],
            entry["notes"],
        )
        for entry in read_entries(path, _FILE_KIND)
    ]


def folds_of(records: Iterable[Annotated], folds: int, seed: int) -> dict[str, int]:
    return patient_folds((record.patient for record in records), folds, seed)


def training_records(corpus: Path, left_out: str, folds: int, seed: int) -> list[Annotated]:
    """Return the records outside the fold `left_out`, or those that are not held out."""
    records = read_corpus(corpus)
    if corpus.stem in _SPLIT_ONCE:
        return [record for record in records if not is_held_out(record.patient)]
    fold_of = folds_of(records, folds, seed)
    return [record for record in records if str(fold_of[record.patient]) != left_out]


def snr_of(name: str) -> float:
    """Return the SNR in a noisy record's name, or infinity."""
    return float(name.partition("@")[2] or "inf")


def _cut(record: Annotated) -> Annotated:
    marks, margin = record.marks[0], round(_MARGIN_S * record.recording.fs)
    start = max(int(np.nanmin(marks)) - margin, 0)
    signal = record.recording.signal[start : int(np.nanmax(marks)) + margin]
    notes = [f"start {start}"]
    return Annotated(
        replace(record.recording, signal=signal),
        dict.fromkeys(record.marks, marks - start),
        record.patient,
        notes,
    )


def start_of(record: Annotated) -> int:
    """Return where a QTDB record was cut."""
    return int(record.notes[0].split()[1])


def _noisy(record: Annotated, noises: list[np.ndarray], turn: int, snr_db: float) -> Annotated:
    recording, signals, marks = record.recording, [], {}
    for k, lead in enumerate(map(recording.leads.index, _NOISY_LEADS)):
        signal, noise = recording.signal[:, lead], noises[(turn + k) % len(noises)]
        marks[k] = record.marks[lead]
        power = (
            nstdb.signal_power(signal, beat_positions(marks[k]), recording.fs)
            if len(marks[k])
            else 0
        )
        gain = nstdb.noise_gain(power, noise, recording.fs, snr_db)
        signals.append(signal + gain * nstdb.excerpt(noise, len(signal), turn * len(signal)))
    noisy = Recording(
        np.column_stack(signals), recording.fs, _NOISY_LEADS, f"{recording.name}@{snr_db}"
    )
    return replace(record, recording=noisy, marks=marks)


def write_corpus(records: Iterable[Annotated], path: Path) -> None:
    write_entries(path, _FILE_KIND, map(_entry, records))


def _entry(record: Annotated) -> Entry:
    marks = list(record.marks.values())
    return {
        "name": record.recording.name,
        "fs": record.recording.fs,
        "leads": record.recording.leads,
        "signal": np.asfortranarray(record.recording.signal, np.float32),
        "patient": record.patient,
        "notes": record.notes,
        "marks": np.vstack(marks),
        "beats": [*map(len, marks)],
    }
