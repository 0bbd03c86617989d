"""Which deflection stands for a QRS. It is chosen once for each template, so it never jumps."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.detectors.peaks import move_to_peaks
from ecgtune.detectors.templates import WAVE_HALF, fit_templates, learn_templates
from ecgtune.marks import FS

_REACH = round(0.06 * FS)
_AROUND = round(0.1 * FS)
_FLANK = round(0.032 * FS)
# An upward wave is an R wave if it stands out by this share of the downward one's depth.
# Cardiologists mark even such small ones, in LUDB's training records.
_SMALLEST_R = 0.03
# Under this correlation, a template says nothing of where a beat's peaks lie.
_UNLIKE = 0.5
_SNAP = 2
# Under half a sample, so that rounding gives the peak's own sample back.
_FARTHEST_VERTEX = 0.49


def steady_peaks(signal: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each beat's largest deflection, a whole sample, and its R peak, between samples.

    The first is the same in either polarity. R is the upward wave; a QS complex has its trough.
    """
    if not len(beats):
        return beats, beats.astype(float)
    templates = learn_templates(signal, beats)
    fits = fit_templates(signal, beats, templates.slopes)
    choices = _deflections(templates.waves).take(fits.template, axis=0)
    largest, r_peaks = _snapped(signal, beats + fits.shift, choices)
    if len(odd := (fits.correlation < _UNLIKE).nonzero()[0]):
        largest[odd] = r_peaks[odd] = move_to_peaks(signal, beats[odd])
    return np.rint(largest).astype(np.int64), r_peaks


@kernel
def _deflections(waves: np.ndarray) -> np.ndarray:
    """Return, for each mean wave, the offset and sign of its largest deflection, and of its R."""
    choices = np.empty((len(waves), 4), np.int64)
    for k, wave in enumerate(waves):
        level = (wave[WAVE_HALF - _AROUND] + wave[WAVE_HALF + _AROUND]) / 2
        largest = WAVE_HALF
        for i in range(WAVE_HALF - _REACH, WAVE_HALF + _REACH + 1):
            if abs(wave[i] - level) > abs(wave[largest] - level):
                largest = i
        sign = 1 if wave[largest] > level else -1
        r = largest
        tallest = _SMALLEST_R * (level - wave[largest])
        for i in range(largest - _REACH, largest + _REACH + 1 if sign < 0 else 0):
            left = right = wave[i]
            for distance in range(1, _FLANK + 1):
                left, right = min(left, wave[i - distance]), min(right, wave[i + distance])
            height = wave[i] - max(left, right)
            if wave[i - 1] <= wave[i] >= wave[i + 1] and height > tallest:
                r = i
                tallest = height
        choices[k, 0] = largest - WAVE_HALF
        choices[k, 1] = sign
        choices[k, 2] = r - WAVE_HALF
        choices[k, 3] = sign if r == largest else 1
    return choices


@kernel
def _snapped(signal: np.ndarray, centres: np.ndarray, choices: np.ndarray) -> tuple:
    """Return each beat's own two peaks, next to where its template has them."""
    largest = np.empty(len(centres))
    r_peaks = np.empty(len(centres))
    for b, at in enumerate(centres):
        largest[b] = _peak_near(signal, at + choices[b, 0], choices[b, 1])
        r_peaks[b] = _peak_near(signal, at + choices[b, 2], choices[b, 3])
    return largest, r_peaks


@inlined
def _peak_near(signal: np.ndarray, at: int, sign: int) -> float:
    last = len(signal) - 1
    top = min(max(at, 0), last)
    for i in range(max(at - _SNAP, 0), min(at + _SNAP, last) + 1):
        if sign * signal[i] > sign * signal[top]:
            top = i
    before, after = signal[max(top - 1, 0)], signal[min(top + 1, last)]
    bend = before - 2 * signal[top] + after
    vertex = (before - after) / (2 * bend) if sign * bend < 0 else 0.0
    return min(max(top + min(max(vertex, -_FARTHEST_VERTEX), _FARTHEST_VERTEX), 0.0), float(last))
