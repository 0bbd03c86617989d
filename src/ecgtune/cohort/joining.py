"""The batches' results, joined."""

import json
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from ecgtune.cohort.folder import Folder
from ecgtune.io.outputs import atomic
from ecgtune.io.write import write_parts, write_table


def join_batches(folder: Folder) -> None:
    """Write the beats and the leads a batch at a time, and the recordings in the order of the input."""
    batch_beats = [folder.beats_of(batch) for batch in folder.batches]
    schema = pq.read_schema(batch_beats[0])
    with atomic(folder.root / "beats.parquet") as draft, pq.ParquetWriter(draft, schema) as writer:
        for path in batch_beats:
            writer.write_table(pq.read_table(path).cast(schema))
    leads = (pd.read_parquet(folder.leads_of(batch)) for batch in folder.batches)
    write_parts(leads, folder.root / "leads.csv")
    listed = json.loads((folder.work / "entries.json").read_text())
    table = pd.concat(pd.read_parquet(folder.recordings_of(batch)) for batch in folder.batches)
    table = table.set_index("recording").loc[[entry["recording"] for entry in listed]].reset_index()
    write_table(table, folder.measured)
    own = pd.DataFrame([entry["columns"] for entry in listed], table.index, dtype="str")
    own = own.rename(columns={name: f"sheet_{name}" for name in table})
    write_table(
        pd.concat([table[["recording"]], own, table.drop(columns="recording")], axis=1),
        folder.root / "recordings.csv",
    )
    print(f"joined {len(batch_beats)} batches, with {len(table)} recordings")


if __name__ == "__main__":
    join_batches(Folder(Path()))
