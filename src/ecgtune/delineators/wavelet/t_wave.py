"""The T wave, in the windows of the paper's Algorithm 1."""

import numpy as np

from ecgtune.compiled import kernel, step
from ecgtune.delineators.wavelet.lead import Lead
from ecgtune.delineators.wavelet.slopes import SAMPLES_PER_MS
from ecgtune.delineators.wavelet.slow_waves import Thresholds, find_wave
from ecgtune.marks import QRS_OFF, R_PEAK, S_PEAK, T_OFF, T_ON, T_PEAK

# A premature beat's slopes must stay out of the window.
_NEXT_QRS = 100 * SAMPLES_PER_MS


@kernel
def mark_t_waves(lead: Lead, population: np.ndarray, marks: np.ndarray, verify: bool) -> None:
    """Add T waves to marks that hold the QRS complexes."""
    for b in range(len(lead.beats)):
        for i in range(len(population)):
            p, row = population[i], marks[b, i]
            start, stop = t_window(lead.beats[b], row, p)
            thresholds = Thresholds(p.t_exists, p.t_significant, p.t_onset, p.t_end, verify)
            row[T_ON], row[T_PEAK], row[T_OFF] = find_wave(lead, b, start, stop, thresholds)


@step
def t_window(beat: np.record, marks: np.ndarray, p: np.record) -> tuple[float, float]:
    rr_ms = beat.rr / SAMPLES_PER_MS
    if rr_ms > p.t_rr_long:
        start, stop = p.t_from, p.t_to_slow
    elif rr_ms > p.t_rr_short:
        start, stop = p.t_from, p.t_to
    else:
        start, stop = p.t_from_fast, p.t_to_fast * rr_ms
    qrs_end = np.fmax(marks[QRS_OFF], marks[R_PEAK])
    s = qrs_end if np.isnan(marks[S_PEAK]) else marks[S_PEAK]
    start, stop = s + start * SAMPLES_PER_MS, s + stop * SAMPLES_PER_MS
    return max(start, qrs_end), min(stop, beat.after - _NEXT_QRS)
