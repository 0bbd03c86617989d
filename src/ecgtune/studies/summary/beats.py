"""How right the flags `premature` and `paced` are, and the RR intervals at a low sampling rate."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.analysis.fused import FusedBeats
from ecgtune.datasets import ludb, mitdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.dsp.resampling import resample
from ecgtune.io.read import as_recording
from ecgtune.io.recording import Recording
from ecgtune.marks import SUPRAVENTRICULAR
from ecgtune.scoring.beats import Counts
from ecgtune.scoring.matching import MATCH_MS, match
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.files import write_tables
from ecgtune.studies.summary.measuring import delineation_of, held_out

_PREMATURE, _PACED = "premature and N, against A, a, J and S", "paced, against / and f"
_STRAP_FS = 130
_LOW_RMSSD_MS = 15
_CLOSE_RMSSD = 0.1


def summary_beats(
    mitdb_folder: Path, rdb: Path, ludb_corpus: Path, tables: list[Path], first_half: list[str],
    synthetic: bool,
) -> None:  # fmt: skip
    paths = [path for path in record_paths(mitdb_folder) if path.name not in first_half]
    counts = [row for path in paths for row in _flag_counts(mitdb.read_record(path))]
    made = {
        "flags": _flag_scores(pd.DataFrame(counts, columns=["flag", *Counts._fields])),
        "pacing": _pacing(rdb, ludb_corpus),
        "rmssd": _rmssd_errors(rdb),
    }
    write_tables(made, tables, synthetic)


def _flag_counts(record: mitdb.BeatRecord) -> Iterator[tuple]:
    beats = delineation_of(as_recording(record.signal, record.fs)).fused
    pairs = match(beats.positions, record.beats, MATCH_MS * record.fs / 1000)
    for name, flags, symbols in (
        (_PREMATURE, beats.premature & (beats.types == SUPRAVENTRICULAR), "AaJS"),
        (_PACED, beats.paced, "/f"),
    ):
        is_labelled = np.isin(record.symbols, list(symbols))
        true = np.append(is_labelled, False)[pairs[flags]].sum()
        yield name, true, flags.sum() - true, is_labelled.sum() - true


def _flag_scores(counts: pd.DataFrame) -> pd.DataFrame:
    """One patient has most of the premature beats, so the others are also scored alone."""
    rows = []
    for flag, own in counts.groupby("flag", sort=False):
        others = own.drop(index=(own["true"] + own["missed"]).idxmax())
        for name, records in (("all", own), ("all but the one with most", others)):
            total = Counts(*records[list(Counts._fields)].sum())
            rows.append(
                {
                    "flag": flag,
                    "records": name,
                    "labelled beats": int(total.true + total.missed),
                    "sensitivity, %": 100 * total.sensitivity,
                    "predictivity, %": 100 * total.predictivity,
                    "F1, %": 100 * total.f1,
                }
            )
    return pd.DataFrame(rows).round(1)


def _pacing(rdb: Path, ludb_corpus: Path) -> pd.DataFrame:
    groups = {
        "LUDB, paced (seen in training)": [
            record for record in read_corpus(ludb_corpus) if ludb.is_paced(record.notes)
        ],
        "RDB, held out, none labelled paced": list(held_out(rdb)),
    }
    rows = [
        (name, len(own), sum(delineation_of(r.recording).fused.paced.any() for r in own))
        for name, own in groups.items()
    ]
    return pd.DataFrame(rows, columns=["12-lead ECGs", "count", "with a paced beat"])


def _rmssd_errors(rdb: Path) -> pd.DataFrame:
    """Compare lead II of the sinus ECGs at a chest strap's rate with the same at its own."""
    rows = []
    for record in held_out(rdb):
        if "sinus" not in record.notes[0]:
            continue
        lead = as_recording(record.recording, leads="ii")
        own, slow = (delineation_of(one).fused for one in (lead, _at_strap_rate(lead)))
        true = _rmssd_ms(own, own.r_times)
        group = f"{'under' if true < _LOW_RMSSD_MS else 'at least'} {_LOW_RMSSD_MS} ms"
        for timing, r_peaks in (
            ("between samples", slow.r_times),
            ("whole samples", slow.positions),
        ):
            rows.append((group, timing, _rmssd_ms(slow, r_peaks) / true - 1))
    table = pd.DataFrame(rows, columns=["RMSSD", f"R peaks at {_STRAP_FS} Hz", "error"])
    errors = table.groupby(list(table)[:2])["error"]
    columns = {
        "ECGs": errors.size(),
        "median error, %": 100 * errors.median(),
        f"within {_CLOSE_RMSSD:.0%}, %": 100
        * errors.agg(lambda e: (e.abs() <= _CLOSE_RMSSD).mean()),
    }
    return pd.DataFrame(columns).round(1).reset_index()


def _at_strap_rate(lead: Recording) -> Recording:
    signal = resample(lead.signal[:, 0], lead.fs, _STRAP_FS)
    return replace(lead, signal=signal[:, None], fs=_STRAP_FS)


def _rmssd_ms(beats: FusedBeats, r_peaks: np.ndarray) -> float:
    """The first and the last beat may be cut off, so they are left out."""
    steps = np.diff(r_peaks[1:-1], 2) * 1000 / beats.fs
    return float(np.sqrt(np.mean(steps**2))) if len(steps) else np.nan
