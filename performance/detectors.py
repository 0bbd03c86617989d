"""CPU time to find the beats in the first lead of every MIT-BIH record, beside SleepECG and NeuroKit2."""

import sys
import time
from functools import partial
from pathlib import Path

from measure import show
from threadpoolctl import threadpool_limits

import ecgtune
from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.records import read_whole
from ecgtune.detectors.registry import DETECTORS
from ecgtune.studies.peers.detectors import neurokit2, sleepecg

signals = [
    read_whole(path)[0].signal[:, 0].astype(float)
    for path in record_paths(Path(sys.argv[1], "mitdb"))
]
detectors = {"sleepecg": sleepecg, "neurokit2": neurokit2} | {
    name: partial(ecgtune.detect_beats, detector=name) for name in DETECTORS
}
seconds = dict.fromkeys(detectors, float("inf"))
with threadpool_limits(1):
    for _ in range(3):
        for name, detect in detectors.items():
            began = time.process_time()
            for signal in signals:
                detect(signal, 360)
            seconds[name] = min(seconds[name], time.process_time() - began)
show(
    [
        {
            "detector": name,
            "cpu_s": s,
            **{f"speed_over_{peer}": seconds[peer] / s for peer in ("sleepecg", "neurokit2")},
        }
        for name, s in seconds.items()
    ]
)
