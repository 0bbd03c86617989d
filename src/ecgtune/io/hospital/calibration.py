"""The calibration pulse that some carts, Philips' among them, store at the end of every lead."""

import numpy as np

# How far from the end to look for the pulse, and for the start of a flat stretch before it.
_WINDOW_S = 1.5
LONGEST_FLAT_S = 12
_SHORTEST_S = 0.1
_FEWEST_LEADS = 3
# As shares of the height of what the leads have in common.
_NOISE = 0.02
_SMALLEST_PULSE = 0.2
# The share of a square pulse's samples that lie at its top or its foot.
_SQUARE = 0.9


def closing_pulse(ends: np.ndarray, fs: float) -> int:
    """Return how many of the last samples of leads × samples are a pulse and the flat before it.

    It is square and the same in every lead, as no ECG is.
    """
    window = round(_WINDOW_S * fs)
    live = ends[np.ptp(ends[:, -window:], axis=1) > 0]
    if len(live) < _FEWEST_LEADS:
        return 0
    live = live - live[:, -1:]
    common = np.median(live[:, -window:], axis=0)
    noise = _NOISE * np.ptp(common)
    differing = np.flatnonzero(np.ptp(live, axis=0) > noise)
    shared = live.shape[1] - 1 - differing.max(initial=-1)
    pulse = common[len(common) - min(shared, len(common)) :]
    if len(pulse) < _SHORTEST_S * fs or np.ptp(pulse) <= _SMALLEST_PULSE * np.ptp(common):
        return 0
    is_level = np.minimum(pulse - pulse.min(), pulse.max() - pulse) <= noise
    if is_level.mean() <= _SQUARE:
        return 0
    if len(differing):
        return shared
    # With every lead off, the flat line is all that was recorded.
    return len(pulse) - int(np.argmax(abs(pulse - pulse[0]) > noise))
