"""One set of marks from many leads, without a reference: the median of those that see each wave."""

from collections.abc import Sequence

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.delineators.confidence import fused_confidence
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.ordering import put_in_order
from ecgtune.marks import R_PEAK, T_OFF, beat_positions
from ecgtune.scoring.matching import take

FUSED = "fused"
_SAME_BEAT_S = 0.12
_ACTIVE_S = 2.5
# A wave that fewer of the leads report is more likely invented than hidden in the rest.
_WAVE_QUORUM = 1 / 3


def group_beats(positions: Sequence[np.ndarray], fs: float) -> np.ndarray:
    """Return beat × lead: each lead's index of that beat, or -1.

    A beat needs half of the leads that show any beat around that time, so a detached lead has no vote.
    """
    times = np.concatenate(positions).astype(float)
    leads = np.repeat(np.arange(len(positions)), [len(at) for at in positions])
    indices = np.concatenate([np.arange(len(at)) for at in positions])
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    groups = _groups(times[order], leads[order], indices[order], len(positions), _SAME_BEAT_S * fs)
    centres = median_of_leads(_gathered(positions, groups))
    reach = _ACTIVE_S * fs
    active = sum(
        np.searchsorted(at, centres + reach) > np.searchsorted(at, centres - reach)
        for at in map(np.sort, positions)
    )
    return groups[2 * (groups >= 0).sum(axis=1) >= active]


def fuse_positions(positions: Sequence[np.ndarray], fs: float) -> np.ndarray:
    return median_of_leads(_gathered(positions, group_beats(positions, fs)))


def fuse_marks(
    leads: Sequence[np.ndarray], fs: float, groups: np.ndarray | None = None
) -> np.ndarray:
    groups = group_beats([*map(beat_positions, leads)], fs) if groups is None else groups
    marks = _gathered(leads, groups)
    enough = (~np.isnan(marks)).sum(axis=0) >= _WAVE_QUORUM * (groups >= 0).sum(
        axis=1, keepdims=True
    )
    return np.where(enough, median_of_leads(marks), np.nan)


def fuse(leads: Sequence[Beats], fs: float, size: int) -> Beats:
    groups = group_beats([lead.marks[:, R_PEAK] for lead in leads], fs)
    marks = np.rint(fuse_marks([lead.marks for lead in leads], fs, groups))
    put_in_order(marks, size)

    def median(field: str) -> np.ndarray:
        return median_of_leads(_gathered([getattr(lead, field) for lead in leads], groups))

    rr = np.where(np.isnan(median("rr")), np.nan, np.diff(marks[:, R_PEAK], prepend=np.nan))
    t_ends = _gathered([lead.marks[:, T_OFF] for lead in leads], groups)
    spread_ms = median_of_leads(abs(t_ends - marks[:, T_OFF])) * 1000 / fs
    amplitudes = np.full((len(marks), leads[0].amplitudes.shape[1]), np.nan)
    return Beats(
        FUSED,
        marks,
        rr,
        amplitudes,
        median("quality"),
        fused_confidence(median("confidence"), spread_ms),
    )


def median_of_leads(values: np.ndarray) -> np.ndarray:
    """Return the median along the first axis, skipping NaN; far quicker than `nanmedian` here."""
    ordered, counts = np.sort(values, axis=0), (~np.isnan(values)).sum(axis=0, keepdims=True)
    low, high = (
        np.take_along_axis(ordered, k, axis=0)[0] for k in ((counts - 1) // 2, counts // 2)
    )
    return (low + high) / 2


def _gathered(leads: Sequence[np.ndarray], groups: np.ndarray) -> np.ndarray:
    return np.stack([take(values, rows) for values, rows in zip(leads, groups.T, strict=True)])


@kernel
def _groups(
    times: np.ndarray, leads: np.ndarray, indices: np.ndarray, count: int, reach: float
) -> np.ndarray:
    groups, size = np.full((len(times), count), -1), 0
    for k in range(len(times)):
        if k == 0 or times[k] - times[k - 1] > reach or groups[size - 1, leads[k]] >= 0:
            size += 1
        groups[size - 1, leads[k]] = indices[k]
    return groups[:size]
