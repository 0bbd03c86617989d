"""Recordings, and the channels that a file offers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgtune.io.limits import RATE_TOLERANCE
from ecgtune.io.names import Kind


class Identifiers(NamedTuple):
    """What could tell whose ECG it is. `recorded_at` is in ISO 8601; what is unknown is empty."""

    patient_id: str = ""
    recorded_at: str = ""


@dataclass(frozen=True)
class Recording:
    """An ECG with its rate and its leads' names. Every function that takes a signal takes one.

    Attributes
    ----------
    signal
        Samples × leads, in the file's own unit. In the analysis of a long file they stay on disk:
        index them, or load them all with `numpy.asarray`.
    fs
        Samples per second.
    leads
        Each lead's name.
    name
        What messages and tables call it.
    files
        The files that it was read from.
    channels
        Each lead's number in the file, from zero.
    units
        Each lead's unit: "V", "mV", "uV" or "nV", or "" where it is unknown or the samples are counts.
    first_sample
        Where it starts in its file, as a sample number from zero. `start_s` is the same in seconds.
    samples_after
        How many samples of its file follow it.
    machine
        The figures of the machine that recorded it, such as `qt_ms`, if its file holds any.
    identifiers
        Its `patient_id` and `recorded_at`, if `read_recording` was asked for them.

    Examples
    --------
    >>> import ecgtune
    >>> samples = ecgtune.example().signal
    >>> recording = ecgtune.Recording(samples, 500, ("II", "V2"), units=("mV", "mV"))
    >>> ecgtune.delineate(recording)["lead"].unique().tolist()
    ['II', 'V2']
    """

    signal: np.ndarray
    fs: float
    leads: tuple[str, ...]
    name: str = "signal"
    files: tuple[Path, ...] = ()
    channels: tuple[int, ...] = ()
    units: tuple[str, ...] = ()
    first_sample: int = 0
    samples_after: int = 0
    machine: Mapping[str, float] | None = None
    identifiers: Identifiers | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        # Also where `replace` has changed the leads and left the units behind.
        if len(self.units) != len(self.leads):
            shared = self.units[0] if len(set(self.units)) == 1 else ""
            object.__setattr__(self, "units", (shared,) * len(self.leads))

    @property
    def start_s(self) -> float:
        return self.first_sample / self.fs

    @property
    def end_s(self) -> float:
        return (self.first_sample + len(self.signal)) / self.fs

    @property
    def file_size(self) -> int:
        """The samples of each lead in the whole file."""
        return self.first_sample + len(self.signal) + self.samples_after


@dataclass(frozen=True)
class Annotated:
    """A recording with reference marks for some of its leads, keyed by the lead's column.

    `unreviewed` are the positions of beats of which the reference says nothing.
    """

    recording: Recording
    marks: dict[int, np.ndarray]
    patient: str
    notes: list[str] = field(default_factory=list)
    unreviewed: np.ndarray = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Channel:
    """A channel as its file describes it. `fs` is None where the file does not say.

    `kind` is what the format itself says of it; otherwise the name tells. `alias` also selects it.
    """

    name: str
    size: int
    fs: float | None = None
    unit: str = ""
    kind: Kind | None = None
    alias: str = ""


@dataclass(frozen=True)
class Column:
    """A table's column, described like a `Channel`. One of text has `labels`, which `values` number."""

    name: str
    values: np.ndarray
    unit: str = ""
    kind: Kind | None = None
    alias: str = ""
    labels: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Source:
    """An opened file. `load` reads some rows of the given channels, as samples × channels.

    The channels are all of one rate, and the rows' `start` and `stop` both lie within them.
    `companions` are other files that hold part of it. `fs_tolerance` is how far off, as a share,
    a rate worked out from rounded times may be. A source that reads no more of its file than the
    rows asked for is `on_demand`, and a long one is then never loaded whole. `machine` is as in
    a `Recording`, and `identify` is called only if the user asks.
    """

    channels: list[Channel]
    load: Callable[[list[int], slice], np.ndarray]
    companions: tuple[Path, ...] = ()
    fs_tolerance: float = RATE_TOLERANCE
    on_demand: bool = False
    machine: Mapping[str, float] = field(default_factory=dict)
    identify: Callable[[], Identifiers] = Identifiers
