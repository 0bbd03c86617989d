"""How soon the command answers on a ten-second 12-lead ECG, beside the fastest peer's whole process."""

import sys
import tempfile
from pathlib import Path

from measure import ECGTUNE, Usage, ludb_records, run, run_peer, show

from ecgtune.datasets.records import read_whole

REPEATS = 3

record = ludb_records(Path(sys.argv[1]))[0]
with tempfile.TemporaryDirectory() as folder:

    def command(*words: object) -> Usage:
        # The cache starts empty, so the first run compiles as a new install does.
        return run(*ECGTUNE, *words, NUMBA_CACHE_DIR=folder)

    def usual(*words: object) -> Usage:
        return sorted(command(*words) for _ in range(REPEATS))[REPEATS // 2]

    leads = list(read_whole(record)[0].signal.T)
    peer = min(run_peer("prominence", leads, 500, Path(folder))[1] for _ in range(REPEATS))
    usages = {
        "--help": usual("--help"),
        "delineate, first call": command("delineate", record),
        "delineate, 12 leads": usual("delineate", record),
        "delineate, 12 leads, wavelet": usual("delineate", record, "--method", "wavelet"),
    }
show(
    [
        {"command": name, **usage._asdict(), "speed_over_prominence": peer.wall_s / usage.wall_s}
        for name, usage in usages.items()
    ]
)
