"""The part of a recording that a page holds. It counts the file's own samples."""

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Recording

_LONGEST_S = 3600
# Over all leads.
_MOST_SAMPLES = 15_000_000
# A beat at the edge of a stretch is delineated as it would be in the whole recording.
_CONTEXT_S = 15


def longest_stretch(recording: Recording) -> int:
    """Return the most samples of each lead that a page holds."""
    return min(round(_LONGEST_S * recording.fs), _MOST_SAMPLES // len(recording.leads))


def chosen_stretch(recording: Recording, start_s: float, end_s: float | None) -> range:
    """Return a whole file's samples from `start_s` to `end_s`, or as many as a page holds."""
    size = len(recording.signal)
    longest = longest_stretch(recording)
    seconds = size / recording.fs
    stop_s = seconds if end_s is None else min(end_s, seconds)
    if not (start_s >= 0 and (stop_s - start_s) * recording.fs >= 2):
        raise EcgtuneError(
            f"{recording.name}: nothing lies from {start_s:g} to {stop_s:g} s; "
            f"choose a range within 0 to {seconds:g} s"
        )
    stretch = range(round(start_s * recording.fs), round(stop_s * recording.fs))
    if end_s is not None and len(stretch) > longest:
        raise EcgtuneError(
            f"{recording.name}: a page holds at most {longest / recording.fs:g} s of these leads; "
            "choose a shorter range with --start and --end"
        )
    return stretch[:longest]


def with_context(recording: Recording, stretch: range) -> tuple[float | None, float | None]:
    """Return the seconds between which to analyse: all, if a page could hold it, for its figures."""
    if len(recording.signal) <= longest_stretch(recording):
        return None, None
    fs = recording.fs
    return max(stretch.start / fs - _CONTEXT_S, 0), stretch.stop / fs + _CONTEXT_S


def stretch_notice(recording: Recording, stretch: range) -> str:
    if len(stretch) == recording.file_size:
        return ""
    start, stop, whole = (
        f"{samples / recording.fs:.0f}"
        for samples in (stretch.start, stretch.stop, recording.file_size)
    )
    return (
        f"this page holds {start} to {stop} s of {whole} s; "
        "for another part, run ecgtune review with --start and --end"
    )
