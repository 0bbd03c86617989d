"""CPU time from a raw 15-minute lead to its marks, each method in a process of its own.

python performance/delineators.py results/data/qtdb --peers prominence=python
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import run, run_peer, show

from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.records import read_whole
from ecgtune.io.model_files import SHIPPED, Model
from ecgtune.methods import METHODS

# In each round the first lead only warms up. The figures are medians over the others.
ROUNDS = 3
LEADS = 4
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

paths = record_paths(arguments.qtdb)
spread = [paths[k * len(paths) // (ROUNDS * LEADS)] for k in range(ROUNDS * LEADS)]
signals = [read_whole(path)[0].signal[:, 0].astype(float) for path in spread]
signals = [signal[: min(map(len, signals))] for signal in signals]
rows = []
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    # Taking turns spreads a machine's slow minutes over all the methods.
    for turn in range(ROUNDS):
        leads = signals[turn::ROUNDS]
        np.save(folder / "leads.npy", leads)
        timed = []
        for model in arguments.models:
            usage = run(sys.executable, "-c", OURS, model, folder / "leads.npy", folder / "s.npy")
            timed.append((Model.load(model).method, np.load(folder / "s.npy"), usage))
        for peer, python in (peer.split("=", 1) for peer in arguments.peers):
            timed.append((peer, *run_peer(peer, leads, 250, folder, python)))
        rows += [
            {"method": method, "ms": 1000 * lead, "peak_mb": usage.peak_mb}
            for method, seconds, usage in timed
            for lead in seconds[1:]
        ]
show(pd.DataFrame(rows).groupby("method", sort=False, as_index=False).median().to_dict("records"))
