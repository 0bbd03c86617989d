"""`find_p_waves` on held-out sinus rhythm, as it is and with every other QRS and T cut out."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.stages import Settings
from ecgtune.errors import EcgtuneWarning
from ecgtune.io.model_files import Model
from ecgtune.io.read import as_recording
from ecgtune.io.recording import Annotated
from ecgtune.marks import P_OFF, P_ON, QRS_ON, T_OFF
from ecgtune.scoring.matching import MATCH_MS, match
from ecgtune.studies.cross_validation.synthetic import resting_leads
from ecgtune.training.augmentation.av_block import chord


def benchmark_blocks(corpus: Path, model: Path, scores: Path) -> None:
    network = Model.load(model)
    rows = [row for record in resting_leads(corpus) for row in _counts(record, network)]
    columns = ["case", "beats", "P waves not conducted", "found", "false"]
    pd.DataFrame(rows, columns=columns).groupby("case", sort=False).sum().to_csv(scores)


def _counts(record: Annotated, model: Model) -> Iterator[tuple[str, int, int, int, int]]:
    marks, fs = record.marks[0], record.recording.fs
    whole = marks[~np.isnan(marks[:, [P_ON, P_OFF, QRS_ON, T_OFF]]).any(axis=1)]
    for case, dropped in (("sinus rhythm", whole[:0]), ("2:1 block, synthetic", whole[1::2])):
        signal = record.recording.signal[:, 0].copy()
        for start, stop in dropped[:, [QRS_ON, T_OFF]].astype(int):
            signal[start : stop + 1] = chord(signal[start : stop + 1])
        with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
            arrays = Delineation(as_recording(signal, fs), Settings(model))
        lone = arrays.lone_p_waves[0][:, 1]
        true = dropped[:, [P_ON, P_OFF]].mean(axis=1)
        found = int((match(true, lone, MATCH_MS * fs / 1000) >= 0).sum())
        yield case, len(marks) - len(dropped), len(dropped), found, len(lone) - found
