"""One detector's counts, as rows of `table`, `case`, `hits` and `total`."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from ecgtune.datasets import ludb, mitdb, nstdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.numbering import is_held_out
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Annotated
from ecgtune.marks import FS, R_PEAK, UNUSABLE_QUALITY, VENTRICULAR
from ecgtune.scoring.beats import count_matches
from ecgtune.scoring.matching import MATCH_MS, match, take
from ecgtune.studies.beats import cases
from ecgtune.studies.beats.detectors import Detected, RawDetector, raw_detector
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.training.augmentation.strips import AT, of_beat_labels, of_wave_marks

Row = tuple[str, str, float, float]

_LEADS = ("first leads", "second leads")
_KINDS = {
    "normal": "N",
    "bundle-branch block": "LRB",
    "other supraventricular": "AaJSejn",
    "ventricular": "VE",
    "fusion": "F",
    "paced": "/f",
}
_RHYTHMS = {
    "(N": "sinus rhythm",
    "(AFIB": "atrial fibrillation",
    "(AFL": "atrial flutter",
    "(SVTA": "supraventricular tachycardia",
    "(B": "ventricular bigeminy",
    "(VT": "ventricular tachycardia",
    "(VFL": "ventricular flutter",
    "(BII": "second-degree block",
    "(P": "paced rhythm",
}
_STEADY_S = 60
_CLOSE_MS, _CLOSE_RMSSD = 20, 0.1


def score_detector(
    mitdb_folder: Path, nstdb_folder: Path, corpora: list[Path], models: list[Path], counts: Path,
    detector: str, first_half: list[str], seed: int,
) -> None:  # fmt: skip
    """`models` are the network's, the shipped one first; other detectors have none."""
    detect = raw_detector(detector, [Model.load(path) for path in models])
    rows: list[Row] = []
    unseen = []
    for path in record_paths(mitdb_folder):
        record = mitdb.read_record(path)
        half = "first half" if path.name in first_half else "second half"
        rows += _long_record(record, path, half, detect)
        unseen += [] if path.name in first_half else [of_beat_labels(record)]
    for record in map(mitdb.read_record, nstdb.stress_test_paths(nstdb_folder)):
        found = detect(record.signal[:, 0], record.fs, record.name)
        rows.append(("f1", "NSTDB", *_f1(record.beats, found.at, record.fs)))
    resting = [r for corpus in corpora for r in read_corpus(corpus) if is_held_out(r.patient)]
    rows += (row for record in resting for row in _r_timing(record, detect))
    random = np.random.default_rng(seed)
    rows += _hard_cases(resting, cases.ventricular_donors(unseen), detect, random)
    motion = nstdb.read_noises(nstdb_folder, nstdb.TEST_CHANNEL, FS)["em"]
    for case, signal in cases.without_an_ecg(motion, random):
        found = detect(signal, FS, case)
        sqi = np.ones(len(found.at)) if found.sqi is None else found.sqi
        rows.append(
            ("hard_cases", case, bool(not len(sqi) or np.median(sqi) <= UNUSABLE_QUALITY), 1)
        )
    table = pd.DataFrame(rows, columns=["table", "case", "hits", "total"]).astype({"hits": float})
    table.groupby(["table", "case"], sort=False).sum().assign(detector=detector).to_csv(counts)


def _f1(reference: np.ndarray, found: np.ndarray, fs: float) -> tuple[float, float]:
    return 2 * count_matches(reference, found, fs).true, len(reference) + len(found)


def _long_record(
    record: mitdb.BeatRecord, path: Path, half: str, detect: RawDetector
) -> Iterator[Row]:
    with_flutter = np.sort(np.append(record.beats, record.flutter_waves))
    for signal, leads in zip(record.signal.T, _LEADS, strict=True):
        found = detect(signal, record.fs, record.name)
        counts = _f1(record.beats, found.at, record.fs)
        yield "f1", f"MIT-BIH, {leads}", *counts
        yield (
            "f1",
            f"MIT-BIH, {leads}, flutter waves as beats",
            *_f1(with_flutter, found.at, record.fs),
        )
        yield "f1", f"MIT-BIH, {leads}, {half}", *counts
        pairs = match(record.beats, found.at, MATCH_MS * record.fs / 1000)
        if found.types is not None:
            for case in (leads, f"{leads}, {half}"):
                yield from _typing(record, found, pairs, case)
        if leads == _LEADS[0]:
            for kind, symbols in _KINDS.items():
                own = np.isin(record.symbols, list(symbols))
                yield "kinds", kind, (pairs[own] >= 0).sum(), own.sum()
            yield from _by_rhythm(path, with_flutter, found.at, record.fs)
            yield from _rmssd(record, found.at)


