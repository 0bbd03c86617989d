"""The P wave, in the windows of the paper's Algorithm 2."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.delineators.wavelet.lead import Lead
from ecgtune.delineators.wavelet.slopes import SAMPLES_PER_MS
from ecgtune.delineators.wavelet.slow_waves import Thresholds, Window, find_wave, pulled
from ecgtune.marks import P_OFF, P_ON, P_PEAK, QRS_ON, R_PEAK

_USUAL_HALF = 50 * SAMPLES_PER_MS
# A slope farther outside the window than this belongs to the last beat's T wave.
_PARTNER_REACH = 60 * SAMPLES_PER_MS


@kernel
def mark_p_waves(lead: Lead, population: np.ndarray, marks: np.ndarray, verify: bool) -> None:
    """Add P waves to marks that hold the QRS complexes."""
    for b in range(len(lead.beats)):
        for i in range(len(population)):
            if lead.beats[b].repeats >= population[i].p_repeats:
                _mark_p_wave(lead, b, population[i], marks[b, i], verify)


@inlined
def _mark_p_wave(lead: Lead, b: int, p: np.record, marks: np.ndarray, verify: bool) -> None:
    window = p_window(lead.beats[b], marks, p)
    floor = p.p_noise * lead.noise[b]
    thresholds = Thresholds(
        p.p_exists,
        p.p_significant,
        p.p_onset,
        p.p_end,
        verify,
        p.rule,
        p.p_leniency,
        floor,
        0.0,
        0.0,
    )
    onset, peak, end = find_wave(lead, b, window, thresholds)
    marks[P_ON] = pulled(onset, peak, -_USUAL_HALF, p.p_on_pull) + p.p_on_shift * SAMPLES_PER_MS
    marks[P_PEAK] = peak + p.p_peak_shift * SAMPLES_PER_MS
    marks[P_OFF] = pulled(end, peak, _USUAL_HALF, p.p_off_pull) + p.p_off_shift * SAMPLES_PER_MS


@inlined
def p_window(beat: np.record, marks: np.ndarray, p: np.record) -> Window:
    if beat.rr > p.p_rr * SAMPLES_PER_MS:
        start, stop = p.p_from_slow, p.p_to_slow
    else:
        start, stop = p.p_from_fast, p.p_to_fast
    r = marks[R_PEAK]
    start, stop = r - start * SAMPLES_PER_MS, r - stop * SAMPLES_PER_MS
    earliest = max(-beat.before, (p.p_clearance - 1) * beat.rr)
    return Window(
        max(start, earliest),
        np.fmin(stop, marks[QRS_ON]),
        max(start - _PARTNER_REACH, earliest),
        np.fmin(stop + _PARTNER_REACH, marks[QRS_ON]),
    )
