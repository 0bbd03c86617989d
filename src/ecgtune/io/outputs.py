"""Writing a file whole or not at all, and never over what it should not replace."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ecgtune.errors import EcgtuneError
from ecgtune.io.folders import is_marks_file
from ecgtune.io.output_kinds import OutputKind
from ecgtune.io.termination import removed_on_termination


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written or is one of the inputs, before any work is done."""
    if path.is_dir() or not path.parent.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise EcgtuneError(f"{path}: {cause}; choose a file in a folder that exists")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise EcgtuneError(f"{path}: it is an input and would be overwritten; choose another name")


def check_replaceable(path: Path, kind: OutputKind) -> None:
    """Refuse to replace a file, unless it is empty or an earlier output of this kind."""
    if not path.is_file() or not path.stat().st_size:
        return
    # A person may have edited a table of ours there, which nothing in it would show.
    if is_marks_file(path) or is_marks_file(path.resolve()):
        cause = "it may hold a person's marks or corrections"
    elif not kind.describes(path):
        cause = f"it exists and is not {kind.name}"
    else:
        return
    raise EcgtuneError(f"{path}: {cause}; choose another name, or give --force to replace it")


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
    with removed_on_termination(draft):
        try:
            yield draft
            draft.replace(target)
        except OSError as error:
            # Windows replaces no file that is open, as a table may be in a spreadsheet.
            may_be_open = isinstance(error, PermissionError) and target.exists()
            remedy = "close it in other programs, or " * may_be_open + "choose another place"
            raise EcgtuneError(f"{path}: {error.strerror or error}; {remedy}") from error
        finally:
            draft.unlink(missing_ok=True)
