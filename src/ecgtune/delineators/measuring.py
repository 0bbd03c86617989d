"""One lead's finished beats: a method's marks at the input's rate, with what goes beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecgtune.delineators.confidence import ErrorModel, confidence, error_features
from ecgtune.delineators.geometry import add_q_and_s
from ecgtune.delineators.loading import delineator_of
from ecgtune.delineators.ordering import outside_gaps, put_in_order
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.delineators.quality import PEAKS, heights, noise_and_height, signal_quality
from ecgtune.dsp.arrays import clipped, slices_of, spacings
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.model_files import Model, shipped
from ecgtune.marks import Q_PEAK, QRS_OFF, QRS_ON, R_PEAK, S_PEAK, no_marks

# In samples at the working rate.
_SAME_PEAK = 2
_CLEAR_OF_HALFWAY = 3

_PEAK_COLUMNS = np.array(list(PEAKS.values()))


@dataclass(frozen=True)
class Beats:
    """Arrays with a row for each beat. `rr` counts samples, and is NaN across a gap."""

    lead: str
    marks: np.ndarray
    rr: np.ndarray
    amplitudes: np.ndarray
    quality: np.ndarray
    confidence: np.ndarray
    types: np.ndarray


def measure(leads: Sequence[PreparedLead], model: Model) -> tuple[list[Beats], list[np.ndarray]]:
    """Return each lead's beats and runs of P. Short leads take much less time together."""
    raw, p_runs = zip(*(_raw_marks_and_p_runs(lead, model) for lead in leads), strict=True)
    marks, features, quality = _marks_and_features(leads, raw, model, shipped("wavelet"))
    confidences = confidence(features, ErrorModel.of(model.method, shipped("confidence")))
    of_leads = [confidences[rows] for rows in slices_of([len(own) for own in marks])]
    return [*map(_beats_of, leads, marks, quality, of_leads)], list(p_runs)


def _beats_of(
    lead: PreparedLead, marks: np.ndarray, quality: np.ndarray, confidences: np.ndarray
) -> Beats:
    assert lead.found is not None
    r = marks[:, R_PEAK]
    rr = spacings(r, np.nan, np.nan)[:-1]
    rr[overlaps(lead.clean.long_gaps, r - rr, r)] = np.nan
    peaks = lead.clean.from_input(marks.take(_PEAK_COLUMNS, axis=1))
    amplitudes = heights(lead.signal, peaks) * lead.clean.unit
    return Beats(lead.name, marks, rr, amplitudes, quality, confidences, lead.found.types)


def with_r_peaks(beats: Beats, r_peaks: np.ndarray, size: int) -> Beats:
    """Put R at these samples. A mark that is then out of order is dropped."""
    marks = beats.marks.copy()
    marks[:, R_PEAK] = np.rint(r_peaks)
    put_in_order(marks, size)
    rr = np.where(np.isnan(beats.rr), np.nan, np.diff(marks[:, R_PEAK], prepend=np.nan))
    return replace(beats, marks=marks, rr=rr)


def marks_and_features(
    lead: PreparedLead, model: Model, checker: Model
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the finished marks, the features that confidence is judged by, and the signal's quality.

    The `checker`, a quick method, gives a second opinion on the others.
    """
    raw = _raw_marks(lead, model)
    (marks,), features, (quality,) = _marks_and_features([lead], [raw], model, checker)
    return marks, features, quality


def _marks_and_features(
    leads: Sequence[PreparedLead], raw: Sequence[np.ndarray], model: Model, checker: Model
) -> tuple[list[np.ndarray], np.ndarray, list[np.ndarray]]:
    # Each stage runs over all leads before the next, so that its code stays in the processor's cache.
    marks = [*map(_finished, leads, raw)]
    working = [lead.clean.from_input(own) for lead, own in zip(leads, marks, strict=True)]
    is_checker = model.method == checker.method
    second = working if is_checker else [_raw_marks(lead, checker) for lead in leads]
    noise, height = zip(*(noise_and_height(lead.signal, lead.beats) for lead in leads), strict=True)
    signals = [lead.signal for lead in leads]
    features = error_features(
        signals, working, second, np.concatenate(noise), np.concatenate(height)
    )
    return marks, features, [*map(signal_quality, leads)]


def finished_marks(lead: PreparedLead, model: Model) -> np.ndarray:
    """Return a method's marks as whole samples at the input's rate, in order and outside gaps."""
    return _finished(lead, _raw_marks(lead, model))


def _finished(lead: PreparedLead, marks: np.ndarray) -> np.ndarray:
    # An R peak that is missing, or nearer to another beat than to its own, stays where it was detected.
    room = spacings(lead.beats, -np.inf, np.inf) / 2 - _CLEAR_OF_HALFWAY
    moved = marks[:, R_PEAK] - lead.beats
    is_own = (moved > -room[:-1]) & (moved < room[1:])
    marks[:, R_PEAK] = np.where(is_own, marks[:, R_PEAK], lead.beats)
    marks = np.rint(lead.clean.to_input(marks))
    put_in_order(marks, lead.clean.size)
    if lead.found is not None:
        _name_peaks(lead, lead.found.r_peaks, marks)
    return outside_gaps(marks, lead.clean.gaps, lead.clean.long_gaps)


def _name_peaks(lead: PreparedLead, r_peaks: np.ndarray, marks: np.ndarray) -> None:
    """Put R on the deflection that its template has for R, and Q and S around it. No boundary moves."""
    r = clipped(np.rint(lead.clean.to_input(r_peaks)), 0, lead.clean.size - 1)
    r = np.fmin(np.fmax(r, marks[:, QRS_ON] + 1), marks[:, QRS_OFF] - 1)
    # Without a boundary on that side, only a small move is sure to keep the marks in order.
    far = lead.clean.from_input(abs(r - marks[:, R_PEAK])) > _SAME_PEAK
    open_side = np.isnan(np.where(r < marks[:, R_PEAK], marks[:, QRS_ON], marks[:, QRS_OFF]))
    marks[:, R_PEAK] = r = np.where(open_side & far, marks[:, R_PEAK], r)
    if (renamed := far & ~open_side).any():
        working = lead.clean.from_input(marks[renamed])
        working[:, [Q_PEAK, S_PEAK]] = np.nan
        at = np.rint(working[:, R_PEAK]).astype(np.int64).clip(max=len(lead.signal) - 1)
        # R points up in the lead as it was recorded, unless it is the trough of a QS complex.
        up = np.sign(lead.clean.unit)
        is_largest = abs(at - lead.beats[renamed]) <= _SAME_PEAK
        add_q_and_s(lead.signal, at, np.where(is_largest, np.sign(lead.signal[at]), up), working)
        marks[np.ix_(renamed, np.array([Q_PEAK, S_PEAK]))] = np.rint(
            lead.clean.to_input(working[:, [Q_PEAK, S_PEAK]])
        )
    put_in_order(marks, lead.clean.size)


def _raw_marks(lead: PreparedLead, model: Model) -> np.ndarray:
    return delineator_of(model)(lead) if len(lead.beats) else no_marks(0)


def _raw_marks_and_p_runs(lead: PreparedLead, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Only a method that looks away from the beats has runs of P."""
    delineator = delineator_of(model)
    if len(lead.beats) and hasattr(delineator, "marks_and_p_runs"):
        return delineator.marks_and_p_runs(lead)
    return _raw_marks(lead, model), np.zeros((0, 3))
