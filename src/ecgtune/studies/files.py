"""The studies' tables, as CSV and as Markdown."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

SYNTHETIC_LABEL = "SYNTHETIC DATA: shows that the workflow runs, and nothing about real ECGs"


def write_tables(
    tables: Mapping[str, pd.DataFrame], paths: Iterable[Path], synthetic: bool
) -> None:
    """Write each path, CSV or Markdown, from the table named like its stem."""
    for path in paths:
        table = tables[path.stem]
        if path.suffix == ".csv":
            labelled = table.assign(data="synthetic") if synthetic else table
            labelled.to_csv(path, index=False, float_format="%.6g")
        else:
            heading = f"**{SYNTHETIC_LABEL}**\n\n" if synthetic else ""
            path.write_text(f"{heading}{markdown(table)}\n", encoding="utf-8")


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """Return every cell as text, with numbers rounded for the eye."""

    def cell(value: object) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, float):
            return f"{value:.3g}" if abs(value) < 0.1 else f"{round(value, 2):g}"
        return str(value)

    return table.map(cell)


def markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *readable(table).to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
