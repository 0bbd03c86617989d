"""WFDB records, with one segment or many."""

from collections import Counter
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import wfdb

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Channel, Source
from ecgtune.io.wfdb.files import files_of, spelt_for_wfdb, stated_units

# wfdb works in float64 with several copies, so a long record is read in pieces.
_PIECE_FRAMES = 1 << 21
# Thirds of a byte do not add up exactly.
_ROUNDING = 1e-6
_BYTES_PER_SAMPLE = {
    "8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4,
    "212": 3 / 2, "310": 4 / 3, "311": 4 / 3,
}  # fmt: skip


def open_wfdb(record: Path) -> Source:
    """Open a record, given without its extension."""
    with spelt_for_wfdb(record) as spelt:
        header = wfdb.rdheader(str(spelt), rd_segments=True)
        every = getattr(header, "segments", [header])
        segments = [segment for segment in every if segment is not None]
        layout = segments[0]
        if not layout.n_sig:
            raise EcgtuneError("the header lists no signals; give a record that has some")
        held = [_frames_held(segment, spelt.parent) for segment in segments]
    lengths = getattr(header, "seg_len", [header.sig_len or held[0]])
    if sum(lengths) < (header.sig_len or 0):
        raise EcgtuneError("the header claims more samples than its segments hold; correct it")
    paths = [
        (record if s is header or s is None else record.with_name(n)).absolute()
        for s, n in zip(every, getattr(header, "seg_name", [""]), strict=True)
    ]
    stated = stated_units(paths[[s is layout for s in every].index(True)]) + [""] * layout.n_sig
    units = [
        read if own.isascii() else own for read, own in zip(layout.units, stated, strict=False)
    ]
    channels = [
        Channel(label or "", sum(lengths) * count, header.fs * count, unit or "")
        for label, count, unit in zip(layout.sig_name, layout.samps_per_frame, units, strict=True)
    ]
    bounds = list(pairwise(accumulate(lengths, initial=0)))

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        count = layout.samps_per_frame[chosen[0]]
        first, last = rows.start // count, -(-rows.stop // count)
        signal = np.full(((last - first) * count, len(chosen)), np.nan, np.float32, order="F")
        for path, segment, (start, stop) in zip(paths, every, bounds, strict=True):
            frames = range(max(start, first), min(stop, last))
            if segment is not None and frames:
                # Under a layout segment, which has no length, each segment holds any of the channels.
                own = (
                    chosen
                    if lengths[0]
                    else [_channel_named(segment, layout.sig_name[k]) for k in chosen]
                )
                with spelt_for_wfdb(path) as spelt:
                    part = signal[(frames.start - first) * count : (frames.stop - first) * count]
                    _read_segment(spelt, segment, own, count, frames.start - start, part)
        return signal[rows.start - first * count : rows.stop - first * count]

    on_demand = all(_can_seek(s) for s, length in zip(every, lengths, strict=True) if s and length)
    return Source(channels, load, tuple(files_of(record)), on_demand=on_demand)


def _channel_named(segment: wfdb.Record, name: str) -> int:
    return segment.sig_name.index(name) if name in segment.sig_name else -1


def _read_segment(
    path: Path, segment: wfdb.Record, chosen: list[int], count: int, first: int, out: np.ndarray
) -> None:
    """Fill `out` from frame `first` on. The chosen channels have `count` samples in a frame.

    A channel of -1 stands for none.
    """
    columns = [k for k, channel in enumerate(chosen) if channel >= 0]
    frames = len(out) // count
    expanded = max(segment.samps_per_frame) > 1
    can_seek = _can_seek(segment)
    piece = _PIECE_FRAMES if can_seek else frames
    for start in range(0, frames if columns else 0, piece):
        stop = min(start + piece, frames)
        part = wfdb.rdrecord(
            str(path),
            sampfrom=first + start if can_seek else 0,
            sampto=first + stop if segment.sig_len else None,
            channels=[chosen[k] for k in columns],
            smooth_frames=not expanded,
        )
        values = np.column_stack(part.e_p_signal) if expanded else part.p_signal
        skipped = 0 if can_seek else first * count
        out[start * count : stop * count, columns] = values[skipped:][: (stop - start) * count]


def _can_seek(segment: wfdb.Record) -> bool:
    """wfdb reads differences, and a record whose header has no length, only from the start."""
    return bool(segment.sig_len) and "8" not in segment.fmt


def _frames_held(segment: wfdb.Record, folder: Path) -> int:
    """Return the frames in a segment's signal files, refusing a header that claims more."""
    frame_bytes: Counter[str] = Counter()
    for file, fmt, count in zip(
        segment.file_name, segment.fmt, segment.samps_per_frame, strict=True
    ):
        if file != "~":
            frame_bytes[file] += _BYTES_PER_SAMPLE.get(fmt, 0) * count
    held = segment.sig_len or 0
    for file, size in frame_bytes.items():
        if not (folder / file).is_file():
            raise EcgtuneError(f"its signal file {file} is missing; put it beside the header")
        if size:
            offset = segment.byte_offset[segment.file_name.index(file)] or 0
            held = int(((folder / file).stat().st_size - offset) / size + _ROUNDING)
            if held < (segment.sig_len or 0):
                raise EcgtuneError(
                    f"the header claims {segment.sig_len} samples but {file} holds {held}; "
                    "copy the file again or correct the header"
                )
    return held
