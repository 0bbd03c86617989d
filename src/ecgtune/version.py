"""The version that results are labelled with."""

import functools


@functools.cache
def version() -> str:
    # Slow to import, and the command must start at once.
    from importlib import metadata

    try:
        return metadata.version("ecgtune")
    except metadata.PackageNotFoundError:
        return "not installed"
