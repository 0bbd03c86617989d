"""Recordings with their beats, in the one form that training and the synthetic cases use."""

from dataclasses import dataclass

import numpy as np

from ecgtune.datasets import mitdb
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.dsp.cleaning import clean
from ecgtune.io.recording import Annotated
from ecgtune.marks import FS, QRS_OFF, QRS_ON, SUPRAVENTRICULAR, T_OFF, VENTRICULAR, beat_positions
from ecgtune.training.augmentation.excerpts import Excerpt

# The columns of `beats`: where each lies, starts and ends with its T wave, and its type.
AT, ONSET, END, TYPE = range(4)
_MARGIN = 0.15 * FS
_AROUND_QRS = np.arange(-25, 26)
_ALIKE, _UNLIKE = 0.85, 0.5
_WIDER = 1.25


@dataclass(frozen=True)
class Strip:
    """`signal` is lead × sample, or one lead, at the working rate. Every beat in `known` is marked."""

    signal: np.ndarray
    beats: np.ndarray
    known: np.ndarray


def of_beat_labels(record: mitdb.BeatRecord) -> Strip:
    """Waves of ventricular flutter count as ventricular beats. Onsets and ends are guessed."""
    at = np.append(record.beats, record.flutter_waves) * FS / record.fs
    types = np.append(record.types, np.full(len(record.flutter_waves), VENTRICULAR))
    order = np.argsort(at)
    at, types = at[order], types[order]
    onsets = at - np.where(types == SUPRAVENTRICULAR, 0.06, 0.09) * FS
    lasting = np.where(types == SUPRAVENTRICULAR, 0.44, 0.5) * np.sqrt(np.median(np.diff(at)) * FS)
    ends = np.minimum(at + lasting, np.append(onsets[1:], np.inf))
    signal = _cleaned(record.signal, record.fs)
    return Strip(signal, np.column_stack([at, onsets, ends, types]), np.array([0, signal.shape[1]]))


def of_wave_marks(record: Annotated) -> Strip | None:
    """Return None for a record with under three whole beats."""
    fs = record.recording.fs
    marks = fuse_marks(list(record.marks.values()), fs) * FS / fs
    marks = marks[~np.isnan(marks[:, QRS_ON] + marks[:, QRS_OFF])]
    if len(marks) < 3:
        return None
    signal, at = _cleaned(record.recording.signal, fs), beat_positions(marks)
    ends = np.where(np.isnan(marks[:, T_OFF]), at + 0.35 * FS, marks[:, T_OFF])
    ends = np.minimum(ends, np.append(marks[1:, QRS_ON], np.inf))
    types = _guessed_types(signal, at, marks[:, QRS_OFF] - marks[:, QRS_ON])
    if any("pacing" in note.lower() or "pacemaker" in note.lower() for note in record.notes):
        types[:] = mitdb.UNTYPED
    known = np.array([at[0] - _MARGIN, at[-1] + _MARGIN])
    return Strip(signal, np.column_stack([at, marks[:, QRS_ON], ends, types]), known)


def of_excerpt(excerpt: Excerpt, start: int, size: int) -> Strip:
    """Return a piece of a lead whose every beat is marked. The beats have no type."""
    signal = excerpt.signal[start : start + size].astype(np.float32)
    times = np.column_stack([excerpt.beats, excerpt.marks[:, [QRS_ON, T_OFF]]]) - start
    beats = np.column_stack([times, np.full(len(times), mitdb.UNTYPED)])
    return Strip(signal, beats[times[:, ONSET] < len(signal)], np.array([0, len(signal)]))


def _cleaned(signal: np.ndarray, fs: float) -> np.ndarray:
    return np.stack([clean(lead, fs).signal for lead in signal.T])


def _guessed_types(signal: np.ndarray, at: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """These databases give no types. All leads together tell the usual beat from a wide, odd one."""
    waves = signal[:, (at.astype(int)[:, None] + _AROUND_QRS).clip(0, signal.shape[1] - 1)]
    waves = (waves - waves.mean(axis=2, keepdims=True)).swapaxes(0, 1).reshape(len(at), -1)
    correlation = np.corrcoef(np.median(waves, axis=0), waves)[0, 1:]
    ectopic = (correlation < _UNLIKE) & (widths > _WIDER * np.median(widths))
    return np.select(
        [correlation > _ALIKE, ectopic], [SUPRAVENTRICULAR, VENTRICULAR], mitdb.UNTYPED
    )
