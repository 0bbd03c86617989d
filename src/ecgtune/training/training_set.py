"""Annotated beats of many records, joined into one lead so that a cost is a few compiled calls."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ecgtune.delineators.wavelet.lead import BEAT, MARGIN, Lead, describe_beats, excerpt, transform
from ecgtune.dsp.wavelets import REACH
from ecgtune.io.array_files import read_entries, write_entries
from ecgtune.marks import FS
from ecgtune.scoring.tally import Targets, pair_beats

FILE_KIND = "a training set"
# A signal whose baseline is removed, and its detected beats.
DetectedLead = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class TrainingSet:
    signal: np.ndarray
    beats: np.ndarray
    targets: Targets

    @classmethod
    def gather(cls, records: Iterable[tuple[np.ndarray, Sequence[DetectedLead]]]) -> "TrainingSet":
        """Join records, each given as its reference marks and the leads that those describe."""
        pieces, beats, origins = [np.zeros(1, np.float32)], [np.zeros(0, BEAT)], [np.zeros(0)]
        references, pairs = [], []
        size, count = 1, 0
        for reference, leads in records:
            references.append(reference)
            pairs.append(np.full((len(reference), len(leads)), -1))
            for column, (signal, positions) in enumerate(leads):
                paired = pair_beats(reference, positions, FS)
                used, rank = np.unique(paired[paired >= 0], return_inverse=True)
                pairs[-1][paired >= 0, column] = count + rank
                count += len(used)
                origins.append(positions[used].astype(float))
                for run in _runs(describe_beats(signal, positions)[used]):
                    piece, moved = excerpt(signal, run)
                    # Holding the ends is what the transform does at the ends of a whole lead.
                    pieces.append(np.pad(piece, REACH, "edge"))
                    moved["at"] += size + REACH
                    beats.append(moved)
                    size += len(pieces[-1])
        index = np.repeat(np.arange(len(references)), [len(r) for r in references])
        targets = Targets(np.vstack(references), np.vstack(pairs), np.concatenate(origins), index)
        return cls(np.concatenate(pieces), np.concatenate(beats), targets)

    @cached_property
    def lead(self) -> Lead:
        return transform(self.signal, self.beats)

    def subset(self, chosen: np.ndarray, leads: slice = slice(None)) -> "TrainingSet":
        """Keep the chosen annotated beats, and only the detected beats that they need."""
        marks, pairs, origins, records = self.targets
        pairs = pairs[chosen, leads]
        used = np.unique(pairs[pairs >= 0])
        pairs = np.ascontiguousarray(np.where(pairs < 0, -1, np.searchsorted(used, pairs)))
        targets = Targets(marks[chosen], pairs, origins[used], records[chosen])
        return TrainingSet(self.signal, self.beats[used], targets)

    def save(self, path: Path, **extra: np.ndarray) -> None:
        """Write the set, and any `extra` arrays under their names."""
        entry = {"signal": self.signal, "detected": self.beats, **self.targets._asdict(), **extra}
        write_entries(path, FILE_KIND, [entry])

    @classmethod
    def load(cls, path: Path) -> "TrainingSet":
        (entry,) = read_entries(path, FILE_KIND)
        targets = Targets(*(entry[name] for name in Targets._fields))
        return cls(entry["signal"], entry["detected"], targets)


def _runs(beats: np.ndarray) -> list[np.ndarray]:
    breaks = np.flatnonzero(np.diff(beats["at"]) > 2 * MARGIN) + 1
    return np.split(beats, breaks) if len(beats) else []
