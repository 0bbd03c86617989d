"""Each annotated LUDB beat's intervals, as the median over the leads, by every variant."""

from pathlib import Path

import pandas as pd

from ecgtune.datasets.ludb import is_plain_sinus
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.scoring.intervals import paired_intervals
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.cross_validation.predictions import Predictions

ALL, PLAIN = "all patients", "plain sinus rhythm"
# The paper's four methods. The wavelet delineator stands in for its commercial one.
METHODS = {
    "ad_hoc": "wavelet",
    "reference": "cardiologist",
    "hmm_generic": "generic",
    "hmm_cluster": "cluster",
}


def thomas_intervals(corpus: Path, predictions: list[Path], adapted: Path, intervals: Path) -> None:
    marked = {path.parent.name: Predictions(path) for path in [*predictions, adapted]}
    tables = []
    for record in read_corpus(corpus):
        fs = record.recording.fs
        reference = fuse_marks([*record.marks.values()], fs)
        pairs = {
            name: paired_intervals(reference, fuse_marks(found.marks(record), fs), fs)
            for name, found in marked.items()
        }
        first = next(iter(pairs.values()))
        columns = {"record": record.recording.name, "plain": is_plain_sinus(record.notes)}
        columns |= {"interval": first["interval"], "reference": first["reference_ms"]}
        tables.append(
            pd.DataFrame(columns | {name: pair["found_ms"] for name, pair in pairs.items()})
        )
    pd.concat(tables).to_csv(intervals, index=False)


def read_groups(intervals: Path) -> dict[str, pd.DataFrame]:
    table = pd.read_csv(intervals)
    return {ALL: table, PLAIN: table[table["plain"]]}


def paper_methods(table: pd.DataFrame, interval: str) -> pd.DataFrame:
    """Return the beats on which all four methods give the interval."""
    return table.loc[table["interval"] == interval, list(METHODS)].rename(columns=METHODS).dropna()
