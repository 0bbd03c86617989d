"""One set of marks from many leads, without a reference: the median of those that see each wave."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.confidence import fused_confidence
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.ordering import put_in_order
from ecgtune.delineators.premature import premature_beats
from ecgtune.delineators.voting import BLOCK_BEATS, gathered, gatherer, group_beats
from ecgtune.dsp.arrays import median, median_of_rows, or_zero
from ecgtune.marks import BEAT_TYPES, PACED, R_PEAK, T_OFF, beat_positions

FUSED = "fused"
# A wave that fewer of the leads report is more likely invented than hidden in the rest.
_WAVE_QUORUM = 1 / 3
# Most leads miss a small pacing spike, so this many outweigh the rest.
_PACING_QUORUM = 3


def fuse_positions(
    positions: Sequence[np.ndarray], fs: float, groups: np.ndarray | None = None
) -> np.ndarray:
    groups = group_beats(positions, fs) if groups is None else groups
    return _steady_median(gathered(positions, groups))


def fuse_marks(
    leads: Sequence[np.ndarray], fs: float, groups: np.ndarray | None = None
) -> np.ndarray:
    groups = group_beats([*map(beat_positions, leads)], fs) if groups is None else groups
    if len(groups) <= BLOCK_BEATS:
        return _median_marks(gathered(leads, groups), groups)
    fused = np.empty((len(groups), leads[0].shape[1]))
    for start in range(0, len(groups), BLOCK_BEATS):
        block = groups[start : start + BLOCK_BEATS]
        lasts = block.max(axis=0)
        firsts = np.where(block < 0, lasts, block).min(axis=0).clip(0)
        near = [own[a : b + 1] for own, a, b in zip(leads, firsts, lasts, strict=True)]
        marks = gathered(near, np.where(block < 0, -1, block - firsts))
        fused[start : start + BLOCK_BEATS] = _median_marks(marks, block)
    return fused


def fuse(leads: Sequence[Beats], groups: np.ndarray, fs: float, size: int) -> Beats:
    """Join the leads' beats, which `groups` pairs."""
    gather = gatherer([len(lead.marks) for lead in leads], groups)

    def of_leads(field: str) -> np.ndarray:
        return gather([getattr(lead, field) for lead in leads])

    marks = fuse_marks([lead.marks for lead in leads], fs, groups)
    marks[:, R_PEAK] = _steady_median(gather([lead.marks[:, R_PEAK] for lead in leads]))
    np.rint(marks, out=marks)
    put_in_order(marks, size)
    r_times = _steady_median(of_leads("r_times"))
    rr = np.diff(r_times, prepend=np.nan)
    rr[np.isnan(of_leads("rr")).all(axis=0)] = np.nan
    quality = of_leads("quality")
    t_ends = gather([lead.marks[:, T_OFF] for lead in leads])
    spread_ms = median_of_rows(abs(t_ends - marks[:, T_OFF])) * 1000 / fs
    pacing_leads = (of_leads("paced") == 1).sum(axis=0)
    types = np.where(pacing_leads >= _PACING_QUORUM, PACED, fuse_types(of_leads("types"), quality))
    return Beats(
        lead=FUSED,
        marks=marks,
        rr=rr,
        amplitudes=np.full((len(marks), leads[0].amplitudes.shape[1]), np.nan),
        quality=median_of_rows(quality),
        confidence=fused_confidence(median_of_rows(of_leads("confidence")), spread_ms),
        types=types,
        r_times=r_times,
        premature=premature_beats(marks, rr, types),
        paced=(types == PACED) & (pacing_leads > 0),
    )


def fuse_types(types: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return the type with the most weight, from lead × beat."""
    tallies = [np.where(types == k, weights + 1e-6, 0).sum(axis=0) for k in range(len(BEAT_TYPES))]
    return np.argmax(tallies, axis=0)


def _median_marks(marks: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """From lead × beat × mark."""
    leads = (groups >= 0).sum(axis=1, keepdims=True)
    enough = (~np.isnan(marks)).sum(axis=0) >= _WAVE_QUORUM * leads
    return np.where(enough, median_of_rows(marks), np.nan)


def _steady_median(positions: np.ndarray) -> np.ndarray:
    """Each lead peaks at its own time. Allowing for that, a lead that drops out moves no beat."""
    usual = median_of_rows(positions)
    if len(positions) == 1 or not len(usual):
        return usual
    lags = or_zero(median_of_rows((positions - usual).T))
    return median_of_rows(positions - lags[:, None]) + median(lags)
