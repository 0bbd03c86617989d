import numpy as np
import pandas as pd

from ecgtune.io.model_files import shipped
from ecgtune.measures.verdict import FEATURE_REASONS
from ecgtune.studies.summary.measuring import RESTING
from ecgtune.studies.summary.thresholds import fit_thresholds


def test_thresholds_shut_out_noise_and_keep_the_share_asked_for(random):
    groups = np.repeat(["sinus rhythm", "normal", "noisy"], 100)
    table = pd.DataFrame({name: random.uniform(0.5, 1, 300) for name in FEATURE_REASONS})
    table = table.assign(group=groups, verdict="good", reason="")
    table["database"] = [RESTING] * 100 + [""] * 200
    table.loc[groups == "noisy", "quality"] = random.choice([0.1, 0.2, 0.3, 0.3, 0.45], 100)
    values = fit_thresholds(table, {"resting": 0.8, "normal": 0.5})
    good = (table[list(values)] >= pd.Series(values)).all(axis=1).groupby(groups).sum()
    assert good["sinus rhythm"] == 80 and good["noisy"] < 25
    assert values["clean_share"] == 0


def test_the_shipped_thresholds_were_fitted_on_real_ecgs():
    model = shipped("verdict")
    assert set(model.values) == set(FEATURE_REASONS) and model.provenance["data"] != "synthetic"
    assert set(model.provenance["data_sha256"]) == {"rdb", "cinc2017"}
