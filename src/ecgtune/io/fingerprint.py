"""A digest of a signal, by which corrections are known to be its own."""

import hashlib
import warnings
from collections import defaultdict

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.memory import array_source
from ecgtune.io.read import read_path
from ecgtune.io.recording import Recording, Source

# Saved files hold these digests, so nothing that goes into one may ever change.
_WINDOWS = 4
_WINDOW_SAMPLES = 4096
_DIGITS = 16


def fingerprint_of(recording: Recording) -> str:
    """Return that of its whole file, whichever leads and stretch it holds; else of its samples."""
    return fingerprint_of_file(recording) or _digest(
        array_source(recording.signal, recording.leads, recording.fs)
    )


def fingerprint_of_file(recording: Recording) -> str:
    """Return "" if it has no file, or the file can no longer be read."""

    def digested(source: Source) -> Recording:
        return Recording(np.zeros((0, 0)), recording.fs, (), name=_digest(source))

    try:
        # The file's faults were told when it was first read.
        with warnings.catch_warnings(action="ignore"):
            return read_path(recording.files[0], digested).name if recording.files else ""
    except EcgtuneError:
        return ""


def _digest(source: Source) -> str:
    """Only whether each sample rises or falls counts, which no unit, gain or offset changes."""
    groups = defaultdict(list)
    for number, channel in enumerate(source.channels):
        groups[channel.fs, channel.size].append(number)
    digest = hashlib.sha256()
    for (_, size), numbers in groups.items():
        digest.update(f"{size},{len(numbers)}".encode())
        for rows in _windows(size):
            samples = np.asarray(source.load(numbers, rows), float)
            rises, falls = samples[1:] > samples[:-1], samples[1:] < samples[:-1]
            digest.update((rises.astype(np.int8) - falls).tobytes())
    # A spreadsheet would round bare digits.
    return f"ecg-{digest.hexdigest()[:_DIGITS]}"


def _windows(size: int) -> list[slice]:
    if size <= _WINDOWS * _WINDOW_SAMPLES:
        return [slice(0, size)] if size else []
    starts = ((size - _WINDOW_SAMPLES) * k // (_WINDOWS - 1) for k in range(_WINDOWS))
    return [slice(start, start + _WINDOW_SAMPLES) for start in starts]