def _typing(
    record: mitdb.BeatRecord, found: Detected, pairs: np.ndarray, case: str
) -> Iterator[Row]:
    """Fusion beats and ventricular flutter count neither way. A false beat typed V counts against."""
    assert found.types is not None
    is_true = record.types == VENTRICULAR
    is_called = np.append(found.types, -1) == VENTRICULAR
    hits = (is_true & is_called[pairs]).sum()
    is_called[pairs[record.types == mitdb.UNTYPED]] = False
    fluttering = np.searchsorted(record.flutter.ravel(), found.at) % 2 == 1
    yield "ventricular found", case, (pairs[is_true] >= 0).sum(), is_true.sum()
    yield "ventricular sensitivity", case, hits, is_true.sum()
    yield "ventricular predictivity", case, hits, (is_called[:-1] & ~fluttering).sum()


def _by_rhythm(path: Path, reference: np.ndarray, found: np.ndarray, fs: float) -> Iterator[Row]:
    labels = wfdb.rdann(str(path), "atr")
    changes = np.flatnonzero(np.array(labels.symbol) == "+")
    names = np.array(["(N", *(labels.aux_note[k].strip("\0") for k in changes)])
    true, reported = (
        names[np.searchsorted(labels.sample[changes], at)] for at in (reference, found)
    )
    matched = match(reference, found, MATCH_MS * fs / 1000)
    for label, rhythm in _RHYTHMS.items():
        hits = 2 * (matched[true == label] >= 0).sum()
        missed = (matched[true == label] < 0).sum()
        false = (np.delete(reported, matched[matched >= 0]) == label).sum()
        yield "rhythms", rhythm, hits, hits + missed + false


def _rmssd(record: mitdb.BeatRecord, found: np.ndarray) -> Iterator[Row]:
    """Judge each minute of normal beats alone."""
    minutes, found_minutes = (at // (_STEADY_S * record.fs) for at in (record.beats, found))
    for minute in np.unique(minutes):
        true, own = record.beats[minutes == minute], found[found_minutes == minute]
        if len(true) > _STEADY_S / 2 and (record.symbols[minutes == minute] == "N").all():
            ratio = np.sqrt((np.diff(own, 2) ** 2).sum() / (np.diff(true, 2) ** 2).sum())
            yield (
                "timing",
                "MIT-BIH, minutes with RMSSD within 10%",
                abs(ratio - 1) <= _CLOSE_RMSSD,
                1,
            )


def _r_timing(record: Annotated, detect: RawDetector) -> Iterator[Row]:
    recording = record.recording
    for k, marks in record.marks.items():
        if len(true := marks[~np.isnan(marks[:, R_PEAK]), R_PEAK]):
            found = detect(recording.signal[:, k], recording.fs, recording.name).at
            paired = take(found, match(true, found, MATCH_MS * recording.fs / 1000))
            close = abs(paired - true) * 1000 / recording.fs <= _CLOSE_MS
            yield "timing", "LUDB, R peaks within 20 ms", close.sum(), len(true)


def _hard_cases(
    records: list[Annotated], donors: list, detect: RawDetector, random: np.random.Generator
) -> Iterator[Row]:
    """A patient is right with no beat missed and none false."""
    sinus = (r for r in records if ludb.is_plain_sinus(r.notes) or r.notes[0].startswith("sinus"))
    for k, strip in enumerate(filter(None, map(of_wave_marks, sinus))):
        for case, synthetic in cases.hard_cases(strip, donors[k % len(donors)], random).items():
            counts = count_matches(
                synthetic.beats[:, AT], detect(synthetic.signal, FS, case).at, FS
            )
            yield "hard_cases", case, counts.false + counts.missed == 0, 1
