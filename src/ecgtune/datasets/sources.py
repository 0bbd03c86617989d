"""Places that may hold a database: a zip, an unpacked copy, or a web server."""

import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from pathlib import Path

import requests

from ecgtune.datasets.catalogue import Database

# Copies the database's file of that name to the path, going on from what is there if it can.
Copier = Callable[[str, Path], None]

_TIMEOUT_S = 30
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class SourceError(Exception):
    """This source cannot give the database."""


class TransferError(SourceError):
    """One attempt failed; another may not."""


@contextmanager
def open_source(source: str, database: Database) -> Iterator[Copier]:
    if source.startswith(("https://", "http://")):
        root = f"{source.rstrip('/')}/{database.slug}/{database.version}"
        with requests.Session() as session:
            yield lambda name, target: _download(session, f"{root}/{name}", target)
        return
    folder = Path(source).expanduser()
    try:
        if copy := _unpacked_copy(folder, database):
            yield lambda name, target: _copy(copy / name, target)
        elif (path := folder / f"{database.archive}.zip").is_file():
            with zipfile.ZipFile(path) as archive:
                inside = zipfile.Path(archive, f"{database.archive}/")
                yield lambda name, target: _copy(inside / name, target)
        else:
            raise SourceError(f"no {path.name} and no unpacked copy there")
    except (OSError, zipfile.BadZipFile, zlib.error) as error:
        raise SourceError(f"cannot be read ({error})") from error


def _unpacked_copy(folder: Path, database: Database) -> Path | None:
    versioned = f"{database.slug}/{database.version}"
    names = (database.archive, versioned, f"physionet.org/files/{versioned}", database.slug)
    return next((folder / name for name in names if (folder / name / "RECORDS").is_file()), None)


def _copy(source: Path | zipfile.Path, target: Path) -> None:
    with source.open("rb") as reader, target.open("wb") as writer:
        shutil.copyfileobj(reader, writer)


def _download(session: requests.Session, url: str, target: Path) -> None:
    held = target.stat().st_size if target.exists() else 0
    # Ranges count the bytes as sent, so they must not be compressed.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={held}-"} if held else {})
    try:
        with session.get(url, headers=headers, stream=True, timeout=_TIMEOUT_S) as response:
            status = response.status_code
            if status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                return
            if not response.ok:
                passing = status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _BUSY
                raise (TransferError if passing else SourceError)(f"{url} answered HTTP {status}")
            with target.open("ab" if status == HTTPStatus.PARTIAL_CONTENT else "wb") as file:
                for piece in response.iter_content(1 << 14):
                    file.write(piece)
    except requests.RequestException as error:
        raise TransferError(f"{url} failed ({type(error).__name__})") from error
