"""The network's candidates, and how each compares with the patient's surest beats."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ecgtune.detectors.network.inputs import (
    FRAME,
    NOISE,
    ODDS,
    OFFSET,
    STRIDE,
    TYPES,
    network_inputs,
    usual_slopes,
)
from ecgtune.detectors.peaks import local_maxima
from ecgtune.detectors.templates import ALIKE, Fits, Templates, fit_templates, learn_templates
from ecgtune.dsp.arrays import clipped, numbered, slices_of
from ecgtune.runtime import Network, Window, over_chunks, over_windows, windows_of

# Chunks start on the network's stride, and overlap by more than the seven strides that it looks.
CHUNK = 256 * STRIDE
_OVERLAP = 8 * STRIDE
_HOPELESS_ODDS = -5
SURE_ODDS = 2
_CLOSEST_FRAMES = 4
# How far the network may move a beat from its frame.
_FARTHEST_FRAMES = 1.5
# Templates are learnt afresh for about every five minutes, since they change with posture.
_TEMPLATE_SPAN = 300 * STRIDE
_FEWEST_ALIKE = 3
_POLARITY_SAMPLES = 50_000
_LARGEST_LOG_SIZE = 3
# About how much of the time the network takes, for the progress bar.
_NETWORK_SHARE = 0.75
# The features that also tell a beat's type.
RARITY = 4
DISSIMILARITY = 8
LOG_SIZE = 9


class Candidates(NamedTuple):
    """`outputs` are the network's. `span` numbers the stretches that are judged apart.

    Those of one template in a span share a `group`, which is -1 for those like no others. `source`
    numbers the signal that each lies in.
    """

    at: np.ndarray
    outputs: np.ndarray
    features: np.ndarray
    span: np.ndarray
    group: np.ndarray
    source: np.ndarray

    def subset(self, chosen: np.ndarray) -> "Candidates":
        return Candidates(*(field[chosen] for field in self))


class _Comparison(NamedTuple):
    """How a span's candidates fit its templates: the nearest and the commonest, by slope and by sharpness."""

    fits: tuple[Fits, Fits, Fits, Fits]
    # For each candidate, how many sure beats have its nearest template.
    alike: np.ndarray
    sure: int
    averaged: int


def find_candidates(signal: np.ndarray, network: Network) -> Candidates:
    return candidates_of([signal], network)


def candidates_of(signals: Sequence[np.ndarray], network: Network) -> Candidates:
    """Return the candidates of one signal after another. No signal's depend on the others."""
    at, outputs, counts = _peaks_of_odds(signals, network)
    is_sure = outputs[:, ODDS] > SURE_ODDS
    spans = [
        (piece, at[own][rows] - start, is_sure[own][rows])
        for signal, own in zip(signals, slices_of(counts), strict=True)
        for start, piece, rows in _spans(signal, at[own])
    ]
    comparisons = over_chunks(lambda span: _compared(*span), spans, 1 - _NETWORK_SHARE)
    span = numbered([len(comparison.alike) for comparison in comparisons])
    features, group = _features(outputs, comparisons, span)
    return Candidates(at, outputs, features, span, group, numbered(counts))


