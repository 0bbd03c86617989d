"""Compressed content, unpacked only up to a limit."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import check_unpacked
from ecgtune.io.termination import scratch_folder

_GZIP = b"\x1f\x8b\x08"
_PIECE_BYTES = 1 << 20
_PACKED_PIECE_BYTES = 1 << 16


@contextmanager
def gunzipped(path: Path) -> Iterator[Path]:
    """Yield the file itself or, if it is gzipped, an unpacked copy."""
    if not _is_gzipped(path):
        yield path
        return
    size = path.stat().st_size
    with scratch_folder() as folder:
        copy = Path(folder, path.stem if path.suffix.lower() == ".gz" else path.name)
        with gzip.open(path) as packed, copy.open("wb") as file:
            while piece := _piece_of(packed):
                check_unpacked(file.tell() + len(piece), size)
                file.write(piece)
        yield copy


def head_of(path: Path, size: int) -> bytes:
    """Return the first bytes of a file, or of what it holds if it is gzipped."""
    with gzip.open(path) if _is_gzipped(path) else path.open("rb") as file:
        return file.read(size)


def check_zip(path: Path) -> None:
    """Refuse an archive that states too large a size. zipfile unpacks no more than is stated."""
    with zipfile.ZipFile(path) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), path.stat().st_size)


def check_stream(file: BinaryIO, packed: int, before: int = 0, wbits: int = zlib.MAX_WBITS) -> int:
    """Measure the zlib stream that comes next in a file of `packed` bytes, keeping none of it.

    This is for libraries that unpack without a limit. Return its size plus `before`.
    """
    stream = zlib.decompressobj(wbits)
    size = before
    while not stream.eof and (piece := stream.unconsumed_tail or file.read(_PACKED_PIECE_BYTES)):
        size += len(stream.decompress(piece, _PIECE_BYTES))
        check_unpacked(size, packed)
    return size


def _is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def _piece_of(packed: gzip.GzipFile) -> bytes:
    try:
        return packed.read(_PIECE_BYTES)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise EcgtuneError("it is a damaged or incomplete gzip file; copy it again") from None
