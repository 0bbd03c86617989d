"""What the commands write, and how each knows an earlier output of its own, from any version."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_GLANCE_BYTES = 1 << 16
# Only a person's marks have these.
_CORRECTED = "review_status marks_version"
# The first beat of each lead carries its name in a note. A file without beats is only its end mark.
_ANNOTATIONS = rb"(?=.*\0).*\xfclead=|\0\0\Z"
_DRAWN = rb"Software\0Matplotlib|/Creator \(Matplotlib|<dc:title>Matplotlib"


@dataclass(frozen=True)
class OutputKind:
    """`name` completes "it is not ...". `describes` tells whether a file is of this kind."""

    name: str
    describes: Callable[[Path], bool]


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_GLANCE_BYTES)


def _starting(pattern: bytes) -> Callable[[Path], bool]:
    return lambda path: re.match(pattern, _head(path), re.S) is not None


def _table(columns: str, without: str = "", or_annotations: bool = False) -> Callable[[Path], bool]:
    def describes(path: Path) -> bool:
        head = _head(path)
        # In JSON, a table without rows has no columns.
        if head.strip() == b"[]" or (or_annotations and re.match(_ANNOTATIONS, head, re.S)):
            return True
        found = _columns(path, head)
        return found >= {*columns.split()} and not found & {*without.split()}

    return describes


def _columns(path: Path, head: bytes) -> set[str]:
    """Return the columns of a table in a format that ecgtune writes, and none for another file."""
    text = head.decode("utf-8", "replace")
    try:
        if head.startswith(b"PAR1"):
            import pyarrow.parquet

            with path.open("rb") as file:
                return set(pyarrow.parquet.read_schema(file).names)
        if head.startswith(b"[{"):
            return set(json.JSONDecoder().raw_decode(text, 1)[0])
    except (ValueError, OSError):
        return set()
    return {cell.strip('"\r') for cell in text.partition("\n")[0].split(",")}


def _is_drawn(path: Path) -> bool:
    """Matplotlib signs a PNG or an SVG at its start, and a PDF after its pages."""
    with path.open("rb") as file:
        if (head := file.read(_GLANCE_BYTES)).startswith(b"%PDF"):
            head += file.read()
    return re.search(_DRAWN, head) is not None


def _page(name: str) -> Callable[[Path], bool]:
    return _starting(f".*<title>ecgtune {name}</title>".encode())


_DELINEATED = "lead beat time_s r_peak t_off qt_ms quality"
_MEASURED = "recording beats heart_rate_bpm qt_ms"
MARKS = OutputKind(
    "a table from `delineate`",
    _table(_DELINEATED, without=f"recording {_CORRECTED}", or_annotations=True),
)
PEAKS = OutputKind(
    "a table from `detect`",
    _table("lead beat time_s r_peak", without=f"t_off {_CORRECTED}", or_annotations=True),
)
SUMMARY = OutputKind("a table from `summarize`", _table(f"{_MEASURED} verdict", without="error"))
LEADS = OutputKind("a table of leads", _table("recording lead usable r_mv ecgtune_version"))
SCORES = OutputKind("a table from `score`", _table("mark sensitivity_pct pooled_sd_ms"))
EVENTS = OutputKind("a table of events", _table("kind start_s end_s"))
NN_INTERVALS = OutputKind("a table of NN intervals", _table("time_s nn_ms"))
PARAMETERS = OutputKind("a parameter file", _starting(rb'\{\s*"format": "ecgtune-model"'))
PICTURE = OutputKind("a plot", _is_drawn)
EDITOR = OutputKind("a page from `review`", _page("review"))
REPORT = OutputKind(
    "a page from `report`", _starting(b'.*name="generator" content="ecgtune report"')
)
COHORT_BEATS = OutputKind("a cohort's beats", _table(f"recording {_DELINEATED}"))
COHORT_RECORDINGS = OutputKind("a cohort's results", _table(f"{_MEASURED} error"))
COHORT_PAGE = OutputKind("a cohort's page", _page("cohort review"))
