"""CPU time of the public functions on an array, beside the fastest peer on the same samples."""

import runpy
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import PEER_RUNNER, ludb_records, show
from threadpoolctl import threadpool_limits

import ecgtune
from ecgtune.datasets.catalogue import record_paths

ECGS = 20
LONG_LEADS = 5
ROUNDS = 12
prominence = runpy.run_path(str(PEER_RUNNER))["prominence"]


def every_lead_by_peer(signal: np.ndarray, fs: int) -> None:
    for lead in signal.T:
        prominence(lead, fs)


def mean_ms(delineate: Callable, signals: list[np.ndarray], fs: int) -> float:
    began = time.process_time()
    for signal in signals:
        delineate(signal, fs)
    return 1000 * (time.process_time() - began) / len(signals)


def read(path: Path) -> np.ndarray:
    return ecgtune.read_recording(path).signal.astype(float)


def every_table(signal: np.ndarray, fs: int) -> list[pd.DataFrame]:
    analysis = ecgtune.analyze(signal, fs)
    return [analysis.beats, analysis.fused, analysis.p_waves, analysis.summary]


def delineators(fuse: bool) -> dict[str, Callable]:
    return {
        name: partial(ecgtune.delineate, method=name, fuse=fuse) for name in ("unet", "wavelet")
    }


def compare(task: str, signals: list[np.ndarray], fs: int, ours: dict[str, Callable]) -> list[dict]:
    methods = {"prominence": every_lead_by_peer} | ours
    # Taking turns spreads a machine's slow seconds over all. The first round only warms up.
    rounds = [
        {name: mean_ms(delineate, signals, fs) for name, delineate in methods.items()}
        for _ in range(1 + ROUNDS)
    ]
    # Other work on a shared machine only ever adds time.
    ms = pd.DataFrame(rounds[1:]).min()
    return [
        {"task": task, "method": name, "ms": own, "speed_over_prominence": ms["prominence"] / own}
        for name, own in ms.items()
    ]


warnings.simplefilter("ignore")
data = Path(sys.argv[1])
ecgs = [read(path) for path in ludb_records(data)[:ECGS]]
long_records = record_paths(data / "qtdb")
spread = long_records[:: len(long_records) // LONG_LEADS][:LONG_LEADS]
long_leads = [read(path)[:, :1] for path in spread]
with threadpool_limits(1):
    summaries = {"summarize": ecgtune.summarize, "analyze, four tables": every_table}
    rows = compare("12 leads, 10 s, fused", ecgs, 500, delineators(fuse=True) | summaries)
    rows += compare("1 lead, 15 min", long_leads, 250, delineators(fuse=False))
show(rows)
