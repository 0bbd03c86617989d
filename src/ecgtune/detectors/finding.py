"""A lead's beats as the library gives them: found or given, typed, rated, and on steady peaks."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.deflections import steady_peaks
from ecgtune.detectors.network import detector as network
from ecgtune.detectors.network.detector import Rated
from ecgtune.detectors.peaks import steepest_near
from ecgtune.detectors.registry import (
    SHORTEST,
    Detector,
    at_gap_edges,
    find_detector,
    without_lonely,
)
from ecgtune.detectors.spikes import remove_spikes
from ecgtune.dsp.cleaning import CleanLead
from ecgtune.dsp.gaps import overlaps
from ecgtune.io.model_files import Model, shipped
from ecgtune.marks import FS, PACED
from ecgtune.scoring.matching import match

# Stretches this far apart say nothing about each other's beats.
_PARTING_S = 1
# Other detectors put a beat up to 100 ms from its R peak, and ours lie a little off it too.
_SAME_BEAT = 0.14 * FS
_CLOSEST = round(0.1 * FS)
# Noise of this share of the QRS's height halves a beat's signal quality index.
_HALVING_NOISE = 0.1
# Such a beat is reported with the paced ones, but has no spike to take out.
_UNKNOWN = -1
_NO_BEATS = Rated(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


class Found(NamedTuple):
    """`at` is each beat's largest deflection. `sqi`, the signal quality index, runs from 0 to 1.

    `paced` tells the paced beats from the unknown ones, which have the same type.
    """

    at: np.ndarray
    r_peaks: np.ndarray
    types: np.ndarray
    sqi: np.ndarray
    paced: np.ndarray


def find_beats(
    lead: CleanLead, detector: str | None = None, rate: bool = True, model: Model | None = None
) -> Found:
    """Find a lead's beats, and take its pacing spikes out in place.

    The network, the shipped one or `model`, also types and rates the beats of another detector.
    That takes time, so without `rate` they are left unknown, with an `sqi` of 1.
    """
    return find_beats_in_all([lead], detector, rate, model)[0]


def find_beats_in_all(
    leads: Sequence[CleanLead],
    detector: str | None = None,
    rate: bool = True,
    model: Model | None = None,
) -> list[Found]:
    """Return what `find_beats` does for each lead, in much less time where they are short."""
    detect = find_detector(detector)
    if detect is find_detector(None):
        beats = _rated_by_network(leads, model)
    elif rate:
        seen = zip(leads, _rated_by_network(leads, model), strict=True)
        beats = [_paired(_detected(lead, detect), own)[0] for lead, own in seen]
    else:
        beats = [_unrated(_detected(lead, detect)) for lead in leads]
    return [*map(_placed, leads, beats)]


def given_beats(lead: CleanLead, samples: np.ndarray) -> tuple[Found, np.ndarray]:
    """Move beats at the input's rate onto their QRS. Also return which of them were kept."""
    kept = np.flatnonzero(~overlaps(lead.long_gaps, samples, samples))
    at = np.rint(lead.from_input(samples[kept])).astype(np.int64).clip(0, len(lead.signal) - 1)
    beats, moved = _paired(at, _rated_by_network([lead], None)[0])
    moved = np.where(moved < 0, steepest_near(lead.signal, at), moved)
    # Two beats that end on one QRS stay where they were given.
    crowded = np.diff(moved, prepend=-_CLOSEST, append=moved.max(initial=0) + _CLOSEST) < _CLOSEST
    return _placed(lead, beats._replace(at=np.where(crowded[1:] | crowded[:-1], at, moved))), kept


def _stretches(lead: CleanLead) -> list[tuple[int, np.ndarray]]:
    """Return the start and the signal of each stretch between gaps of a second or more."""
    parting = [gap for gap in lead.gaps.tolist() if gap[1] - gap[0] >= _PARTING_S * lead.fs]
    edges = [math.ceil(edge * (FS / lead.fs)) for edge in chain([0], *parting, [lead.size])]
    bounds = zip(edges[::2], edges[1::2], strict=True)
    stretches = [(start, lead.signal[start:stop]) for start, stop in bounds]
    return [(start, signal) for start, signal in stretches if len(signal) >= SHORTEST]


def _outside_gaps(lead: CleanLead, at: np.ndarray) -> np.ndarray | slice:
    if not len(lead.gaps):
        return slice(None)
    bridged = lead.long_gaps[np.diff(lead.long_gaps).ravel() < _PARTING_S * lead.fs]
    samples = np.rint(lead.to_input(at))
    return ~at_gap_edges(lead, bridged, at) & ~overlaps(lead.long_gaps, samples, samples)


def _detected(lead: CleanLead, detect: Detector) -> np.ndarray:
    found = [start + without_lonely(signal, detect) for start, signal in _stretches(lead)]
    at = np.concatenate([np.zeros(0, np.int64), *found])
    return at[_outside_gaps(lead, at)]


def _unrated(at: np.ndarray) -> Rated:
    return Rated(at, np.full(len(at), _UNKNOWN), np.ones(len(at)), np.zeros(len(at)))


def _rated_by_network(leads: Sequence[CleanLead], model: Model | None) -> list[Rated]:
    stretches = [_stretches(lead) for lead in leads]
    signals = [signal for own in stretches for _, signal in own]
    found = iter(network.detect_in_all(signals, model or shipped("beats")))
    return [
        _joined(lead, [(start, next(found)) for start, _ in own])
        for lead, own in zip(leads, stretches, strict=True)
    ]


def _joined(lead: CleanLead, stretches: list[tuple[int, Rated]]) -> Rated:
    """Join the beats of a lead's stretches, each given with its start."""
    parts = [_NO_BEATS, *(beats._replace(at=start + beats.at) for start, beats in stretches)]
    beats = Rated(*map(np.concatenate, zip(*parts, strict=True)))
    kept = _outside_gaps(lead, beats.at)
    return Rated(*(field[kept] for field in beats))


def _paired(at: np.ndarray, seen: Rated) -> tuple[Rated, np.ndarray]:
    """Rate beats by those that the network has `seen`, and return where it saw each, or -1."""
    pairs = match(at, seen.at, _SAME_BEAT)
    types = np.append(seen.types, _UNKNOWN)[pairs]
    probability = np.append(seen.probability, 0)[pairs]
    noise = np.append(seen.noise, 0)[pairs]
    return Rated(at, types, probability, noise), np.append(seen.at, -1)[pairs]


def _placed(lead: CleanLead, beats: Rated) -> Found:
    paced = beats.types == PACED
    remove_spikes(lead.signal, beats.at, paced)
    largest, r_peaks = steady_peaks(lead.signal, beats.at)
    sqi = beats.probability / (1 + (beats.noise / _HALVING_NOISE) ** 2)
    types = np.where(beats.types == _UNKNOWN, PACED, beats.types)
    return Found(largest, r_peaks, types, sqi, paced)
