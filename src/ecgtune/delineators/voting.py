"""Which beats of several leads are one beat, and whether the leads together believe in it."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ecgtune.compiled import kernel
from ecgtune.dsp.arrays import median_of_rows, or_zero, slices_of
from ecgtune.dsp.gaps import overlaps
from ecgtune.marks import UNUSABLE_QUALITY
from ecgtune.scoring.matching import take

_SAME_BEAT_S = 0.12
_ACTIVE_S = 2.5
# A lead may miss a beat that lies across its axis, so its "no" counts for less than a "yes".
_DISSENT = 0.7
# A lead with no beat near may show a pause, or may have come off.
_SILENT = 0.3
# A lead whose SQI is under this share of the best one's has no say in a beat's marks.
_HEARD = 1 / 3
# Days of beats are taken this many at a time, to save memory.
BLOCK_BEATS = 1 << 15


class Votes(NamedTuple):
    """One lead's beats, the signal quality index (SQI) of each, and its gaps."""

    positions: np.ndarray
    sqi: np.ndarray
    gaps: np.ndarray


class Agreement(NamedTuple):
    """`groups` is beat × lead: each lead's index of that beat, or -1.

    `heard` is the same without the leads that are too noisy there to have a say in its marks.
    `disagreement` is the share of the beats on which each lead is outvoted.
    """

    groups: np.ndarray
    heard: np.ndarray
    disagreement: np.ndarray

    def in_leads(self, values: np.ndarray, leads: Sequence[Votes]) -> list[np.ndarray]:
        """Hand each group's value to its beat in every lead. An outvoted beat gets NaN."""
        handed = []
        for lead, indices in zip(leads, self.groups.T, strict=True):
            # The spare last place takes the values of the groups that this lead is not in.
            own = np.full(len(lead.positions) + 1, np.nan)
            own[indices] = values
            handed.append(own[:-1])
        return handed


def group_beats(positions: Sequence[np.ndarray], fs: float) -> np.ndarray:
    """Return beat × lead: each lead's index of that beat, or -1, for leads that count alike.

    A beat needs half of the leads that show any beat around that time, so a detached lead has no vote.
    """
    groups, centres = _all_groups(positions, fs)
    active = sum(_has_beat_near(np.sort(at), centres, fs) for at in positions)
    return groups[2 * (groups >= 0).sum(axis=1) >= active]


def agreement_of(leads: Sequence[Votes], fs: float) -> Agreement:
    """Let the leads vote on each beat, each weighted by its SQI at that time."""
    if len(leads) == 1:
        groups = np.arange(len(leads[0].positions))[:, None]
        return Agreement(groups, groups, np.zeros(1))
    blocks = _blocks([lead.positions for lead in leads], fs)
    groups, heard, outvoted, concerned = zip(
        *(_vote(leads, rows, fs) for rows in blocks), strict=True
    )
    disagreement = sum(outvoted) / np.maximum(sum(concerned), 1)
    return Agreement(np.concatenate(groups), np.concatenate(heard), disagreement)


def muted(leads: Sequence[Votes], is_bad: Sequence[bool], fs: float) -> Sequence[Votes]:
    """Take the bad leads' say away, except at times when no sound lead has a usable beat."""
    if all(is_bad) or not any(is_bad):
        return leads
    sound = [lead for lead, bad in zip(leads, is_bad, strict=True) if not bad]
    usable = np.sort(np.concatenate([own.positions[own.sqi > UNUSABLE_QUALITY] for own in sound]))
    return [
        lead._replace(sqi=lead.sqi * ~_has_beat_near(usable, lead.positions, fs)) if bad else lead
        for lead, bad in zip(leads, is_bad, strict=True)
    ]


