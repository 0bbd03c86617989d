"""WFDB records, with one segment or many."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import wfdb

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Channel, Recording, Source

# wfdb works in float64 with several copies, so a long record is read in pieces.
_PIECE_FRAMES = 1 << 21
_BYTES_PER_SAMPLE = {
    "8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4,
    "212": 3 / 2, "310": 4 / 3, "311": 4 / 3,
}  # fmt: skip


def open_wfdb(record: Path) -> Source:
    """Open a record, given without its extension."""
    name = str(record.absolute())
    header = wfdb.rdheader(name, rd_segments=True)
    segments = [s for s in getattr(header, "segments", [header]) if s is not None]
    layout = segments[0]
    if sum(getattr(header, "seg_len", [header.sig_len or 0])) < (header.sig_len or 0):
        raise EcgtuneError("the header claims more samples than its segments hold; correct it")
    if not layout.n_sig:
        raise EcgtuneError("the header lists no signals; give a record that has some")
    held = [_frames_held(segment, record.parent) for segment in segments]
    frames = header.sig_len or held[0]
    channels = [
        Channel(label or "", frames * count, header.fs * count, unit or "")
        for label, count, unit in zip(
            layout.sig_name, layout.samps_per_frame, layout.units, strict=True
        )
    ]
    expanded = max(layout.samps_per_frame) > 1
    # Differences and headers without a length can only be read from start to end.
    piece = _PIECE_FRAMES if header.sig_len and "8" not in layout.fmt else frames

    def load(chosen: list[int]) -> np.ndarray:
        count = layout.samps_per_frame[chosen[0]]
        signal = np.empty((frames * count, len(chosen)), np.float32, order="F")
        for start in range(0, frames, piece):
            stop = min(start + piece, frames)
            part = wfdb.rdrecord(
                name, start, stop if header.sig_len else None, chosen, smooth_frames=not expanded
            )
            values = np.column_stack(part.e_p_signal) if expanded else part.p_signal
            signal[start * count : stop * count] = values
        return signal

    names = [f"{record.name}.hea", *(f"{s.record_name}.hea" for s in segments)]
    names += [file for segment in segments for file in segment.file_name]
    return Source(channels, load, tuple(record.with_name(file) for file in dict.fromkeys(names)))


def read_whole(record: Path) -> tuple[Recording, list[str]]:
    """Return every channel of a database's record, and its header's comments."""
    read = wfdb.rdrecord(str(record), return_res=32)
    signal = np.asfortranarray(read.p_signal)
    return Recording(signal, read.fs, tuple(read.sig_name), record.name), read.comments


def write_wfdb(recording: Recording, folder: Path, comments: Sequence[str] = ()) -> None:
    """Write a recording in mV with a resolution of 1 µV."""
    count = len(recording.leads)
    wfdb.wrsamp(
        recording.name, recording.fs, ["mV"] * count, list(recording.leads),
        p_signal=recording.signal.astype(float), fmt=["16"] * count, adc_gain=[1000] * count,
        baseline=[0] * count, comments=list(comments), write_dir=str(folder),
    )  # fmt: skip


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
            held = int(((folder / file).stat().st_size - offset) / size + 1e-6)
            if held < (segment.sig_len or 0):
                raise EcgtuneError(
                    f"the header claims {segment.sig_len} samples but {file} holds {held}; "
                    "copy the file again or correct the header"
                )
    return held
