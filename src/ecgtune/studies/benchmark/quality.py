"""What `quality` says of added noise, of hand-held strips, and of rhythms that are only abnormal."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from ecgtune.io.recording import Annotated
from ecgtune.marks import BOUNDARIES, beat_positions
from ecgtune.scoring.boundaries import boundary_f1, count_boundaries
from ecgtune.scoring.tally import pair_beats
from ecgtune.studies.benchmark.scoring import F1_MS
from ecgtune.studies.cross_validation.corpus import read_corpus, snr_of
from ecgtune.studies.cross_validation.predictions import Predictions

_GOOD = 0.8
_READABLE = ("normal", "fibrillation")


def benchmark_quality(
    ludb: Path, noisy: Path, rdb: Path, strips: Path, folds: Path, noise: Path, held_out: Path,
    by_noise: Path, by_label: Path,
) -> None:  # fmt: skip
    """`folds`, `noise` and `held_out` are one method's predictions in those settings."""
    levels = defaultdict(list)
    for record in read_corpus(noisy):
        levels[f"{snr_of(record.recording.name):g} dB"].append(record)
    noisy_marks, unseen = Predictions(noise), Predictions(held_out)
    rows = [{"noise": "none", **_good_beats(read_corpus(ludb), Predictions(folds))}]
    rows += [{"noise": name, **_good_beats(own, noisy_marks)} for name, own in levels.items()]
    pd.DataFrame(rows).to_csv(by_noise, index=False)
    hand_held = _medians(read_corpus(strips), unseen)
    tables = [
        _by_label(_medians(read_corpus(rdb), unseen), "RDB"),
        _by_label(hand_held, "hand-held").assign(
            **{"AUC against normal and fibrillation": lambda t: _auc(hand_held, t["label"])}
        ),
    ]
    pd.concat(tables).to_csv(by_label, index=False)


def _good_beats(records: list[Annotated], found: Predictions) -> dict[str, float]:
    """A false beat of good quality counts against the F1; a true one of poor quality is left out."""
    quality = found.columns(["quality"])[:, 0]
    counts = np.zeros((len(BOUNDARIES), 3))
    kept = annotated = 0
    for record in records:
        fs = record.recording.fs
        for lead, marks in enumerate(found.marks(record)):
            reference, good = record.marks[lead], marks[quality[found.rows(record, lead)] >= _GOOD]
            judged = reference[pair_beats(reference, beat_positions(good), fs) >= 0]
            true, false, _ = count_boundaries(reference, good, fs, F1_MS).T
            missed = ((~np.isnan(judged[:, BOUNDARIES])).sum(axis=0) - true).clip(0)
            counts += np.column_stack([true, false, missed])
            kept += len(judged)
            annotated += len(reference)
    return {
        f"beats of quality {_GOOD} or more, %": 100 * kept / annotated,
        "their number": kept,
        "their boundary F1": 100 * boundary_f1(counts).mean(),
    }


def _medians(records: list[Annotated], found: Predictions) -> pd.DataFrame:
    """Return each record's label and its beats' median quality, which is 0 without beats."""
    quality = found.columns(["quality"])[:, 0]
    rows = []
    for record in records:
        own = np.concatenate([quality[found.rows(record, lead)] for lead in record.marks])
        rows.append((record.notes[0], np.median(own) if len(own) else 0))
    return pd.DataFrame(rows, columns=["label", "quality"])


def _by_label(medians: pd.DataFrame, database: str) -> pd.DataFrame:
    groups = medians.groupby("label")["quality"]
    table = pd.DataFrame({"records": groups.size(), "median quality": groups.median()})
    return table.reset_index().assign(database=database)[["database", "label", *table]]


def _auc(medians: pd.DataFrame, labels: pd.Series) -> pd.Series:
    judged = medians[medians["label"].isin([*_READABLE, "noisy"])]
    auc = roc_auc_score(judged["label"] != "noisy", judged["quality"])
    return labels.map({"noisy": f"{auc:.3f}"})
