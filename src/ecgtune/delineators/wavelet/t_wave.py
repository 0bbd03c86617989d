"""The T wave, in the windows of the paper's Algorithm 1."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.delineators.wavelet.lead import Lead
from ecgtune.delineators.wavelet.parameters import STEEPER_SLOPE
from ecgtune.delineators.wavelet.slopes import SAMPLES_PER_MS
from ecgtune.delineators.wavelet.slow_waves import Thresholds, Window, find_wave, pulled
from ecgtune.marks import FS, QRS_OFF, R_PEAK, S_PEAK, T_OFF, T_ON, T_PEAK

# A premature beat's slopes must stay out of the window.
_NEXT_QRS_MS = 100
_USUAL_RISE = 110 * SAMPLES_PER_MS
_USUAL_FALL = 85 * SAMPLES_PER_MS


@kernel
def mark_t_waves(lead: Lead, population: np.ndarray, marks: np.ndarray, verify: bool) -> None:
    """Add T waves to marks that hold the QRS complexes."""
    for b in range(len(lead.beats)):
        for i in range(len(population)):
            _mark_t_wave(lead, b, population[i], marks[b, i], verify)


@inlined
def _mark_t_wave(lead: Lead, b: int, p: np.record, marks: np.ndarray, verify: bool) -> None:
    window = t_window(lead.beats[b], marks, p)
    share = p.t_end * (lead.beats[b].rr / FS) ** p.t_end_rate if p.t_end_rate else p.t_end
    thresholds = Thresholds(
        p.t_exists,
        p.t_significant,
        p.t_onset,
        share,
        verify,
        p.rule,
        p.t_leniency,
        0.0,
        p.t_end_inverted,
        p.t_crossing,
    )
    onset, peak, end = find_wave(lead, b, window, thresholds)
    marks[T_ON] = pulled(onset, peak, -_USUAL_RISE, p.t_on_pull) + p.t_on_shift * SAMPLES_PER_MS
    marks[T_PEAK] = peak + p.t_peak_shift * SAMPLES_PER_MS
    marks[T_OFF] = pulled(end, peak, _USUAL_FALL, p.t_off_pull) + p.t_off_shift * SAMPLES_PER_MS


@inlined
def t_window(beat: np.record, marks: np.ndarray, p: np.record) -> Window:
    rr_ms = beat.rr / SAMPLES_PER_MS
    if rr_ms > p.t_rr_long:
        start, stop = p.t_from, p.t_to_slow
    elif rr_ms > p.t_rr_short:
        start, stop = p.t_from, p.t_to
    else:
        start, stop = p.t_from_fast, p.t_to_fast * rr_ms
    qrs_end = np.fmax(marks[QRS_OFF], marks[R_PEAK])
    s = marks[S_PEAK]
    if np.isnan(s):
        s = marks[R_PEAK] if p.rule >= STEEPER_SLOPE else qrs_end
    latest = beat.after - (_NEXT_QRS_MS + p.t_clearance) * SAMPLES_PER_MS
    start = max(s + start * SAMPLES_PER_MS, qrs_end)
    stop = min(s + stop * SAMPLES_PER_MS, latest)
    return Window(start, stop, np.float64(qrs_end), latest)