def _peaks_of_odds(
    signals: Sequence[np.ndarray], network: Network
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Return the candidates, the network's outputs at them, and how many each signal has."""
    scales = [usual_slopes(signal) * _polarity(signal) for signal in signals]

    def inputs_of(window: Window) -> np.ndarray:
        source, _, _, start, stop = window
        return network_inputs(signals[source], scales[source], start, stop + -stop % STRIDE)

    windows = [
        window
        for source, size in enumerate(map(len, signals))
        for window in windows_of(source, size, range(0, size, CHUNK), CHUNK, _OVERLAP)
    ]
    found = over_windows(network, windows, inputs_of, _peaks_in, _NETWORK_SHARE)
    frames, outputs = map(np.concatenate, zip(*found, strict=True))
    source, _, _, start, _ = np.repeat(windows, [len(own) for own, _ in found], axis=0).T
    offsets = clipped(outputs[:, OFFSET], -_FARTHEST_FRAMES, _FARTHEST_FRAMES)
    at = (start + FRAME * (frames + 0.5 + offsets)).astype(np.int64)
    at = clipped(at, 0, np.array([*map(len, signals)])[source] - 1)
    return at, outputs, np.bincount(source, minlength=len(signals)).tolist()


def _peaks_in(window: Window, outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the frames at which the odds peak, counted from the window's start, and their outputs."""
    _, first, last, start, stop = window
    odds = outputs[ODDS, : -((start - stop) // FRAME)]
    frames = local_maxima(odds - _HOPELESS_ODDS, _CLOSEST_FRAMES)
    low, high = frames.searchsorted(((first - start) // FRAME, (last - start) // FRAME))
    return frames[low:high], outputs.take(frames[low:high], axis=1).T


def _spans(signal: np.ndarray, at: np.ndarray) -> Iterator[tuple[int, np.ndarray, slice]]:
    """Yield where each span's piece of the signal starts, that piece, and its rows of `at`."""
    spans = max(round(len(signal) / _TEMPLATE_SPAN), 1)
    bounds = (at * spans // len(signal)).searchsorted(np.arange(spans + 1))
    for number in range(spans):
        start = max(number * len(signal) // spans - STRIDE, 0)
        stop = (number + 1) * len(signal) // spans + STRIDE
        yield start, signal[start:stop], slice(bounds[number], bounds[number + 1])


def _polarity(signal: np.ndarray) -> np.float32:
    """Return a sign that turns with the lead, so that either polarity gives the very same beats."""
    samples = signal[:: len(signal) // _POLARITY_SAMPLES + 1].astype(float)
    return np.float32(1 if samples @ abs(samples) >= 0 else -1)


def _compared(signal: np.ndarray, at: np.ndarray, is_sure: np.ndarray) -> _Comparison:
    sure = at[is_sure]
    templates = learn_templates(signal, sure, _FEWEST_ALIKE)
    nearest, commonest = _fits(signal, at, templates)
    # Motion is smooth, so the slopes of the slope tell a QRS from it better.
    sharp = np.zeros(len(signal), signal.dtype)
    np.subtract(signal[1:], signal[:-1], out=sharp[1:])
    fits = (nearest, commonest, *_fits(sharp, at, learn_templates(sharp, sure, _FEWEST_ALIKE)))
    alike = (
        templates.counts[nearest.template] if len(templates.counts) else np.zeros(len(at), np.int64)
    )
    return _Comparison(fits, alike, len(sure), templates.counts.sum())


def _fits(signal: np.ndarray, at: np.ndarray, templates: Templates) -> tuple[Fits, Fits]:
    """Return the fits to the nearest template, and to the commonest."""
    nearest = fit_templates(signal, at, templates.slopes)
    if len(templates.slopes) <= 1:
        return nearest, nearest
    return nearest, fit_templates(signal, at, templates.slopes[:1])


def _features(
    outputs: np.ndarray, comparisons: Sequence[_Comparison], span: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return each candidate's features, scaled to about 1, and its group."""
    of_spans, alike, sure, averaged = zip(*comparisons, strict=True)
    fits = [_joined(kind) for kind in zip(*of_spans, strict=True)]
    types = outputs[:, TYPES]
    columns = (
        outputs[:, ODDS] / 4,
        outputs[:, NOISE] + 3,
        np.tanh((types[:, 1:].max(axis=1) - types[:, 0]) / 4),
        np.log1p(averaged)[span] / 3,
        1 - np.sqrt(np.concatenate(alike) / np.maximum(sure, 1)[span]),
        *(column for kind in fits for column in _misfit(kind)),
    )
    nearest = fits[0]
    group = np.where(nearest.correlation >= ALIKE, nearest.template, -1)
    return np.stack(columns, axis=1, dtype=np.float32), group


def _joined(fits: Sequence[Fits]) -> Fits:
    return Fits(*map(np.concatenate, zip(*fits, strict=True)))


def _misfit(fits: Fits) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return how unlike its template each is, its size, and how far that is off in a matched filter."""
    return (
        3 * np.sqrt(1 - fits.correlation.clip(max=1)) - 1,
        np.log(fits.size).clip(-_LARGEST_LOG_SIZE, _LARGEST_LOG_SIZE),
        abs(
            np.log(fits.size * fits.correlation + 1e-6).clip(-_LARGEST_LOG_SIZE, _LARGEST_LOG_SIZE)
        ),
    )
