"""The HMM delineator as a method of the library."""

from collections.abc import Callable, Sequence

import numpy as np

from ecgtune.delineators.geometry import add_qrs_peaks, add_slow_peaks, usual_heights
from ecgtune.delineators.hmm.features import complexes, haar_features, moments
from ecgtune.delineators.hmm.model import POOLED, BeatModels
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.io.channels import lead_key
from ecgtune.io.model_files import Model
from ecgtune.marks import P_OFF, P_ON, QRS_OFF, QRS_ON, T_OFF, no_marks

# The marks that start P, Base2, QRS, T and Base3.
MARKERS = (P_ON, P_OFF, QRS_ON, QRS_OFF, T_OFF)
FIELDS = ("weights", "stay", "skip_p")


def load(model: Model) -> Callable[[PreparedLead], np.ndarray]:
    arrays = model.arrays
    by_lead = {
        lead: BeatModels(
            states=arrays["states"], **{field: arrays[f"{lead}.{field}"] for field in FIELDS}
        )
        for lead in {key.rpartition(".")[0] for key in arrays if "." in key}
    }
    pooled, scales = by_lead[POOLED], arrays["scales"].tolist()
    return lambda lead: delineate(lead, by_lead.get(lead_key(lead.name), pooled), scales)


def delineate(lead: PreparedLead, models: BeatModels, scales: Sequence[int]) -> np.ndarray:
    marks, heights = no_marks(len(lead.beats)), usual_heights(lead.signal, lead.beats)
    for row, (start, stop), height in zip(
        marks, complexes(lead.beats, len(lead.signal)), heights, strict=True
    ):
        starts = models.boundaries(moments(haar_features(lead.signal, start, stop, height, scales)))
        row[list(MARKERS)] = start + starts[1:] - 0.5
    add_qrs_peaks(lead.signal, lead.beats, marks)
    add_slow_peaks(lead.signal, marks)
    return marks
