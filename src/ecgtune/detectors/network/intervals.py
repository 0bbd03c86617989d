"""The patient's own RR intervals, which say where a beat is due when noise hides it."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ecgtune.detectors import rhythm
from ecgtune.detectors.network.candidates import SURE_ODDS
from ecgtune.dsp.arrays import runs_of
from ecgtune.optimize.space import Parameter, Space

SPACE = Space([
    *rhythm.SPACE,
    Parameter("rare", 0, 1.5, meaning="cost of an RR, per log of how much rarer it is than the commonest"),
    Parameter("most_rare", 0, 6, meaning="most that a rare RR can cost"),
])  # fmt: skip

# Intervals are counted in bins of 2%, and each stands for those within about 5%.
_BINS = (50 * rhythm.LOG_RR).astype(int)
_SD_BINS = 2.5
# An RR that was never seen counts as this many.
_UNSEEN = 0.2


def choose_beats(
    at: np.ndarray,
    odds: np.ndarray,
    span: np.ndarray,
    p: np.record,
    source: np.ndarray | None = None,
) -> np.ndarray:
    """Choose once, count the intervals between sure beats in each span, and choose again.

    Where the candidates lie in several signals, `source` numbers them.
    """
    if not len(at):
        return np.zeros(0, bool)
    source = np.zeros_like(span) if source is None else source
    signals = runs_of(source)

    def likeliest(costs: np.ndarray) -> np.ndarray:
        return np.concatenate(
            [rhythm.likeliest_run(at[own], odds[own], p, costs, span[own]) for own in signals]
        )

    no_costs = np.zeros((span[-1] + 1, len(_BINS)))
    first = likeliest(no_costs)
    rr = np.diff(at[first])
    probability = 1 / (1 + np.exp(SURE_ODDS - odds[first]))
    is_interval = (rr <= rhythm.LONGEST_RR) & (np.diff(source[first]) == 0)
    weights = probability[1:] * probability[:-1] * is_interval
    counts = np.zeros((len(no_costs), _BINS[-1] + 1))
    np.add.at(counts, (span[first][1:], _BINS.take(rr, mode="clip")), weights)
    counts = gaussian_filter1d(counts, _SD_BINS) * _SD_BINS * np.sqrt(2 * np.pi) + _UNSEEN
    costs = (p["rare"] * np.log(counts.max(axis=1, keepdims=True) / counts)).clip(
        max=p["most_rare"]
    )
    return likeliest(costs.take(_BINS, axis=1))
