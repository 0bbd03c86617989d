"""Peer delineators, each in a process of its own."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.cross_validation.predictions import write_predictions


def peer_marking(
    corpora: list[Path], runner: Path, predictions: Path, peer: str, python: str
) -> None:
    leads = {
        (record.recording.name, k): (signal, record.recording.fs)
        for corpus in corpora
        for record in read_corpus(corpus)
        for k, signal in enumerate(record.recording.signal.T)
    }
    signals: dict = {f"{name}/{k}:{fs:.0f}": signal for (name, k), (signal, fs) in leads.items()}
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "signals.npz"), Path(folder, "marks.npz")
        np.savez(source, **signals)
        subprocess.run([python, runner, peer, source, target], check=True)
        with np.load(target) as marks:
            write_predictions(
                ((*lead, marks[key]) for lead, key in zip(leads, signals, strict=True)), predictions
            )
