"""Synthetic recordings with known marks, for trying ecgtune offline."""

import numpy as np
import pandas as pd

from ecgtune.datasets.synthetic import Shape, random_patient, synthesize
from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import ANNOTATED, MARKS


def example(number: int = 0) -> Recording:
    """Make a synthetic ECG.

    Parameters
    ----------
    number
        Each number from zero up gives another patient, and always the same one.

    Returns
    -------
    Recording
        Ten seconds of leads II and V2 at 500 Hz, in mV.

    Raises
    ------
    EcgtuneError
        If `number` is negative or not whole.

    Examples
    --------
    >>> import ecgtune
    >>> recording = ecgtune.example()
    >>> recording.leads, recording.signal.shape
    (('II', 'V2'), (5000, 2))
    """
    return _synthetic(number).recording


def example_marks(number: int = 0) -> pd.DataFrame:
    """Give the true marks of a synthetic ECG.

    Parameters
    ----------
    number
        As for `example`.

    Returns
    -------
    pandas.DataFrame
        A row for each beat: the onset, peak and end of its P wave, QRS and T wave, as sample numbers.

    Raises
    ------
    EcgtuneError
        If `number` is negative or not whole.

    Examples
    --------
    >>> import ecgtune
    >>> ecgtune.example_marks().columns.tolist()
    ['p_on', 'p_peak', 'p_off', 'qrs_on', 'r_peak', 'qrs_off', 't_on', 't_peak', 't_off']
    """
    marks = np.rint(_synthetic(number).marks[0][:, ANNOTATED])
    return pd.DataFrame(marks, columns=[MARKS[k] for k in ANNOTATED]).astype("Int64")


def _synthetic(number: int) -> Annotated:
    if not isinstance(number, int | np.integer) or number < 0:
        raise EcgtuneError(f"there is no example {number!r}; give a whole number from 0 up")
    if number:
        return random_patient(f"synthetic{number}", 10, 500, ("II", "V2"), number)
    return synthesize(
        leads={"II": Shape(), "V2": Shape(0.08, 0.3, -1.2, 0.1, 0.45)}, name="synthetic0"
    )
