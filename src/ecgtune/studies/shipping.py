"""The models that ship, stamped with where they came from. `make ship` copies them into the package."""

import shutil
from dataclasses import replace
from pathlib import Path

from ecgtune.datasets.sources import SUMS, digest
from ecgtune.delineators.unet.networks import earlier_file, name_of
from ecgtune.io.model_files import Model
from ecgtune.version import version


def stamp(trained: Path, databases: list[Path], model: Path, synthetic: bool) -> None:
    save_stamped(Model.load(trained), databases, model, synthetic)


def save_stamped(model: Model, databases: list[Path], path: Path, synthetic: bool) -> None:
    origin = {
        "ecgtune": version(),
        "data": "synthetic" if synthetic else "PhysioNet",
        "data_sha256": {folder.name: digest(folder / SUMS) for folder in databases},
    }
    replace(model, provenance=origin | model.provenance).save(path)


def ship(models: Path, package: Path) -> None:
    """Copy the models into the package. It keeps the U-Net that goes, which tuned files name."""
    if (new := models / "unet.json").exists():
        old = package / new.name
        going, coming = (name_of(Model.load(path).arrays["onnx"]) for path in (old, new))
        if going != coming:
            kept = earlier_file(going, package)
            kept.parent.mkdir(exist_ok=True)
            shutil.copyfile(old, kept)
    for path in models.glob("*.json"):
        shutil.copyfile(path, package / path.name)


if __name__ == "__main__":
    ship(Path("results/models").resolve(strict=True), Path("src/ecgtune/models"))
