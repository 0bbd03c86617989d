"""The wavelet method's named presets."""

from pathlib import Path

import pandas as pd

from ecgtune.io.model_files import Model
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.dumont.published import TABLE_II
from ecgtune.studies.shipping import save_stamped


def dumont_presets(
    searches: list[Path], database: Path, paper: Path, table2: Path, synthetic: bool
) -> None:
    """Keep the mean over the splits, as the paper does when it needs one set of parameters."""
    found = [read_json(path) for path in searches]
    values = pd.DataFrame([search["values"] for search in found]).mean().to_dict()
    provenance = {
        "experiment": searches[0].parent.parent.name,
        "mean_of_splits": len(found),
        "seeds": [s["seed"] for s in found],
    }
    save_stamped(Model("wavelet", values, provenance=provenance), [database], paper, synthetic)
    Model("wavelet", TABLE_II, provenance={"source": "Table II of Dumont et al. (2010)"}).save(
        table2
    )
