"""The error and the warning that ecgtune raises about its input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class EcgtuneError(ValueError):
    """Input that ecgtune cannot use. The message names the cause and the remedy."""


class EcgtuneWarning(UserWarning):
    """Something about the input that makes the result doubtful or incomplete."""


def warn(message: str) -> None:
    warnings.warn(message, EcgtuneWarning, stacklevel=3)


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Name the file in any error. The libraries that parse files fail in too many ways to list."""
    try:
        yield
    except EcgtuneError as error:
        raise EcgtuneError(f"{path}: {error}") from error
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            cause = f"{error.strerror} ({error.filename or path}); check the path"
        else:
            detail = " ".join(str(error).split())[:200] or type(error).__name__
            cause = f"cannot be read as {kind} ({detail}); check its format, or export it again"
        raise EcgtuneError(f"{path}: {cause}") from error
