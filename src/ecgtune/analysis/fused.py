"""One row for each heartbeat: the leads' beats joined, and perhaps corrected."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ecgtune.delineators.measuring import Beats
from ecgtune.io.corrections import AUTOMATIC, REVIEWED
from ecgtune.marks import beat_intervals_ms, beat_positions

# Ratings are rounded once, so that a summary's figures follow from its table's.
RATING_DECIMALS = 3


@dataclass(frozen=True)
class FusedBeats(Beats):
    """`statuses` say what a person did to each beat.

    `origins` are their numbers before any correction, and -1 for a beat that a person added.
    """

    fs: float
    statuses: np.ndarray
    origins: np.ndarray

    @classmethod
    def of(cls, beats: Beats, fs: float) -> Self:
        """Take beats that nobody has reviewed."""
        count = len(beats.marks)
        rounded = replace(
            beats,
            quality=beats.quality.round(RATING_DECIMALS),
            confidence=beats.confidence.round(RATING_DECIMALS),
        )
        statuses = np.full(count, AUTOMATIC)
        return cls(**vars(rounded), fs=fs, statuses=statuses, origins=np.arange(count))

    def __len__(self) -> int:
        return len(self.marks)

    @cached_property
    def positions(self) -> np.ndarray:
        return beat_positions(self.marks)

    @cached_property
    def reviewed(self) -> np.ndarray:
        return np.isin(self.statuses, REVIEWED)

    @cached_property
    def ms(self) -> dict[str, np.ndarray]:
        """Each beat's "rr", "pr", "qrs", "qt" and "qtc"."""
        return beat_intervals_ms(self.marks, self.rr, self.fs)

    def take(self, rows: np.ndarray) -> Self:
        """Return these beats. Row -1 gives one of which nothing is known: NaN, or else zero."""
        taken: dict[str, Any] = {}
        for field in fields(self):
            if isinstance(values := getattr(self, field.name), np.ndarray):
                blank = np.zeros((1, *values.shape[1:]), values.dtype)
                if values.dtype.kind == "f":
                    blank[:] = np.nan
                taken[field.name] = np.concatenate([values, blank])[rows]
        return replace(self, **taken)
