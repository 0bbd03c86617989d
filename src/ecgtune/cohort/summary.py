"""The batches' results, joined."""

import json
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from ecgtune.io.write import atomic, write_table


def cohort_summary(
    entries: Path,
    batch_beats: list[Path],
    batch_recordings: list[Path],
    beats: Path,
    recordings: Path,
    measured: Path,
) -> None:
    """Write the beats a batch at a time, and the recordings in the order of the input."""
    schema = pq.read_schema(batch_beats[0])
    with atomic(beats) as draft, pq.ParquetWriter(draft, schema) as writer:
        for path in batch_beats:
            writer.write_table(pq.read_table(path).cast(schema))
    listed = json.loads(entries.read_text())
    table = pd.concat(map(pd.read_parquet, batch_recordings)).set_index("recording")
    table = table.loc[[entry["recording"] for entry in listed]].reset_index()
    table.to_parquet(measured)
    own = pd.DataFrame([entry["columns"] for entry in listed], table.index, dtype="str")
    own = own.rename(columns={name: f"sheet_{name}" for name in table})
    write_table(
        pd.concat([table[["recording"]], own, table.drop(columns="recording")], axis=1), recordings
    )
