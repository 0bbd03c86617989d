"""Drafts and temporary copies, removed even if the process is told to end."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

# Windows has no SIGHUP.
_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SIGNALLED_STATUS = 128
# Each path with the process that made it, as a forked child must leave its parent's alone.
_owners: dict[Path, int] = {}


@contextmanager
def removed_on_termination(path: Path) -> Iterator[None]:
    """These signals end Python without running any `finally`. A program's own handler is kept."""
    _owners[path] = os.getpid()
    _swap_handlers(signal.SIG_DFL, _remove_and_end)
    try:
        yield
    finally:
        del _owners[path]
        if not _owners:
            _swap_handlers(_remove_and_end, signal.SIG_DFL)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    # Windows will not delete a file that is still open or mapped, as after a failed read.
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as name,
        removed_on_termination(Path(name)),
    ):
        yield Path(name)


def _swap_handlers(old: "signal._HANDLER", new: "signal._HANDLER") -> None:
    if threading.current_thread() is threading.main_thread():
        for number in _SIGNALS:
            if signal.getsignal(number) is old:
                signal.signal(number, new)


def _remove_and_end(number: int, _: object) -> None:
    for path in [path for path, owner in _owners.copy().items() if owner == os.getpid()]:
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # A container's first process is not ended by a signal that it does not handle.
    os._exit(_SIGNALLED_STATUS + number)
