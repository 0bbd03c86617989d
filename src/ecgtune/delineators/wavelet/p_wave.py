"""The P wave, in the windows of the paper's Algorithm 2."""

import numpy as np

from ecgtune.compiled import kernel, step
from ecgtune.delineators.wavelet.lead import Lead
from ecgtune.delineators.wavelet.slopes import SAMPLES_PER_MS
from ecgtune.delineators.wavelet.slow_waves import Thresholds, find_wave
from ecgtune.marks import P_OFF, P_ON, P_PEAK, QRS_ON, R_PEAK


@kernel
def mark_p_waves(lead: Lead, population: np.ndarray, marks: np.ndarray, verify: bool) -> None:
    """Add P waves to marks that hold the QRS complexes."""
    for b in range(len(lead.beats)):
        for i in range(len(population)):
            p, row = population[i], marks[b, i]
            start, stop = p_window(lead.beats[b], row, p)
            thresholds = Thresholds(p.p_exists, p.p_significant, p.p_onset, p.p_end, verify)
            row[P_ON], row[P_PEAK], row[P_OFF] = find_wave(lead, b, start, stop, thresholds)


@step
def p_window(beat: np.record, marks: np.ndarray, p: np.record) -> tuple[float, float]:
    if beat.rr > p.p_rr * SAMPLES_PER_MS:
        start, stop = p.p_from_slow, p.p_to_slow
    else:
        start, stop = p.p_from_fast, p.p_to_fast
    r = marks[R_PEAK]
    start, stop = r - start * SAMPLES_PER_MS, r - stop * SAMPLES_PER_MS
    return max(start, -beat.before), np.fmin(stop, marks[QRS_ON])
