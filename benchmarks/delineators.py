"""CPU time from a raw 15-minute lead to its marks, each contender in a process of its own.

python benchmarks/delineators.py results/data/qtdb --peers prominence=python
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import run, run_peer, show

from ecgtune.datasets.catalogue import record_paths
from ecgtune.io.model_files import SHIPPED, Model
from ecgtune.io.wfdb_records import read_whole
from ecgtune.methods import METHODS

OURS = """
import sys, time, numpy as np, ecgtune
model, seconds = ecgtune.Model.load(sys.argv[1]), []
for signal in np.load(sys.argv[2]):
    began = time.process_time()
    ecgtune.delineate(signal, 250, params=model)
    seconds.append(time.process_time() - began)
np.save(sys.argv[3], seconds)
"""

parser = argparse.ArgumentParser()
parser.add_argument("qtdb", type=Path)
parser.add_argument(
    "--models", nargs="*", default=[SHIPPED / f"{method}.json" for method in METHODS]
)
parser.add_argument("--peers", nargs="*", default=[], metavar="NAME=PYTHON")
arguments = parser.parse_args()

# The first lead only warms up; the rest are spread over the database.
paths = record_paths(arguments.qtdb)
signals = [read_whole(path)[0].signal[:, 0].astype(float) for path in paths[:: len(paths) // 4][:4]]
signals = [signal[: min(map(len, signals))] for signal in signals]
rows = []
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    np.save(folder / "leads.npy", signals)
    for model in arguments.models:
        # The first run may have to compile, which takes memory.
        for _ in range(2):
            usage = run(
                sys.executable, "-c", OURS, model, folder / "leads.npy", folder / "seconds.npy"
            )
        rows.append((Model.load(model).method, np.load(folder / "seconds.npy"), usage))
    for peer, python in (peer.split("=", 1) for peer in arguments.peers):
        rows.append((peer, *run_peer(peer, signals, 250, folder, python)))
show(
    [
        {"method": name, "ms": 1000 * np.median(seconds[1:]), "peak_mb": usage.peak_mb}
        for name, seconds, usage in rows
    ]
)
