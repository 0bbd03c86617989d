"""One lead's finished beats: a method's marks at the input's rate, with what goes beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecgtune.delineators.confidence import ErrorModel, confidence, error_features
from ecgtune.delineators.geometry import add_q_and_s
from ecgtune.delineators.loading import delineator_of
from ecgtune.delineators.offsets import shifted
from ecgtune.delineators.ordering import outside_gaps, put_in_order
from ecgtune.delineators.premature import premature_beats
from ecgtune.delineators.prepared import Marked, PreparedLead
from ecgtune.delineators.quality import PEAKS, heights, noise_and_height, signal_quality
from ecgtune.dsp.arrays import clipped, slices_of, spacings_within
from ecgtune.dsp.cleaning import CleanLead
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.model_files import Model, shipped
from ecgtune.marks import Q_PEAK, QRS_OFF, QRS_ON, R_PEAK, S_PEAK, no_marks

# In samples at the working rate.
_SAME_PEAK = 2
_CLEAR_OF_HALFWAY = 3
# The network can take a very narrow QRS for a spike.
_NARROWEST_PACED_S = 0.08

_PEAK_COLUMNS = np.array(list(PEAKS.values()))
_Q_AND_S = slice(Q_PEAK, S_PEAK + 1, S_PEAK - Q_PEAK)


@dataclass(frozen=True)
class Beats:
    """Arrays with a row for each beat.

    `r_times` are the R peaks between samples, where `marks` are whole. `rr` is the step from one to
    the next, in samples, and NaN across a gap. `premature` and `paced` are flags.
    """

    lead: str
    marks: np.ndarray
    rr: np.ndarray
    amplitudes: np.ndarray
    quality: np.ndarray
    confidence: np.ndarray
    types: np.ndarray
    r_times: np.ndarray
    premature: np.ndarray
    paced: np.ndarray


def measure(leads: Sequence[PreparedLead], model: Model) -> tuple[list[Beats], list[np.ndarray]]:
    """Return each lead's beats and runs of P. The leads are of one recording.

    Their marks go through each step as one array, since NumPy's calls take longer than a short lead.
    """
    raw, doubts, p_runs = zip(*_marked(leads, model), strict=True)
    marks = np.concatenate(raw)
    as_read = _with_offsets(marks, model)
    marks = _finished(leads, marks)
    features = _features(leads, marks, np.concatenate(doubts))
    confidences = confidence(features, ErrorModel.of(model.method, shipped("confidence")))
    # Confidence is judged before the offsets, since a reader's habit makes no beat doubtful.
    if as_read is not None:
        marks = _finished(leads, as_read)
    r_times = _r_times(leads, marks[:, R_PEAK])
    rr = spacings_within(r_times, _rows(leads), np.nan)[:-1]
    peaks = leads[0].clean.from_input(marks.take(_PEAK_COLUMNS, axis=1))
    return [
        _beats_of(lead, marks[own], r_times[own], rr[own], peaks[own], confidences[own])
        for lead, own in zip(leads, _rows(leads), strict=True)
    ], list(p_runs)


def _rows(leads: Sequence[PreparedLead]) -> list[slice]:
    return slices_of([len(lead.beats) for lead in leads])


def _r_times(leads: Sequence[PreparedLead], r_peaks: np.ndarray) -> np.ndarray:
    """Return the vertex of each R wave, unless the mark had to go elsewhere."""
    vertices = np.concatenate([lead.found.r_peaks for lead in leads if lead.found is not None])
    vertices = leads[0].clean.to_input(vertices)
    return np.where(abs(vertices - r_peaks) < 1, vertices, r_peaks)


def _beats_of(
    lead: PreparedLead,
    marks: np.ndarray,
    r_times: np.ndarray,
    rr: np.ndarray,
    peaks: np.ndarray,
    confidences: np.ndarray,
) -> Beats:
    assert lead.found is not None
    if len(gaps := lead.clean.long_gaps):
        rr[overlaps(gaps, r_times - rr, r_times)] = np.nan
    amplitudes = heights(lead.signal, peaks) * lead.clean.unit
    quality = signal_quality(lead)
    types = lead.found.types
    is_narrow = marks[:, QRS_OFF] - marks[:, QRS_ON] < _NARROWEST_PACED_S * lead.clean.fs
    paced = lead.found.paced & ~is_narrow
    premature = premature_beats(marks, rr, types)
    return Beats(
        lead.name, marks, rr, amplitudes, quality, confidences, types, r_times, premature, paced
    )


def with_r_peaks(beats: Beats, r_peaks: np.ndarray, size: int) -> Beats:
    """Put R at these samples. A mark that is then out of order is dropped."""
    marks = beats.marks.copy()
    marks[:, R_PEAK] = np.rint(r_peaks)
    put_in_order(marks, size)
    rr = np.where(np.isnan(beats.rr), np.nan, np.diff(r_peaks, prepend=np.nan))
    premature = premature_beats(marks, rr, beats.types)
    return replace(beats, marks=marks, rr=rr, r_times=r_peaks, premature=premature)


def marks_and_features(lead: PreparedLead, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Return the finished marks, and the features that confidence is judged by."""
    ((raw, doubts, _),) = _marked([lead], model)
    marks = _as_read(lead, raw, model)
    return marks, _features([lead], marks, doubts)


