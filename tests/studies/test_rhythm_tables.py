import numpy as np
import pandas as pd

from ecgtune.studies.measures.rhythm_tables import _shares, _variability


def test_a_missing_figure_is_a_miss_and_fibrillating_records_give_no_variability():
    ours = [24.9, 114, 120, np.nan, 30, 30]
    annotated = [20, 100, 100, 50, np.nan, 200]
    columns = {"fibrillation_pct": [0, 6, 0, 0, 0, np.nan]}
    columns["reference_fibrillation_pct"] = [0, 0, 0, 0, 0, 30]
    for name in ("sdnn_ms", "rmssd_ms"):
        columns |= {name: ours, f"reference_{name}": annotated, f"strict_{name}": annotated}
    records = pd.DataFrame(columns)
    assert _variability(records)[["records", "%"]].to_numpy().tolist() == [[4, 50]] * 4
    assert _shares(records)["mean absolute error, points"].tolist() == [6, 30, 1.2]
