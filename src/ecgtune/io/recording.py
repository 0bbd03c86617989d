"""Recordings, and the channels that a file offers."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Recording:
    """An ECG: `signal` is samples × leads, at `fs` Hz, in the file's own unit."""

    signal: np.ndarray
    fs: float
    leads: tuple[str, ...]
    name: str = "signal"


@dataclass(frozen=True)
class Annotated:
    """A recording with reference marks for some of its leads, keyed by the lead's column."""

    recording: Recording
    marks: dict[int, np.ndarray]
    patient: str
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Channel:
    """A channel as its file describes it. `fs` is None where the file does not say."""

    name: str
    size: int
    fs: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class Source:
    """An opened file. `load` reads the given channels, all of one rate, as samples × channels."""

    channels: list[Channel]
    load: Callable[[list[int]], np.ndarray]
