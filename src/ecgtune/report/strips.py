"""Strips of ECG paper as SVG. Matplotlib would take a minute over a day's events."""

from html import escape

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.io.units import MILLIVOLTS
from ecgtune.marks import BEAT_TYPES, SUPRAVENTRICULAR
from ecgtune.measures.selection import median
from ecgtune.report.text import clock

STRIP_S = 10
_MOST_LEADS = 3
# Lengths are in tenths of a millimetre, on paper that runs at 25 mm/s.
_WIDTH, _ROW, _MARGIN = 2500, 250, 50
_MM_PER_MV = (10, 5, 2.5, 1)
# Each column of this width is drawn as its lowest and highest sample, so no peak is lost.
_COLUMN = 4
PAPER = (
    '<svg width="0" height="0" aria-hidden="true">'
    '<pattern id="paper" width="50" height="50" patternUnits="userSpaceOnUse">'
    '<path class="fine" d="M10 0v50M20 0v50M30 0v50M40 0v50M0 10h50M0 20h50M0 30h50M0 40h50"/>'
    '<path class="coarse" d="M0 50V0h50"/></pattern></svg>'
)


class Strips:
    """Draws the best leads of a recording. Positions are samples of its signal."""

    def __init__(self, delineation: Delineation) -> None:
        self.recording = delineation.recording
        self.beats = delineation.fused
        self.size = delineation.size
        self.length = round(STRIP_S * delineation.human_fs)
        qualities = np.array([median(lead.beats.quality) for lead in delineation.leads])
        self.leads = sorted(np.argsort(-qualities, kind="stable")[:_MOST_LEADS].tolist())

    def of_event(self, start: float, end: float) -> str:
        """Draw the whole of a short event, or the onset and the end of a long one."""
        is_short = end - start <= 0.8 * self.length
        middles = [(start + end) / 2] if is_short else [start, end]
        firsts = dict.fromkeys(map(self._first_sample, middles))
        return "".join(self._strip(first, start, end) for first in firsts)

    def around(self, middle: float) -> str:
        return self._strip(self._first_sample(middle), 0, 0)

    def _first_sample(self, middle: float) -> int:
        return max(min(round(middle - self.length / 2), self.size - self.length), 0)

    def _strip(self, first: int, start: float, end: float) -> str:
        recording = self.recording
        samples = recording.signal[first : first + self.length].astype(float)
        x = np.arange(len(samples)) * _WIDTH / self.length
        height = _ROW * len(self.leads)
        left, right = np.clip((np.array([start, end]) - first) * _WIDTH / self.length, 0, _WIDTH)
        time = clock((recording.first_sample + first) / recording.fs)
        leads = (
            _lead(x, samples[:, k], recording.leads[k], recording.units[k], row * _ROW)
            for row, k in enumerate(self.leads)
        )
        return (
            f'<svg class="strip" role="img" aria-label="ECG from {time}" '
            f'viewBox="0 {-_MARGIN} {_WIDTH} {height + 2 * _MARGIN}">'
            f'<rect width="{_WIDTH}" height="{height}" fill="url(#paper)"/>'
            f'<rect class="span" x="{left:.0f}" width="{right - left:.0f}" height="{height}"/>'
            f"{''.join(leads)}{self._beat_types(first)}"
            f'<text y="{height + 35}">{time}</text></svg>'
        )

    def _beat_types(self, first: int) -> str:
        rows = slice(*self.beats.positions.searchsorted([first, first + self.length]))
        places = (self.beats.positions[rows] - first) * _WIDTH / self.length
        return "".join(
            f'<text class="{"beat" if kind == SUPRAVENTRICULAR else "beat odd"}" '
            f'x="{x:.0f}" y="-12">{BEAT_TYPES[kind]}</text>'
            for x, kind in zip(places, self.beats.types[rows], strict=True)
        )


def _lead(x: np.ndarray, samples: np.ndarray, name: str, unit: str, top: int) -> str:
    is_known = np.isfinite(samples)
    known = samples[is_known] if is_known.any() else np.zeros(1)
    gain, scale = _gain(np.ptp(known), unit)
    centred = np.where(is_known, samples - (known.min() + known.max()) / 2, np.nan)
    y = top + (_ROW / 2 - gain * centred).clip(0, _ROW)
    return (
        f'<path class="trace" d="{_path(x, y)}"/>'
        f'<text x="8" y="{top + 30}">{escape(name)}, {scale}</text>'
    )


def _gain(height: float, unit: str) -> tuple[float, str]:
    """Return the paper's length for one of the signal's units, and that in words."""
    if not unit:
        return 0.8 * _ROW / (height or 1), "no unit"
    fitting = (mm for mm in _MM_PER_MV if 10 * mm * height * MILLIVOLTS[unit] <= _ROW)
    mm = next(fitting, _MM_PER_MV[-1])
    return 10 * mm * MILLIVOLTS[unit], f"{mm:g} mm/mV"


def _path(x: np.ndarray, y: np.ndarray) -> str:
    """Return SVG's commands for a line that breaks at each NaN."""
    kept = _extremes(y, max(round(_COLUMN / x[1]), 1))
    points = np.rint(np.column_stack([x[kept], y[kept]]))
    is_known = ~np.isnan(points[:, 1])
    pieces = np.split(points, np.flatnonzero(np.diff(is_known)) + 1)
    steps = (np.diff(own, axis=0, prepend=0) for own in pieces if not np.isnan(own[0, 1]))
    numbers = (" ".join(map(str, own.astype(int).ravel().tolist())) for own in steps)
    return "".join(f"M0 0m{own}" for own in numbers).replace(" -", "-")


def _extremes(y: np.ndarray, step: int) -> np.ndarray:
    """Return where each `step` samples are lowest and highest, or missing."""
    columns = np.pad(y, (0, -len(y) % step), mode="edge").reshape(-1, step)
    starts = step * np.arange(len(columns))
    return np.union1d(starts + columns.argmin(axis=1), starts + columns.argmax(axis=1))
