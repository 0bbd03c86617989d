"""The median beat with the marks that all leads share: what a resting ECG's measures are read from."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ecgtune.dsp.arrays import median_of_rows
from ecgtune.io.names import standard_name
from ecgtune.io.recording import Recording
from ecgtune.io.units import MILLIVOLTS, without_unit
from ecgtune.marks import QRS_ON, WAVES

# The isoelectric level is the mean of this long a stretch up to the QRS onset.
_LEVEL_MS = 10
# Of white noise, the median size of a second difference.
_MEDIAN_BEND_PER_SD = 0.6745 * np.sqrt(6)
_WAVE_NAMES = {"p": "P wave", "qrs": "QRS", "t": "T wave"}


class UnmeasurableError(Exception):
    """A measure cannot be had. The message says why."""


@dataclass(frozen=True)
class MarkedBeat:
    """`cycle` is samples × leads over the isoelectric level, in mV where a lead `has_unit`.

    `marks` index it. Windows are laid out at `human_fs`, the rate on a person's time scale.
    """

    cycle: np.ndarray
    marks: np.ndarray
    fs: float
    human_fs: float
    names: tuple[str, ...]
    has_unit: np.ndarray
    usable: np.ndarray

    @classmethod
    def of(
        cls, recording: Recording, cycle: np.ndarray, marks: np.ndarray, human_fs: float,
        bad_leads: Collection[str] = (),
    ) -> Self:  # fmt: skip
        flat = round(marks[QRS_ON]) - np.arange(round(_LEVEL_MS * human_fs / 1000) + 1)
        level = cycle.take(flat, axis=0, mode="wrap").mean(axis=0)
        to_mv = np.array([MILLIVOLTS.get(unit, 1) for unit in recording.units])
        names = tuple(standard_name(without_unit(name)) for name in recording.leads)
        has_unit = np.array([unit in MILLIVOLTS for unit in recording.units])
        is_bad = np.array([name in bad_leads for name in recording.leads])
        usable = ~is_bad & (np.ptp(cycle, axis=0) > 0)
        return cls((cycle - level) * to_mv, marks, recording.fs, human_fs, names, has_unit, usable)

    @cached_property
    def noise(self) -> np.ndarray:
        """Each lead's SD, from second differences, which the slow waves hardly reach."""
        return median_of_rows(abs(np.diff(self.cycle, 2, axis=0))) / _MEDIAN_BEND_PER_SD

    def bounds(self, wave: str) -> tuple[float, float]:
        """Return a wave's onset and end. A T wave with no onset starts at the J point."""
        onset, _, end = self.marks[list(WAVES[wave])]
        if wave == "t":
            onset = np.fmax(onset, self.bounds("qrs")[1])
        if not onset < end:
            raise UnmeasurableError(f"most beats have no clear {_WAVE_NAMES[wave]}")
        return onset, end

    def between(self, first: float, last: float) -> np.ndarray:
        """Return the samples from `first` to `last`. Past its end, the cycle starts again."""
        return self.cycle.take(np.arange(round(first), round(last) + 1), axis=0, mode="wrap")

    def at(self, sample: float) -> np.ndarray:
        """Return each lead's level, which may lie between two samples."""
        whole, part = divmod(sample, 1)
        before, after = self.between(whole, whole + 1)
        return before + part * (after - before)

    def samples(self, human_ms: float) -> float:
        return human_ms * self.human_fs / 1000

    def ms(self, samples: float) -> float:
        return samples * 1000 / self.fs

    def comparable(self, names: Collection[str] | None = None) -> list[int]:
        """Return the usable leads, or those of these names. Millivolts are not mixed with counts."""
        named = [names is None or name in names for name in self.names]
        chosen = self.usable & named
        if (chosen & self.has_unit).any():
            chosen &= self.has_unit
        return np.flatnonzero(chosen).tolist()
