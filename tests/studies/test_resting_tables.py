import numpy as np
import pandas as pd

from ecgtune.studies.measures.resting_tables import resting_tables


def test_agreement_wraps_angles_and_counts_what_is_missing(tmp_path):
    rows = [
        ("a", "r_mv", 1.04, 1),
        ("a", "r_mv", 1, 1),
        ("b", "r_mv", np.nan, 1),
        ("b", "r_mv", 1, 1),
    ]
    rows += [("a", "t_axis_deg", 175, -178), ("b", "t_axis_deg", 0, np.nan)]
    table = pd.DataFrame(rows, columns=["recording", "measure", "ours", "reference"])
    table.assign(read_on="median beat").to_csv(tmp_path / "rows.csv", index=False)
    (tmp_path / "axes.csv").write_text("class,qrs_axis_deg\nnormal,50\nnormal,80\n")
    (tmp_path / "ge.csv").write_text("recording,t_axis_deg\na,185\nb,20\nother,0\n")
    tables = [tmp_path / f"{name}.csv" for name in ("resting", "machine", "axis_classes")]
    resting_tables(
        tmp_path / "rows.csv", tmp_path / "axes.csv", [tmp_path / "ge.csv"], tables, False
    )
    resting, machine, classes = (pd.read_csv(path, index_col=0) for path in tables)
    assert resting.loc["r_mv", ["not measured", "within, %", "in every lead, %"]].tolist() == [
        1,
        75,
        50,
    ]
    assert resting.loc["t_axis_deg", ["references", "mean error"]].tolist() == [1, -7]
    assert machine.loc["t_axis_deg", ["references", "within, %"]].tolist() == [2, 50]
    assert classes.loc["normal"].tolist() == ["30 to 70", 2, 65, 50, 100]
