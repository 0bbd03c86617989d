"""The tables of how well events and variability agree with the annotators."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from ecgtune.studies.files import write_tables

_CLOSE_SHARE, _CLOSE_MS = 0.15, 5
_CLOSE_POINTS = 5
_REFERENCES = {"reference": "all normal ones", "strict": "the uninterrupted ones"}
_EVENTS = {"pause": "pauses", "ventricular_run": "ventricular runs"}
_MEASURES = {"fibrillation_pct": "fibrillation, %", "sdnn_ms": "SDNN, ms", "rmssd_ms": "RMSSD, ms"}


def rhythm_tables(strips: Path, holters: Path, tables: list[Path], synthetic: bool) -> None:
    records = pd.read_csv(holters, dtype={"record": str})
    made = {
        "fibrillation_strips": _strips(pd.read_csv(strips)),
        "fibrillation_share": _shares(records),
        "variability": _variability(records),
        "events": _events(records),
        "holter_records": _each_record(records),
    }
    write_tables(made, tables, synthetic)


def _strips(strips: pd.DataFrame) -> pd.DataFrame:
    is_flagged = (strips["fibrillation_pct"] > 0).groupby([strips["database"], strips["group"]])
    table = {
        "ECGs": is_flagged.size(),
        "with an episode": is_flagged.sum(),
        "%": (100 * is_flagged.mean()).round(1),
    }
    return pd.DataFrame(table).rename_axis(["database", "label"]).reset_index()


def _shares(records: pd.DataFrame) -> pd.DataFrame:
    reference = records["reference_fibrillation_pct"]
    errors = (records["fibrillation_pct"].fillna(0) - reference).abs()
    groups = {
        "all": errors,
        "with fibrillation": errors[reference > 0],
        "without": errors[reference == 0],
    }
    return pd.DataFrame(
        {
            "MIT-BIH records": name,
            "count": len(own),
            "mean absolute error, points": np.round(own.mean(), 1),
            "largest, points": np.round(own.max(), 1),
            f"within {_CLOSE_POINTS} points": (own <= _CLOSE_POINTS).sum(),
        }
        for name, own in groups.items()
    )


def _variability(records: pd.DataFrame) -> pd.DataFrame:
    """A record that gets no figure, though the annotators' beats give one, counts as a miss."""
    rows = []
    for (source, intervals), name in product(_REFERENCES.items(), ("SDNN", "RMSSD")):
        column = f"{name.lower()}_ms"
        reference = records[f"{source}_{column}"][records["reference_fibrillation_pct"] == 0]
        reference = reference.dropna()
        errors = (records[column][reference.index] - reference).abs()
        is_close = errors <= np.maximum(_CLOSE_SHARE * reference, _CLOSE_MS)
        row = {
            "measure": name,
            "annotated intervals": intervals,
            "records": len(reference),
            f"within {_CLOSE_SHARE:.0%} or {_CLOSE_MS} ms": is_close.sum(),
            "%": np.round(100 * is_close.mean(), 1),
            "median absolute error, ms": np.round(errors.median(), 1),
        }
        rows.append(row)
    return pd.DataFrame(rows)


def _events(records: pd.DataFrame) -> pd.DataFrame:
    counts = {
        "annotated": "annotated",
        "of those, found": "found",
        "listed": "listed",
        "of those, annotated": "true",
    }
    return pd.DataFrame(
        {"event": name} | {title: records[f"{kind}_{own}"].sum() for title, own in counts.items()}
        for kind, name in _EVENTS.items()
    )


def _each_record(records: pd.DataFrame) -> pd.DataFrame:
    columns = {"record": records["record"]}
    for column, name in _MEASURES.items():
        columns[name] = records[column].round(1)
        columns[f"annotated {name}"] = records[f"reference_{column}"].round(1)
    for kind, name in _EVENTS.items():
        columns[name] = records[f"{kind}_listed"]
        columns[f"annotated {name}"] = records[f"{kind}_annotated"]
    return pd.DataFrame(columns)