def _blocks(positions: Sequence[np.ndarray], fs: float) -> list[list[slice]]:
    """Return each lead's rows in each block of time. No group lies in two blocks."""
    if sum(map(len, positions)) <= BLOCK_BEATS:
        return [[slice(0, len(at)) for at in positions]]
    times = np.sort(np.concatenate(positions))
    cuts = times[1:][np.diff(times) > _SAME_BEAT_S * fs][BLOCK_BEATS::BLOCK_BEATS]
    edges = np.array([at.searchsorted([-np.inf, *cuts, np.inf]) for at in positions]).T
    return [[*map(slice, starts, stops)] for starts, stops in pairwise(edges)]


def _vote(leads: Sequence[Votes], rows: list[slice], fs: float) -> tuple[np.ndarray, ...]:
    """Return a block's groups, those heard, and how often each lead is outvoted and concerned."""
    parts = list(zip(leads, rows, strict=True))
    groups, centres = _all_groups([lead.positions[own] for lead, own in parts], fs)
    sees = (groups >= 0).T
    ayes = or_zero(gathered([lead.sqi[own] for lead, own in parts], groups))
    awake = np.ones(sees.shape, bool)
    noes = np.zeros(sees.shape)
    for k in np.flatnonzero(~sees.all(axis=1)).tolist():
        awake[k] = ~overlaps(leads[k].gaps, centres, centres)
        noes[k] = _sqi_at(leads[k], centres, fs) * awake[k] * ~sees[k]
    is_beat = ayes.sum(axis=0) >= _DISSENT * noes.sum(axis=0)
    concerned = sees | (is_beat & awake)
    outvoted = concerned & (sees != is_beat)
    heard = ayes >= _HEARD * ayes.max(axis=0)
    groups = np.where(sees.T, groups + np.array([own.start for own in rows]), -1)
    counts = outvoted.sum(axis=1), concerned.sum(axis=1)
    return groups[is_beat], np.where(heard.T, groups, -1)[is_beat], *counts


def gathered(leads: Sequence[np.ndarray], groups: np.ndarray) -> np.ndarray:
    """Return lead × beat: each lead's value for each group, NaN where it has none."""
    return gatherer([len(values) for values in leads], groups)(leads)


def gatherer(
    sizes: Sequence[int], groups: np.ndarray
) -> Callable[[Sequence[np.ndarray]], np.ndarray]:
    """Return `gathered` for many kinds of values of leads with this many beats."""
    starts = np.array([rows.start for rows in slices_of(sizes)])
    indices = np.where(groups < 0, -1, groups + starts).T
    return lambda leads: take(np.concatenate(leads), indices)


def _sqi_at(lead: Votes, times: np.ndarray, fs: float) -> np.ndarray:
    if not len(lead.positions):
        return np.zeros(len(times))
    near = _has_beat_near(lead.positions, times, fs)
    return np.interp(times, lead.positions, lead.sqi) * np.where(near, 1, _SILENT)


def _has_beat_near(positions: np.ndarray, times: np.ndarray, fs: float) -> np.ndarray:
    reach = _ACTIVE_S * fs
    return positions.searchsorted(times + reach) > positions.searchsorted(times - reach)


def _all_groups(positions: Sequence[np.ndarray], fs: float) -> tuple[np.ndarray, np.ndarray]:
    times = np.concatenate(positions).astype(float)
    leads = np.repeat(np.arange(len(positions)), [len(at) for at in positions])
    indices = np.concatenate([np.arange(len(at)) for at in positions])
    order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
    groups = np.full((len(order), len(positions)), -1)
    count = _fill_groups(groups, times[order], leads[order], indices[order], _SAME_BEAT_S * fs)
    groups = groups[:count]
    return groups, median_of_rows(gathered(positions, groups))


@kernel
def _fill_groups(
    groups: np.ndarray, times: np.ndarray, leads: np.ndarray, indices: np.ndarray, reach: float
) -> int:
    size = 0
    for k in range(len(times)):
        if k == 0 or times[k] - times[k - 1] > reach or groups[size - 1, leads[k]] >= 0:
            size += 1
        groups[size - 1, leads[k]] = indices[k]
    return size
