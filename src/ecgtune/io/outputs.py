"""Writing a file whole or not at all, and never over an input."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ecgtune.errors import EcgtuneError


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written or is one of the inputs, before any work is done."""
    if path.is_dir() or not path.parent.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise EcgtuneError(f"{path}: {cause}; choose a file in a folder that exists")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise EcgtuneError(f"{path}: it is an input and would be overwritten; choose another name")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a path to write, which replaces `path` only if the writing succeeds."""
    check_output(path)
    if path.exists() and not path.is_file():
        # A device or a pipe is written to, not replaced.
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        yield draft
        draft.replace(target)
    except OSError as error:
        raise EcgtuneError(f"{path}: {error.strerror or error}; choose another place") from error
    finally:
        draft.unlink(missing_ok=True)
