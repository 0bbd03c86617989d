"""The whole command on recordings of a day and of two weeks, made by repeating a real record.

Numbers after the data folder choose among `CASES`, from zero. The longest needs 2.5 GB of disk.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import ECGTUNE, ludb_records, run, run_peer, show

from ecgtune.datasets.records import read_whole
from ecgtune.io.recording import Recording

THREADS = "2"
COUNTS_PER_MV = 1000
# Command, leads, hours, method, and whether the compiled kernels are already cached.
CASES = [
    ("delineate", 2, 24, "unet", "first"),
    ("delineate", 2, 24, "unet", "later"),
    ("delineate", 2, 24, "wavelet", "later"),
    ("delineate", 12, 24, "unet", "later"),
    ("delineate", 2, 14 * 24, "unet", "later"),
    ("report", 2, 24, "unet", "later"),
]
OUTPUTS = {"delineate": "beats.csv", "report": "report.html"}


def hour_of(source: Recording) -> np.ndarray:
    return np.resize(source.signal, (round(3600 * source.fs), len(source.leads)))


def write_repeated(source: Recording, hours: int, record: Path) -> None:
    """Write a WFDB record an hour at a time."""
    counts = np.rint(COUNTS_PER_MV * hour_of(source)).astype("<i2")
    with record.with_suffix(".dat").open("wb") as file:
        for _ in range(hours):
            counts.tofile(file)
    first = f"{record.name} {len(source.leads)} {source.fs:g} {hours * len(counts)}\n"
    leads = (
        f"{record.name}.dat 16 {COUNTS_PER_MV}/mV 16 0 0 0 0 {lead}\n" for lead in source.leads
    )
    record.with_suffix(".hea").write_text(first + "".join(leads))


data = Path(sys.argv[1])
sources = {2: read_whole(data / "mitdb" / "100")[0], 12: read_whole(ludb_records(data)[0])[0]}
rows = []
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    # The cache starts empty, so the first run compiles as a new install does.
    variables = {"OMP_NUM_THREADS": THREADS, "NUMBA_CACHE_DIR": str(folder / "cache")}
    for task, leads, hours, method, call in [CASES[int(k)] for k in sys.argv[2:]] or CASES:
        source = sources[leads]
        command = (*ECGTUNE, task, folder / "holter", "-o", folder / OUTPUTS[task])
        command += ("--method", method)
        if call == "later":
            # Each method has kernels of its own to compile.
            write_repeated(source, 1, folder / "holter")
            run(*command, **variables)
        by_lead, _ = run_peer("prominence", [hour_of(source)[:, 0]] * 3, source.fs, folder)
        write_repeated(source, hours, folder / "holter")
        usage = run(*command, **variables)
        about = {"command": task, "method": method, "leads": leads, "hours": hours, "call": call}
        ratio = by_lead.min() * hours * leads / usage.cpu_s
        rows.append({**about, **usage._asdict(), "speed_over_prominence": ratio})
show(rows)
