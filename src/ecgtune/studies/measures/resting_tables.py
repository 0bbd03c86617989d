"""How closely the resting measures agree with physicians, with GE's program and with LUDB's classes."""

from pathlib import Path

import pandas as pd

from ecgtune.scoring.tally import CLOSE_MS
from ecgtune.studies.files import write_tables

# By unit: what counts as agreement. Waves of the QRS are too short for the intervals' limit.
_LIMITS = {"mv": (0.05, "mV"), "deg": (15, "°"), "ms": (CLOSE_MS, "ms"), "bpm": (2, "bpm")}
_SHORT_MS = dict.fromkeys(("q_ms", "r_ms"), (6, "ms"))
_AGREEMENT = (
    "within", "references", "not measured", "mean error", "SD", "within, %", "in every lead, %",
)  # fmt: skip
# Each class's usual range. LUDB does not state the limits that its cardiologists used.
_AXIS_CLASSES = {
    "left axis deviation": (-180, 0),
    "horizontal": (0, 30),
    "normal": (30, 70),
    "vertical": (70, 90),
    "right axis deviation": (90, 180),
}


def resting_tables(
    rows: Path, axes: Path, machine: list[Path], tables: list[Path], synthetic: bool
) -> None:
    """`machine` holds the file of GE's figures, if there is one."""
    table = pd.read_csv(rows)
    made = {
        "resting": _agreement(table, ["measure", "read_on"]),
        "machine": _against_machine(table, machine),
        "axis_classes": _by_class(pd.read_csv(axes)),
    }
    write_tables(made, tables, synthetic)


def _agreement(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A value that the reference has and we lack counts as a disagreement."""
    rows = []
    for names, own in table.dropna(subset="reference").groupby(keys, sort=False):
        measure = str(names[0])
        limit, unit = _SHORT_MS.get(measure) or _LIMITS[measure.rpartition("_")[2]]
        errors = own["ours"] - own["reference"]
        if measure.endswith("_deg"):
            errors = (errors + 180) % 360 - 180
        is_close = errors.abs().round(6) <= limit
        by_ecg = is_close.groupby(own["recording"]).all()
        decimals = 3 if unit == "mV" else 1
        spread = (round(errors.mean(), decimals), round(errors.std(), decimals))
        in_every_lead = round(100 * by_ecg.mean(), 1) if len(by_ecg) < len(own) else None
        counts = (len(own), errors.isna().sum())
        shares = (round(100 * is_close.mean(), 1), in_every_lead)
        rows.append((*names, f"{limit} {unit}", *counts, *spread, *shares))
    return pd.DataFrame(rows, columns=[*(key.replace("_", " ") for key in keys), *_AGREEMENT])


def _against_machine(table: pd.DataFrame, files: list[Path]) -> pd.DataFrame:
    ours = table.drop(columns="reference")
    pairs = table.iloc[:0]
    if files:
        theirs = pd.read_csv(files[0]).melt("recording", var_name="measure", value_name="reference")
        pairs = theirs.merge(ours, on=["recording", "measure"])
    return _agreement(pairs, ["measure"]).drop(columns=_AGREEMENT[-1])


def _by_class(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    margin = _LIMITS["deg"][0]
    for name, (low, high) in _AXIS_CLASSES.items():
        axes = table.loc[table["class"] == name, "qrs_axis_deg"].astype(float)
        rows.append(
            {
                "class": name,
                "range, °": f"{low} to {high}",
                "ECGs": len(axes),
                "median axis, °": axes.median(),
                "in the range, %": 100 * axes.between(low, high).mean(),
                f"within {margin}° of it, %": 100
                * axes.between(low - margin, high + margin).mean(),
            }
        )
    return pd.DataFrame(rows).round(1)
