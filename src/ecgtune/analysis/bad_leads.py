"""Leads that hold no measurable ECG for much of a recording.

The limits lie beyond nearly all leads of the sinus ECGs among RDB's and LUDB's training patients.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ecgtune.delineators.voting import Votes
from ecgtune.dsp.arrays import finite_rows, median, median_of_rows, or_zero

# As a share of the recording, beyond the gaps of the most complete lead.
_MOST_GAPS = 0.2
# Half of a lead's beats must have a higher signal quality index.
_POOR_SQI = 0.4
# The baseline's mean step from beat to beat, as a share of the QRS's height.
_MOST_DRIFT = 0.4
_MOST_STEPS = 32
_AROUND_S = np.linspace(-0.24, 0.24, 61)
_IN_QRS = abs(_AROUND_S) < 0.06


def lead_faults(signal: np.ndarray, leads: Sequence[Votes], human_fs: float) -> list[str]:
    """Return what is wrong with each lead, in a word or two; nothing for a sound one."""
    beats = np.array([len(lead.positions) for lead in leads])
    sound = np.array([np.count_nonzero(lead.sqi > _POOR_SQI) for lead in leads])
    gaps = np.array([(lead.gaps[:, 1] - lead.gaps[:, 0]).sum() for lead in leads]) / len(signal)
    faults = {
        "flat or clipped": (gaps - gaps.min() > _MOST_GAPS) | (gaps == 1),
        "no beats": beats == 0,
        "noisy": 2 * sound <= beats,
        "few beats": 2 * sound < median(sound),
        "drifting": _drifts(signal, leads[int(sound.argmax())].positions, human_fs) > _MOST_DRIFT,
    }
    return [next(compress(faults, flags), "") for flags in zip(*faults.values(), strict=True)]


def _drifts(signal: np.ndarray, beats: np.ndarray, human_fs: float) -> np.ndarray:
    if len(beats) < 2:
        return np.zeros(signal.shape[1])
    firsts = np.linspace(0, len(beats) - 2, min(len(beats) - 1, _MOST_STEPS)).astype(int)
    samples = np.add.outer(_AROUND_S * human_fs, beats[[firsts, firsts + 1]]).astype(int)
    # Sample × the pair's two beats × pair × lead.
    waves = finite_rows(signal, samples)
    before, after = median_of_rows(waves)
    heights = or_zero(median_of_rows(np.ptp(waves[_IN_QRS, 0], axis=0)))
    # A lead across the heart's axis has a small QRS, and is none the worse for that.
    heights = np.maximum(heights, median(heights))
    return or_zero(abs(after - before)).mean(axis=0) / np.where(heights > 0, heights, np.inf)
