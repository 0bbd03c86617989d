"""Small synthetic databases in the layout of the real ones, for the demo."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal as filters
from scipy.ndimage import gaussian_filter1d

from ecgtune.datasets import cinc, rdb
from ecgtune.datasets.catalogue import LUDB_LEADS
from ecgtune.datasets.ludb import is_fibrillating
from ecgtune.datasets.records import write_wfdb
from ecgtune.datasets.sources import SUMS, digest
from ecgtune.datasets.synthetic import random_patient
from ecgtune.io.recording import Annotated, Recording
from ecgtune.io.wfdb.annotations import write_marks
from ecgtune.marks import QRS_ON, T_OFF, WAVES

_TWO_LEADS = ("ECG1", "ECG2")
_NOISE_BANDS_HZ = {"bw": (0.05, 0.7), "em": (0.5, 10), "ma": (5, 80)}
# One beat in this many; and in samples, how early it starts and how much it is blurred.
_ECTOPIC_EVERY = 9
_ECTOPIC_LEAD = 15
_ECTOPIC_BLUR = 7

_Records = Iterator[tuple[Annotated, tuple[str, ...]]]


def synthesize_database(database: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    names = list(_WRITERS[database](folder))
    (folder / "RECORDS").write_text("\n".join(names) + "\n")
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    sums = (f"{digest(file)} {file.relative_to(folder).as_posix()}\n" for file in files)
    (folder / SUMS).write_text("".join(sums))


def _write_wfdb(records: Callable[[], _Records], folder: Path) -> Iterator[str]:
    for record, annotators in records():
        recording = record.recording
        write_wfdb(recording, folder, ["synthetic", *record.notes])
        for lead, annotator in enumerate(annotators):
            path = folder / f"{recording.name}.{annotator}"
            write_marks(path, {0: record.marks[lead]}, recording.fs)
        yield recording.name


def _write_mitdb(folder: Path) -> Iterator[str]:
    """Some beats are made wide, tall and inverted, and labelled ventricular."""
    for k in range(6):
        record = random_patient(f"synthetic{k}", 90, 360, _TWO_LEADS, 100 + k)
        recording = record.recording
        marks = record.marks[0]
        is_ectopic = np.arange(len(marks)) % _ECTOPIC_EVERY == _ECTOPIC_EVERY - 1
        for start, stop in marks[is_ectopic][:, [QRS_ON, T_OFF]].astype(int):
            beat = recording.signal[start - _ECTOPIC_LEAD : stop]
            beat[:] = beat[0] - 2 * gaussian_filter1d(beat - beat[0], _ECTOPIC_BLUR, axis=0)
        write_wfdb(recording, folder, ["synthetic", *record.notes])
        types = {0: np.where(is_ectopic, "V", "N")}
        write_marks(folder / f"{recording.name}.atr", {0: marks}, recording.fs, types=types)
        yield recording.name


def _write_rdb(folder: Path) -> Iterator[str]:
    for part in ("dat_csv", "ann_txt"):
        (folder / part).mkdir()
    for number in range(1, 19):
        record = random_patient("", 10, rdb.RATE, LUDB_LEADS, 400 + number)
        marks = record.marks[0]
        name = f"{'AFIB' if is_fibrillating(record.notes) else 'SR'}{number:04}"
        np.savetxt(folder / "dat_csv" / f"{name}.csv", 1000 * record.recording.signal, "%.0f", ",")
        spans = [
            f"{kind},{onset:.0f},{end:.0f}\n"
            for kind, wave in enumerate(WAVES.values())
            for onset, _, end in marks[:, wave]
            if not np.isnan(onset)
        ]
        for lead in LUDB_LEADS:
            path = folder / "ann_txt" / f"{name}.{lead}.txt"
            path.write_text("".join(["TYPE,START,END\n", *spans]))
        yield name


def _write_cinc(folder: Path) -> Iterator[str]:
    lines = []
    for number in range(1, 19):
        record = random_patient(f"A{number:05}", 20, 300, ("ECG",), 500 + number)
        recording = record.recording
        label = "~" if number % 5 == 0 else "A" if is_fibrillating(record.notes) else "N"
        if label == "~":
            recording.signal[:] += np.random.default_rng(number).normal(
                0, 0.5, recording.signal.shape
            )
        write_wfdb(recording, folder, ["synthetic"])
        lines.append(f"{recording.name},{label}\n")
        yield recording.name
    (folder / cinc.LABELS_FILE).write_text("".join(lines))


def _qtdb() -> _Records:
    for k in range(12):
        yield random_patient(f"synthetic{k}", 40, 250, _TWO_LEADS, k), ("q1c", "atr")


def _ludb() -> _Records:
    for number in range(1, 21):
        yield random_patient(str(number), 10, 500, LUDB_LEADS, 200 + number), LUDB_LEADS


def _nstdb() -> _Records:
    random = np.random.default_rng(0)
    noises = {}
    for name, band in _NOISE_BANDS_HZ.items():
        sections = filters.butter(2, band, "bandpass", fs=360, output="sos")
        noise = filters.sosfilt(sections, random.standard_normal((90 * 360, 2)), axis=0)
        noises[name] = 0.3 * noise / noise.std()
        yield Annotated(Recording(noises[name], 360, ("noise1", "noise2"), name), {}, name), ()
    for label, gain in (("06", 0.7), ("00", 1.4)):
        clean = random_patient(f"synthetic_e{label}", 90, 360, _TWO_LEADS, 300)
        noisy = replace(clean.recording, signal=clean.recording.signal + gain * noises["em"])
        yield replace(clean, recording=noisy), ("atr",)


_WRITERS: dict[str, Callable[[Path], Iterator[str]]] = {
    "qtdb": partial(_write_wfdb, _qtdb),
    "ludb": partial(_write_wfdb, _ludb),
    "nstdb": partial(_write_wfdb, _nstdb),
    "mitdb": _write_mitdb,
    "rdb": _write_rdb,
    "cinc2017": _write_cinc,
}
