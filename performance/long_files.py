"""Reading two-lead Holter files, made by repeating a MIT-BIH record: whole, and their last minute."""

import struct
import sys
import tempfile
from pathlib import Path

import edfio
import numpy as np
from measure import run, show

from ecgtune.datasets.records import read_whole

FS = 360
COUNTS_PER_MV = 200
READ = "import sys, ecgtune; ecgtune.read_recording(sys.argv[1], start=float(sys.argv[2]))"


def write_ishne(counts: np.ndarray, path: Path) -> None:
    header = bytearray(b"ISHNE1.0".ljust(522, b"\0"))
    struct.pack_into("<I", header, 14, len(counts))
    struct.pack_into("<3h", header, 156, 2, 6, 15)  # two leads, II and V5
    struct.pack_into("<2h", header, 206, *[10**6 // COUNTS_PER_MV] * 2)
    struct.pack_into("<H", header, 272, FS)
    path.write_bytes(header + counts.tobytes())


def write_edf(counts: np.ndarray, path: Path) -> None:
    signals = [edfio.EdfSignal.from_digital(lead.copy(), FS, label="ECG") for lead in counts.T]
    edfio.Edf(signals).write(path)


signal = read_whole(Path(sys.argv[1], "mitdb", "100"))[0].signal
half_hour = np.rint(COUNTS_PER_MV * signal[: 1800 * FS]).astype("<i2")
rows = []
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "holter")
    for name, write in (("ISHNE", write_ishne), ("EDF", write_edf)):
        # Half an hour shows what starting costs.
        for hours in (0.5, 6, 24):
            write(np.tile(half_hour, (round(2 * hours), 1)), path)
            whole = run(sys.executable, "-c", READ, path, 0)
            minute = run(sys.executable, "-c", READ, path, 3600 * hours - 60)
            rows.append({
                "format": name, "hours": hours, "cpu_s": whole.cpu_s, "peak_mb": whole.peak_mb,
                "minute_cpu_s": minute.cpu_s, "minute_peak_mb": minute.peak_mb,
            })  # fmt: skip
show(rows)
