"""Whether a long time without a beat is a pause of the heart, or a lost signal."""

from dataclasses import replace

import numpy as np

from ecgtune.delineators.measuring import Beats
from ecgtune.dsp.chunks import Samples
from ecgtune.marks import R_PEAK, UNUSABLE_QUALITY

PAUSE_S = 2
# A longer silence is far more often a detached lead.
_LONGEST_PAUSE_S = 60
# Before the first beat and after the last, nothing shows that the lead was attached.
LONGEST_MARGIN_S = 4
# A silence is judged from the end of the T wave to the next QRS, against the signal on each side.
_T_END_S, _QRS_S, _SIDE_S = 0.6, 0.12, 1.5
_SLOPE_S, _BEND_S = 0.024, 0.008
# P and flutter waves stay below this share of the QRS's slope.
_STEEPEST_WAVE = 0.6
# The baseline of an attached lead wanders by less than this many times the beats' height.
_LARGEST_DRIFT = 2
# A lead that comes off is at least this many times quieter or noisier. Waves add to the usual noise.
_QUIETER, _NOISIER = 3, 2
# This share of the samples, the calmest, shows the noise without the QRS.
_CALM_SHARE = 0.75


def with_lost_signal(beats: Beats, signal: Samples, fs: float) -> Beats:
    """Make the beats on each side of a lost signal unusable. Those beside a pause keep their quality."""
    edges = np.concatenate([[0], beats.marks[:, R_PEAK], [len(signal)]]).astype(int)
    seconds = (edges[1:] - edges[:-1]) / fs
    if seconds.max() <= PAUSE_S:
        return beats
    is_lost = seconds > LONGEST_MARGIN_S
    for k in np.flatnonzero(seconds[1:-1] > PAUSE_S) + 1:
        is_lost[k] = not _is_pause(signal, edges[k], edges[k + 1], fs)
    highest = np.where(is_lost[:-1] | is_lost[1:], UNUSABLE_QUALITY, np.inf)
    return replace(beats, quality=np.minimum(beats.quality, highest))


def _is_pause(signal: Samples, last: int, following: int, fs: float) -> bool:
    """In a pause the lead's usual noise goes on, and nothing is as steep as a QRS."""
    if following - last > _LONGEST_PAUSE_S * fs:
        return False
    t_end, qrs, side = (round(seconds * fs) for seconds in (_T_END_S, _QRS_S, _SIDE_S))
    first = max(last - side, 0)
    samples = signal[first : following + side].astype(float)
    parts = np.split(samples, np.array([last + qrs, last + t_end, following - qrs]) - first)
    before, _, silence, after = (part[np.isfinite(part)] for part in parts)
    if min(len(before), len(silence), len(after)) < qrs:
        return False
    if _steepest(silence, fs) > _STEEPEST_WAVE * min(_steepest(before, fs), _steepest(after, fs)):
        return False
    if np.ptp(silence) > _LARGEST_DRIFT * max(np.ptp(before), np.ptp(after)):
        return False
    least, most = sorted([_noise(before, fs), _noise(after, fs)])
    return least / _QUIETER < _noise(silence, fs) < most * _NOISIER


def _steepest(samples: np.ndarray, fs: float) -> float:
    lag = max(round(_SLOPE_S * fs), 1)
    return abs(samples[lag:] - samples[:-lag]).max()


def _noise(samples: np.ndarray, fs: float) -> float:
    """Return the usual size of the signal's quick bends, mains hum included."""
    lag = max(round(_BEND_S * fs), 1)
    bends = np.sort(abs(samples[2 * lag :] - 2 * samples[lag:-lag] + samples[: -2 * lag]))
    return bends[: round(_CALM_SHARE * len(bends))].mean()
