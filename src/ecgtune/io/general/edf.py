"""EDF, EDF+ and BDF files. edfio reads the header; the data records are read here, on demand."""

import warnings
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import edfio
import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Channel, Source

# The header has this many bytes, and as many again for each signal.
_HEADER_BYTES = 256
_RECORD_COUNT = slice(236, 244)
_SIGNAL_COUNT = slice(252, 256)
_PIECE_BYTES = 1 << 22
# A record's start is written to a few digits, so it may seem this share of its length too early.
_ROUNDING = 0.01

Signal = edfio.EdfSignal | edfio.BdfSignal


class _Records(NamedTuple):
    """Where the data records lie. Each has `size` bytes, and `parts` says which are each signal's."""

    path: Path
    offset: int
    size: int
    parts: dict[int, slice]

    def read(self, signal: Signal, records: range) -> Iterator[np.ndarray]:
        """Yield a signal's bytes as record × byte, a few records at a time."""
        step = max(_PIECE_BYTES // self.size, 1)
        for first in records[::step]:
            count = min(step, records.stop - first)
            start = self.offset + first * self.size
            piece = np.fromfile(self.path, np.uint8, count * self.size, offset=start)
            yield piece.reshape(count, self.size)[:, self.parts[id(signal)]]


def open_file(path: Path) -> Source:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        header += file.read(_HEADER_BYTES * max(int(header[_SIGNAL_COUNT]), 0))
    is_bdf = header.startswith(b"\xff")
    # edfio warns that no data records follow.
    with warnings.catch_warnings(action="ignore"):
        edf = (edfio.read_bdf if is_bdf else edfio.read_edf)(header, header_encoding="latin-1")
    sample_bytes = 3 if is_bdf else 2
    records = _records_of(edf, path, sample_bytes)
    held = (path.stat().st_size - records.offset) // records.size
    if (claimed := int(header[_RECORD_COUNT])) > held:
        raise EcgtuneError(
            f"the header claims {claimed} data records but the file holds {held}; "
            "copy the file again or correct the header"
        )
    if held <= 0 or not edf.signals:
        raise EcgtuneError("there are no samples; give a recording that holds some")
    starts = _record_starts(edf, records, held)
    last_start = (held - 1) * edf.data_record_duration if starts is None else starts[-1]
    channels = [
        Channel(
            signal.label,
            round((last_start + edf.data_record_duration) * signal.sampling_frequency),
            signal.sampling_frequency,
            signal.physical_dimension if _is_calibrated(signal) else "",
        )
        for signal in edf.signals
    ]

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        signal = np.full((rows.stop - rows.start, len(chosen)), np.nan, np.float32, order="F")
        for lead, k in zip(signal.T, chosen, strict=True):
            for first, run in _runs(edf.signals[k], channels[k].size, starts, rows):
                at = first - rows.start
                for piece in records.read(edf.signals[k], run):
                    values = _values(edf.signals[k], piece, sample_bytes)
                    inside = values[max(-at, 0) : max(len(lead) - at, 0)]
                    lead[max(at, 0) :][: len(inside)] = inside
                    at += len(values)
        return signal

    return Source(channels, load, on_demand=True)


def _records_of(edf: edfio.Edf | edfio.Bdf, path: Path, sample_bytes: int) -> _Records:
    # Annotations take room too; edfio has no public way to their signals.
    every = edf._signals
    edges = [0, *accumulate(sample_bytes * signal.samples_per_data_record for signal in every)]
    parts = {id(signal): slice(*part) for signal, part in zip(every, pairwise(edges), strict=True)}
    return _Records(path.absolute(), edf.bytes_in_header_record, edges[-1], parts)


def _runs(
    signal: Signal, size: int, starts: np.ndarray | None, rows: slice
) -> list[tuple[int, range]]:
    """Return each unbroken run of the data records that hold `rows`, after its first sample."""
    count, fs = signal.samples_per_data_record, signal.sampling_frequency
    if starts is None:
        first = rows.start // count
        return [(first * count, range(first, -(-rows.stop // count)))]
    low, high = starts.searchsorted([(rows.start - count) / fs, (rows.stop + count) / fs]).tolist()
    firsts = np.rint(starts[low:high] * fs).astype(int).clip(max=size - count)
    breaks = [0, *np.flatnonzero(np.diff(firsts) != count) + 1, len(firsts)]
    return [(firsts[a], range(low + a, low + b)) for a, b in pairwise(breaks) if a < b]


def _values(signal: Signal, piece: np.ndarray, sample_bytes: int) -> np.ndarray:
    stored = np.ascontiguousarray(piece).reshape(-1, sample_bytes)
    # The top two bytes carry the sign.
    counts = stored[:, -2:].view("<i2")[:, 0].astype(float)
    if sample_bytes == 3:
        counts = 256 * counts + stored[:, 0]
    if not _is_calibrated(signal):
        return counts
    gain = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    return (counts + (signal.physical_max / gain - signal.digital_max)) * gain


def _is_calibrated(signal: Signal) -> bool:
    try:
        return (
            signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max
        )
    except ValueError:
        return False


def _record_starts(edf: edfio.Edf | edfio.Bdf, records: _Records, held: int) -> np.ndarray | None:
    """Return each data record's start in seconds, if it is EDF+D, which leaves gaps between them."""
    if not edf.reserved.startswith(("EDF+D", "BDF+D")):
        return None
    # A record's annotations open with its start time.
    pieces = records.read(edf._timekeeping_signal, range(held))
    times = (record.tobytes().split(b"\x14")[0] for piece in pieces for record in piece)
    starts = np.fromiter(map(float, times), float, held)
    if not (np.diff(starts) > (1 - _ROUNDING) * edf.data_record_duration).all():
        raise EcgtuneError("its data records overlap or are out of order; export it again")
    return starts - starts[0]
