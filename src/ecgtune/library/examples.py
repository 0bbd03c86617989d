"""Synthetic recordings with known marks, for trying ecgtune offline."""

import numpy as np
import pandas as pd

from ecgtune.datasets.synthetic import Shape, random_patient, synthesize
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import ANNOTATED, MARKS


def example(number: int = 0) -> Recording:
    """Return a synthetic ECG: 10 s of leads II and V2 at 500 Hz, in mV. Each `number` is another."""
    return _synthetic(number).recording


def example_marks(number: int = 0) -> pd.DataFrame:
    """Return the true marks of `example(number)`, as sample numbers."""
    marks = np.rint(_synthetic(number).marks[0][:, ANNOTATED])
    return pd.DataFrame(marks, columns=[MARKS[k] for k in ANNOTATED]).astype("Int64")


def _synthetic(number: int) -> Annotated:
    if number:
        return random_patient(f"synthetic{number}", 10, 500, ("II", "V2"), number)
    return synthesize(
        leads={"II": Shape(), "V2": Shape(0.08, 0.3, -1.2, 0.1, 0.45)}, name="synthetic0"
    )
