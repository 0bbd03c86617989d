"""The QRS detector of Pan and Tompkins (1985), with search-back.

Departures from the paper: the filters are centred, so nothing is delayed; one peak can raise a
level at most fourfold and the levels are learnt again after a long silence, so an artefact does
not blind the detector; and each beat is moved to its largest deflection.
"""

import numpy as np

from ecgtune.compiled import kernel, step
from ecgtune.detectors.peaks import local_maxima, move_to_peaks
from ecgtune.dsp.filters import moving_average
from ecgtune.marks import FS

_REFRACTORY = round(0.2 * FS)
_T_WAVE_REACH = round(0.36 * FS)
_HALF_QRS = round(0.075 * FS)
_LEARNING = 2 * FS
_SILENCE = 4 * FS
_MISSED_RR = 1.66
_DERIVATIVE = np.array([1, 2, 0, -2, -1], np.float32) / 8

_PEAK = np.dtype([("at", "i8"), ("energy", "f8"), ("height", "f8"), ("slope", "f8")])
_LEVELS = np.dtype([(name, "f8") for name in ("energy", "height", "noise_energy", "noise_height")])


def detect(signal: np.ndarray) -> np.ndarray:
    """Return the beats of a float32 signal at the working rate."""
    low = moving_average(moving_average(signal, 7), 7)
    band = low - moving_average(low, 41)
    slope = np.convolve(np.pad(band, 2, "edge"), _DERIVATIVE, "valid")
    energy = moving_average(slope * slope, 2 * _HALF_QRS + 1)
    peaks = _describe(local_maxima(energy, _REFRACTORY), energy, band, slope)
    return move_to_peaks(signal, peaks["at"][_decide(peaks, len(signal))])


@kernel
def _describe(
    at: np.ndarray, energy: np.ndarray, band: np.ndarray, slope: np.ndarray
) -> np.ndarray:
    peaks = np.zeros(len(at), _PEAK)
    for k, centre in enumerate(at):
        peak = peaks[k]
        peak.at, peak.energy = centre, energy[centre]
        for i in range(max(centre - _HALF_QRS, 0), min(centre + _HALF_QRS + 1, len(band))):
            peak.slope = max(peak.slope, abs(slope[i]))
            if abs(band[i]) > peak.height:
                peak.at, peak.height = i, abs(band[i])
    return peaks


@kernel
def _decide(peaks: np.ndarray, size: int) -> np.ndarray:
    """Return the indices of the peaks that are beats."""
    levels = np.zeros(1, _LEVELS)[0]
    beats = np.empty(len(peaks), np.int64)
    count, searched, learnt_at, rr = 0, 0, -_SILENCE - 1, float(FS)
    for k in range(len(peaks) + 1):
        now = peaks[k].at if k < len(peaks) else size
        while count and now - peaks[beats[count - 1]].at > _MISSED_RR * rr:
            missed = _search_back(peaks, beats[count - 1], searched, k, levels)
            if missed < 0:
                searched = k
                break
            _follow_beat(levels, peaks[missed], 0.25)
            beats[count], count, searched = missed, count + 1, missed + 1
        if k == len(peaks):
            break
        if now - max(learnt_at, peaks[beats[count - 1]].at if count else learnt_at) > _SILENCE:
            _learn(levels, peaks, k)
            learnt_at = now
        if _passes(peaks[k], levels, 1.0) and (
            count == 0 or _may_follow(peaks[k], peaks[beats[count - 1]])
        ):
            if count:
                rr += (min(now - peaks[beats[count - 1]].at, 2 * rr) - rr) / 8
            _follow_beat(levels, peaks[k], 0.125)
            beats[count], count, searched = k, count + 1, k + 1
        else:
            levels.noise_energy += (min(peaks[k].energy, levels.energy) - levels.noise_energy) / 8
            levels.noise_height += (min(peaks[k].height, levels.height) - levels.noise_height) / 8
    return beats[:count]


@step
def _learn(levels: np.record, peaks: np.ndarray, first: int) -> None:
    levels.energy = levels.height = levels.noise_energy = levels.noise_height = 0
    for k in range(first, len(peaks)):
        if peaks[k].at - peaks[first].at > _LEARNING:
            break
        levels.energy = max(levels.energy, 0.75 * peaks[k].energy)
        levels.height = max(levels.height, 0.75 * peaks[k].height)


@step
def _follow_beat(levels: np.record, peak: np.record, weight: float) -> None:
    levels.energy += weight * (min(peak.energy, 4 * levels.energy) - levels.energy)
    levels.height += weight * (min(peak.height, 4 * levels.height) - levels.height)


@step
def _passes(peak: np.record, levels: np.record, share: float) -> bool:
    energy = levels.noise_energy + 0.25 * (levels.energy - levels.noise_energy)
    height = levels.noise_height + 0.25 * (levels.height - levels.noise_height)
    return peak.energy > share * energy and peak.height > share * height


@step
def _may_follow(peak: np.record, beat: np.record) -> bool:
    """Rule out the refractory period, and a T wave: soon after a beat and half as steep."""
    gap = peak.at - beat.at
    return gap >= _REFRACTORY and (gap >= _T_WAVE_REACH or peak.slope >= 0.5 * beat.slope)


@step
def _search_back(peaks: np.ndarray, beat: int, start: int, stop: int, levels: np.record) -> int:
    """Return the largest peak that passes half the thresholds, or -1."""
    best = -1
    for k in range(start, stop):
        larger = best < 0 or peaks[k].energy > peaks[best].energy
        if larger and _passes(peaks[k], levels, 0.5) and _may_follow(peaks[k], peaks[beat]):
            best = k
    return best