def _features(leads: Sequence[PreparedLead], marks: np.ndarray, doubts: np.ndarray) -> np.ndarray:
    working = leads[0].clean.from_input(marks)
    noise, height = zip(*(noise_and_height(lead.signal, lead.beats) for lead in leads), strict=True)
    signals = [lead.signal for lead in leads]
    return error_features(
        signals, _rows(leads), working, doubts, np.concatenate(noise), np.concatenate(height)
    )


def finished_marks(lead: PreparedLead, model: Model) -> np.ndarray:
    """Return a method's marks as whole samples at the input's rate, in order and outside gaps."""
    return _as_read(lead, _marked([lead], model)[0].marks, model)


def _as_read(lead: PreparedLead, raw: np.ndarray, model: Model) -> np.ndarray:
    as_read = _with_offsets(raw, model)
    return _finished([lead], raw if as_read is None else as_read)


def _with_offsets(marks: np.ndarray, model: Model) -> np.ndarray | None:
    """Return a shifted copy, or None unless the model is a U-Net that was tuned to a reader."""
    offsets_ms = getattr(delineator_of(model), "offsets_ms", None)
    return shifted(marks, offsets_ms) if offsets_ms is not None and offsets_ms.any() else None


def _finished(leads: Sequence[PreparedLead], marks: np.ndarray) -> np.ndarray:
    rows, clean = _rows(leads), leads[0].clean
    beats = np.concatenate([lead.beats for lead in leads])
    # An R peak that is missing, or nearer to another beat than to its own, stays where it was detected.
    room = spacings_within(beats, rows, np.inf) / 2 - _CLEAR_OF_HALFWAY
    moved = marks[:, R_PEAK] - beats
    is_own = (moved > -room[:-1]) & (moved < room[1:])
    marks[:, R_PEAK] = np.where(is_own, marks[:, R_PEAK], beats)
    marks = np.rint(clean.to_input(marks))
    for own in rows:
        put_in_order(marks[own], clean.size)
    if r_peaks := [lead.found.r_peaks for lead in leads if lead.found is not None]:
        renamed = _move_r_peaks(clean, np.concatenate(r_peaks), marks)
        for lead, own in zip(leads, rows, strict=True):
            _renew_q_and_s(lead, renamed[own].nonzero()[0], marks[own])
            put_in_order(marks[own], clean.size)
    for lead, own in zip(leads, rows, strict=True):
        marks[own] = outside_gaps(marks[own], lead.clean.gaps, lead.clean.long_gaps)
    return marks


def _move_r_peaks(clean: CleanLead, r_peaks: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Put R on the deflection that its template has for R. Return where that is another one."""
    r = clipped(np.rint(clean.to_input(r_peaks)), 0, clean.size - 1)
    r = np.fmin(np.fmax(r, marks[:, QRS_ON] + 1), marks[:, QRS_OFF] - 1)
    # Without a boundary on that side, only a small move is sure to keep the marks in order.
    far = clean.from_input(abs(r - marks[:, R_PEAK])) > _SAME_PEAK
    open_side = np.isnan(np.where(r < marks[:, R_PEAK], marks[:, QRS_ON], marks[:, QRS_OFF]))
    marks[:, R_PEAK] = np.where(open_side & far, marks[:, R_PEAK], r)
    return far & ~open_side


def _renew_q_and_s(lead: PreparedLead, beats: np.ndarray, marks: np.ndarray) -> None:
    """Put Q and S around the new R peaks of the `beats` with these numbers."""
    if not len(beats):
        return
    working = lead.clean.from_input(marks.take(beats, axis=0))
    working[:, _Q_AND_S] = np.nan
    at = np.minimum(np.rint(working[:, R_PEAK]).astype(np.int64), len(lead.signal) - 1)
    # R points up in the lead as it was recorded, unless it is the trough of a QS complex.
    up = np.sign(lead.clean.unit)
    is_largest = abs(at - lead.beats[beats]) <= _SAME_PEAK
    add_q_and_s(lead.signal, at, np.where(is_largest, np.sign(lead.signal[at]), up), working)
    marks[beats, _Q_AND_S] = np.rint(lead.clean.to_input(working[:, _Q_AND_S]))


def _marked(leads: Sequence[PreparedLead], model: Model) -> list[Marked]:
    delineator = delineator_of(model)
    if hasattr(delineator, "mark_all"):
        return delineator.mark_all(leads)
    marks = [delineator(lead) if len(lead.beats) else no_marks(0) for lead in leads]
    return [Marked(own, np.zeros(len(own)), np.zeros((0, 3))) for own in marks]
