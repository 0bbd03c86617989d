"""One split of the Dumont study, EA1 then EA2, beside the fastest peer's pass over as many beats."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from measure import run, run_peer, show

from ecgtune.datasets import qtdb
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont.cohort import dumont_cohort
from ecgtune.studies.papers.dumont.splits import dumont_splits
from ecgtune.training.training_set import TrainingSet

SPLIT = """
import json, sys
from pathlib import Path
from ecgtune.studies.papers.dumont.ea1 import dumont_ea1
from ecgtune.studies.papers.dumont.ea2 import dumont_ea2
names = ("cohort.npz", "splits.csv", "ea1.json", "ea2.json")
cohort, splits, first, second = (Path(sys.argv[1], name) for name in names)
dumont_ea1(cohort, splits, first, json.loads(sys.argv[2]), "1")
dumont_ea2(cohort, splits, first, second, json.loads(sys.argv[3]), "1")
"""

study = yaml.safe_load((Path(__file__).parents[1] / "config/config.yaml").read_text())["dumont"]
paper = {
    "seed": study["seed"],
    "guards": {},
    "verify": True,
    "reading": "printed",
    "bias_floor_ms": 0,
}
stages = [json.dumps(paper | {"evolution": study[stage]}) for stage in ("ea1", "ea2")]
database = Path(sys.argv[1], "qtdb")
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    dumont_cohort(database, folder / "cohort.npz")
    dumont_splits(folder / "cohort.npz", folder / "splits.csv", 1, study["seed"])
    usage = min(run(sys.executable, "-c", SPLIT, folder, *stages) for _ in range(2))
    passes = read_json(folder / "ea1.json")["history"][-1]["evaluations"]
    beats = passes * len(TrainingSet.load(folder / "cohort.npz").beats) * 2 / 3
    seconds, _ = run_peer(
        "prominence", [next(qtdb.read(database)).recording.signal[:, 0]] * 3, 250, folder
    )
    peer_s = seconds.min() / len(np.load(folder / "marks.npz")["0:250"]) * beats
show(
    [
        {
            "task": "EA1 and EA2 of one split",
            **usage._asdict(),
            "us_per_beat": 1e6 * usage.cpu_s / beats,
            "speed_over_prominence": peer_s / usage.cpu_s,
        }
    ]
)
