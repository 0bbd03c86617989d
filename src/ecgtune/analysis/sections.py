"""A recording of many days, cut into sections that overlap, and each lead's arrays joined again.

Up to two days, a lead at the working rate fits in memory, and is one section.
"""

from typing import NamedTuple

import numpy as np

from ecgtune.dsp.gaps import merged

LONGEST_WHOLE_S = 50 * 3600
# Every stage works in blocks that divide this, so a section's blocks are those of the whole.
_GRID_S = 128
SECTION_S = 100 * _GRID_S
# No stage looks farther than this around a beat, but for the templates.
MARGIN_S = 2 * _GRID_S
# A seam moves at most this far to get between two beats.
_SEAM_S = 2


class Section(NamedTuple):
    """The `rows` that are analysed, and the `own` among them, which leave out the margins."""

    rows: slice
    own: slice


def sections_of(size: int, fs: float) -> list[Section]:
    if size <= LONGEST_WHOLE_S * fs:
        return [Section(slice(0, size), slice(0, size))]

    def rows(start_s: float, stop_s: float) -> slice:
        return slice(max(round(start_s * fs), 0), min(round(stop_s * fs), size))

    starts = range(0, int(size / fs) - MARGIN_S, SECTION_S)
    stops = [*starts[1:], size / fs]
    return [
        Section(rows(start - MARGIN_S, stop + MARGIN_S), rows(start, stop))
        for start, stop in zip(starts, stops, strict=True)
    ]


class JoinedLead:
    """One lead's named arrays, which grow by a section at a time. `seams` has each one's first beat."""

    def __init__(self, fs: float) -> None:
        self.seams: list[int] = []
        self._fs = fs
        self._arrays: dict[str, np.ndarray] = {}
        self._beats = 0
        self._gaps: list[np.ndarray] = []
        self._span = (-np.inf, -np.inf)

    def __getitem__(self, name: str) -> np.ndarray:
        return self._arrays[name]

    @property
    def gaps(self) -> np.ndarray:
        return merged(np.concatenate(self._gaps))

    def begin(self, section: Section, r_peaks: np.ndarray, gaps: np.ndarray) -> None:
        """Go on to a section. Its beats and gaps, like all that follows, count in the recording."""
        is_last = section.own.stop == section.rows.stop
        end = np.inf if is_last else _between_beats(r_peaks, section.own.stop, self._fs)
        self._span = (self._span[1], end)
        gaps = gaps.clip(section.own.start, section.own.stop)
        self._gaps.append(gaps[gaps[:, 0] < gaps[:, 1]])
        self.seams.append(self._beats)
        self._beats += int(self._is_own(r_peaks).sum())

    def add(self, at: np.ndarray, **arrays: np.ndarray) -> None:
        """Keep the rows that belong to this section, by where they are `at`."""
        is_own = self._is_own(at)
        for name, values in arrays.items():
            grown = self._arrays.setdefault(name, values[:0].copy())
            done = len(grown)
            # In place: joining pieces at the end would hold weeks of beats twice.
            grown.resize((done + is_own.sum(), *values.shape[1:]), refcheck=False)
            grown[done:] = values[is_own]

    def _is_own(self, at: np.ndarray) -> np.ndarray:
        return (self._span[0] <= at) & (at < self._span[1])


def _between_beats(r_peaks: np.ndarray, sample: int, fs: float) -> float:
    """Two sections may put a beat a little apart, so a seam on it would lose or double it."""
    before = r_peaks[r_peaks < sample].max(initial=sample - _SEAM_S * fs)
    after = r_peaks[r_peaks >= sample].min(initial=sample + _SEAM_S * fs)
    return (before + after) / 2
