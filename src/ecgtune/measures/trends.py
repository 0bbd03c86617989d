"""The heart rate and the QTc over time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ecgtune.marks import fridericia
from ecgtune.measures.selection import FEWEST_BEATS, median
from ecgtune.measures.summary import Summary


class Trend(NamedTuple):
    """A value for each bin, or NaN. `edges` are the bins' samples, so there is one more of them."""

    edges: np.ndarray
    heart_rate_bpm: np.ndarray
    qt_ms: np.ndarray
    rr_ms: np.ndarray

    @property
    def qtc_ms(self) -> np.ndarray:
        return fridericia(self.qt_ms, self.rr_ms)


def bin_edges(summary: Summary, seconds: float) -> np.ndarray:
    """Cut the recording at each multiple of `seconds` in its file."""
    recording = summary.delineation.recording
    size, width = len(recording.signal), seconds * recording.fs
    cuts = np.arange(width - recording.first_sample % width, size, width)
    return np.concatenate([[0], cuts, [size]])


def beats_in_bins(summary: Summary, edges: np.ndarray) -> list[slice]:
    return [slice(*own) for own in pairwise(summary.beats.positions.searchsorted(edges))]


def trend_of(summary: Summary, edges: np.ndarray) -> Trend:
    """Take each bin's rate from all its clean beats, and its median QT and RR from the typical ones.

    The rate would not do for a QTc, since it may be that of a ventricular run.
    """
    ms = summary.beats.ms
    rr_ms = np.where(summary.rhythm.is_measured, ms["rr"], np.nan)
    qt_ms = np.where(summary.selection.typical & ~np.isnan(rr_ms), ms["qt"], np.nan)
    rates, qts, rrs = np.full((3, len(edges) - 1), np.nan)
    for k, rows in enumerate(beats_in_bins(summary, edges)):
        if np.isfinite(rr_ms[rows]).sum() >= FEWEST_BEATS:
            rates[k] = 60_000 / np.nanmean(rr_ms[rows])
        if (has_qt := np.isfinite(qt_ms[rows])).sum() >= FEWEST_BEATS:
            qts[k], rrs[k] = median(qt_ms[rows]), median(rr_ms[rows][has_qt])
    return Trend(edges, rates, qts, rrs)
