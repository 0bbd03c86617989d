"""BIOPAC AcqKnowledge's .acq, through bioread."""

from pathlib import Path

import bioread
import numpy as np

from ecgtune.errors import EcgtuneError, silenced
from ecgtune.io.packing import check_stream
from ecgtune.io.recording import Channel, Source


def open_file(path: Path) -> Source | None:
    with silenced("bioread"):
        header = bioread.read_headers(path)
    if header is None:
        # The format has no signature but its version number.
        if path.suffix.lower() != ".acq":
            return None
        raise EcgtuneError("its BIOPAC header is damaged or too new; export it as text")
    _check_size(header, path)
    channels = [
        Channel(channel.name, channel.point_count, channel.samples_per_second, channel.units)
        for channel in header.channels
    ]

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        with silenced("bioread"):
            read = bioread.read(path, chosen)
        return np.array([read.channels[k].data[rows] for k in chosen], np.float32).T

    return Source(channels, load)


def _check_size(header: bioread.biopac.Datafile, path: Path) -> None:
    size = path.stat().st_size
    if not header.is_compressed:
        if sum(channel.data_length for channel in header.channels) > size:
            raise EcgtuneError("it holds fewer samples than its header states; copy the file again")
        return
    unpacked = 0
    with path.open("rb") as file:
        for stream in header.channel_compression_headers or ():
            file.seek(stream.compressed_data_offset)
            unpacked = check_stream(file, size, unpacked)
