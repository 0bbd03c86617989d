"""Training the default beat detector, once for each half of MIT-BIH."""

from pathlib import Path
from typing import Any

from ecgtune.datasets import mitdb, nstdb
from ecgtune.datasets.catalogue import record_paths
from ecgtune.datasets.numbering import is_held_out
from ecgtune.io.model_files import Model
from ecgtune.marks import FS
from ecgtune.optimize.evolution import Evolution
from ecgtune.runtime import load_network
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.training.augmentation.beat_parts import parts_in
from ecgtune.training.augmentation.strips import of_beat_labels, of_wave_marks
from ecgtune.training.beats.clips import Clips
from ecgtune.training.beats.rescoring import fit_choosing, fit_types


def train_network(
    mitdb_folder: Path, nstdb_folder: Path, corpora: list[Path], network: Path, half: str,
    first_half: list[str], left_out: list[str], steps: int, seed: int,
) -> None:  # fmt: skip
    """Train on one half of MIT-BIH, and on the patients of the `corpora` that are not held out."""
    from ecgtune.training.beats.network import fit_network

    names = [path.name for path in record_paths(mitdb_folder) if path.name not in left_out]
    records = [name for name in names if (name in first_half) == (half == "first")]
    graph = fit_network(_clips(mitdb_folder, nstdb_folder, corpora, records, seed), steps, seed)
    provenance = {
        "mitdb_records": records,
        "noise": "second channel of NSTDB",
        "steps": steps,
        "seed": seed,
    }
    Model("network", arrays={"onnx": graph}, provenance=provenance).save(network)


def train_detector(
    mitdb_folder: Path, nstdb_folder: Path, corpora: list[Path], network: Path, other_network: Path,
    model: Path, clips: int, evolution: dict[str, Any],
) -> None:  # fmt: skip
    """Complete a network. The other half's has not seen this half's records, so it teaches the types."""
    own, other = Model.load(network), Model.load(other_network)
    records, seed = own.provenance["mitdb_records"], own.provenance["seed"]
    # Another seed gives clips that the network did not train on.
    source = _clips(mitdb_folder, nstdb_folder, corpora, records, seed + 1)
    values, arrays = fit_choosing(
        load_network(own.arrays["onnx"]), source, clips, Evolution(**evolution), seed
    )
    arrays |= fit_types(load_network(other.arrays["onnx"]), source.long)
    Model("network", values, own.arrays | arrays, own.provenance).save(model)


def _clips(
    mitdb_folder: Path, nstdb_folder: Path, corpora: list[Path], records: list[str], seed: int
) -> Clips:
    long = [of_beat_labels(mitdb.read_record(mitdb_folder / name)) for name in records]
    resting = [r for corpus in corpora for r in read_corpus(corpus) if not is_held_out(r.patient)]
    short = [strip for strip in map(of_wave_marks, resting) if strip]
    parts = [own for record in resting for own in parts_in(record)]
    noises = nstdb.read_noises(nstdb_folder, nstdb.TRAINING_CHANNEL, FS)
    return Clips(long, short, parts, list(noises.values()), seed)
