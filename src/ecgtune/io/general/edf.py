"""EDF, EDF+ and BDF files."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import edfio
import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import check_size
from ecgtune.io.recording import Channel, Source

_HEADER_BYTES = 256
_RECORD_COUNT = slice(236, 244)
_BDF_SAMPLE_BYTES = 3
_PIECE_SAMPLES = 1 << 20
# A record's start is written to a few digits, so it may seem this share of its length too early.
_ROUNDING = 0.01


def open_file(path: Path) -> Source:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    is_bdf = header.startswith(b"\xff")
    if is_bdf:
        check_size(path.stat().st_size // _BDF_SAMPLE_BYTES, 1)
    # edfio warns of a short file and goes on with what there is; that is checked below.
    with warnings.catch_warnings(action="ignore"):
        edf = (edfio.read_bdf if is_bdf else edfio.read_edf)(path, header_encoding="latin-1")
    if (claimed := int(header[_RECORD_COUNT])) > edf.num_data_records:
        raise EcgtuneError(
            f"the header claims {claimed} data records but the file holds {edf.num_data_records}; "
            "copy the file again or correct the header"
        )
    if not edf.num_data_records or not edf.signals:
        raise EcgtuneError("there are no samples; give a recording that holds some")
    starts = _record_starts(edf)
    channels = [
        Channel(
            signal.label,
            round((starts[-1] + edf.data_record_duration) * signal.sampling_frequency),
            signal.sampling_frequency,
            signal.physical_dimension if _is_calibrated(signal) else "",
        )
        for signal in edf.signals
    ]

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        first = edf.signals[chosen[0]]
        count = first.samples_per_data_record
        signal = np.full((rows.stop - rows.start, len(chosen)), np.nan, np.float32, order="F")
        offsets = np.rint(starts * first.sampling_frequency).astype(int)
        offsets = offsets.clip(max=channels[chosen[0]].size - count) - rows.start
        records = slice(*offsets.searchsorted([1 - count, len(signal)]))
        for lead, k in zip(signal.T, chosen, strict=True):
            for offset, samples in zip(offsets[records], _records_of(edf, k, records), strict=True):
                lead[max(offset, 0) : offset + count] = samples[
                    max(-offset, 0) : len(lead) - offset
                ]
        return signal

    return Source(channels, load)


def _is_calibrated(signal: edfio.EdfSignal | edfio.BdfSignal) -> bool:
    try:
        return (
            signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max
        )
    except ValueError:
        return False


def _records_of(edf: edfio.Edf | edfio.Bdf, channel: int, records: slice) -> Iterator[np.ndarray]:
    """Yield a channel's samples in each data record. edfio works in float64, so ask in pieces."""
    signal = edf.signals[channel]
    count = signal.samples_per_data_record
    record_s = count / signal.sampling_frequency
    read = signal.get_data_slice if _is_calibrated(signal) else signal.get_digital_slice
    step = max(_PIECE_SAMPLES // count, 1)
    for first in range(records.start, records.stop, step):
        stop = min(first + step, records.stop)
        piece = read(first * record_s, stop * record_s)
        yield from piece.reshape(-1, count)


def _record_starts(edf: edfio.Edf | edfio.Bdf) -> np.ndarray:
    """Return each data record's start in seconds. EDF+D leaves gaps between them."""
    if not edf.reserved.startswith(("EDF+D", "BDF+D")):
        return np.arange(edf.num_data_records) * edf.data_record_duration
    # A record's annotations open with its start time; edfio has no public way to these.
    records = edf._timekeeping_signal.digital.reshape(edf.num_data_records, -1)
    starts = np.array([float(record.tobytes().split(b"\x14")[0]) for record in records])
    if not (np.diff(starts) > (1 - _ROUNDING) * edf.data_record_duration).all():
        raise EcgtuneError("its data records overlap or are out of order; export it again")
    return starts - starts[0]
