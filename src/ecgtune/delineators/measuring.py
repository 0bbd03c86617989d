"""One lead's finished beats: a method's marks at the input's rate, with what goes beside them."""

from dataclasses import dataclass

import numpy as np

from ecgtune.delineators.confidence import ErrorModel, confidence, warning_signs
from ecgtune.delineators.loading import delineator_of
from ecgtune.delineators.ordering import outside_gaps, put_in_order
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.delineators.quality import PEAKS, heights, noise_and_height, signal_quality
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.model_files import Model, shipped
from ecgtune.marks import R_PEAK, no_marks


@dataclass(frozen=True)
class Beats:
    """Arrays with a row for each beat. `rr` counts samples, and is NaN across a gap."""

    lead: str
    marks: np.ndarray
    rr: np.ndarray
    amplitudes: np.ndarray
    quality: np.ndarray
    confidence: np.ndarray


def measure(lead: PreparedLead, model: Model) -> Beats:
    marks, signs, quality = marks_and_signs(lead, model, shipped("wavelet"))
    peaks = lead.clean.from_input(marks[:, list(PEAKS.values())])
    r = marks[:, R_PEAK]
    rr = np.diff(r, prepend=np.nan)
    rr[overlaps(lead.clean.long_gaps, r - rr, r)] = np.nan
    sureness = confidence(signs, ErrorModel.of(model.method, shipped("confidence")))
    return Beats(
        lead.name, marks, rr, heights(lead.signal, peaks) * lead.clean.unit, quality, sureness
    )


def marks_and_signs(
    lead: PreparedLead, model: Model, checker: Model
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the finished marks, the signs that confidence is judged by, and the signal's quality.

    The `checker`, a quick method, gives a second opinion on the others.
    """
    marks = finished_marks(lead, model)
    working = lead.clean.from_input(marks)
    second = working if model.method == checker.method else _raw_marks(lead, checker)
    noise, height = noise_and_height(lead.signal, lead.beats)
    signs = warning_signs(lead.signal, working, second, noise, height)
    return marks, signs, signal_quality(lead, noise, height)


def finished_marks(lead: PreparedLead, model: Model) -> np.ndarray:
    """Return a method's marks as whole samples at the input's rate, in order and outside gaps."""
    marks = _raw_marks(lead, model)
    # An R peak that is missing, or nearer to another beat than to its own, stays where it was detected.
    room = np.diff(lead.beats, prepend=-np.inf, append=np.inf) / 2 - 3
    moved = marks[:, R_PEAK] - lead.beats
    marks[:, R_PEAK] = np.where(
        (moved > -room[:-1]) & (moved < room[1:]), marks[:, R_PEAK], lead.beats
    )
    marks = np.rint(lead.clean.to_input(marks))
    put_in_order(marks, lead.clean.size)
    return outside_gaps(marks, lead.clean.gaps, lead.clean.long_gaps)


def _raw_marks(lead: PreparedLead, model: Model) -> np.ndarray:
    return delineator_of(model)(lead) if len(lead.beats) else no_marks(0)
