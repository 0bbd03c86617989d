"""`plot` and `plot_agreement`."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ecgtune.api.corrections import timing_columns
from ecgtune.api.delineation import delineate
from ecgtune.api.rhythm_overlay import add_rhythm
from ecgtune.api.scores import Scores
from ecgtune.delineators.fusion import FUSED
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import Leads
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import ALL_LEADS, MarkSet, MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.io.write import atomic, check_output
from ecgtune.marks import no_marks
from ecgtune.plots.agreement import draw_bland_altman
from ecgtune.plots.ecg_page import draw_page
from ecgtune.plots.strip import draw_strip, keep_squares, paper_shape
from ecgtune.plots.trends import TRENDS, draw_trend

if TYPE_CHECKING:
    from ecgtune.api.summary.row import Summary

_FORMATS = (".png", ".pdf", ".svg")
_STRIP_S = 10
_LONG_S = 60
_PAGE_DPI = 150
_WIDTH_IN = 12
# A panel with its tick labels is at least this tall, and grows to keep the paper's squares square.
_PANEL_IN = 1.6
_TALLEST_PANEL_IN = 5
_LABELS_IN = 0.4


def plot(
    signal: Signal,
    fs: float | None = None,
    table: MarksSource | None = None,
    *,
    leads: Leads = None,
    start: float = 0,
    end: float | None = None,
    trends: bool | None = None,
    path: str | os.PathLike | None = None,
) -> Figure:
    """Draw each lead on ECG paper with its waves shaded.

    Where a lead's unit is known, a small square is 40 ms by 0.1 mV.
    Ventricular beats are labelled V, and paced or unknown ones Q. A blocked P wave is hatched.

    Parameters
    ----------
    signal, fs, leads
        As for `delineate`.
    table
        The result of `delineate`, which is called with its defaults if this is left out; or a
        file of marks, such as the editor saves.
    start, end
        The strip's time range in seconds; by default ten seconds.
    trends
        Add the intervals over the whole recording. By default, if it lasts over a minute.
    path
        Also save the figure there, as PNG, PDF or SVG.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each lead, and one for each trend.

    Raises
    ------
    EcgtuneError
        If the signal or the table cannot be used, their leads differ, the range holds no signal, or
        the picture cannot be saved.

    Examples
    --------
    >>> import ecgtune
    >>> figure = ecgtune.plot(ecgtune.example(), leads="II", start=2, end=6)
    """
    recording = as_recording(signal, fs, leads)
    check_picture(path, *recording.files)
    seconds = len(recording.signal) / recording.fs
    end = min(start + _STRIP_S if end is None else end, seconds)
    if not 0 <= start < end:
        raise EcgtuneError(
            f"{recording.name}: nothing lies from {start:g} to {end:g} s; "
            f"choose a range within 0 to {seconds:g} s"
        )
    table = delineate(recording) if table is None else table
    if not isinstance(table, MarksSource):
        raise EcgtuneError("the table must be a DataFrame, such as `delineate` returns, or a path")
    marks = read_mark_set(table)
    rows = table if isinstance(table, pd.DataFrame) else _with_intervals(marks, recording.fs)
    by_lead = [
        marks.of_lead(*lead) for lead in zip(recording.leads, recording.channels, strict=True)
    ]
    if "lead" in rows and any(lead is not None for lead in by_lead):
        rows = rows[rows["lead"].isin([*recording.leads, FUSED, ALL_LEADS])]
    elif len(marks.leads) == len(recording.leads):
        by_lead = list(marks.leads.values())
    elif marks.leads and all(lead is None for lead in by_lead):
        raise EcgtuneError(
            f"the table's leads ({', '.join(marks.leads)}) are not the signal's; name them alike"
        )
    on_paper = [
        _WIDTH_IN * paper_shape(samples, recording.fs, start, end, unit) + _LABELS_IN
        for samples, unit in zip(recording.signal[:].T, recording.units, strict=True)
    ]
    is_square = [height <= _TALLEST_PANEL_IN for height in on_paper]
    heights = np.where(is_square, on_paper, 0).clip(min=_PANEL_IN).tolist()
    shown = TRENDS if (seconds > _LONG_S if trends is None else trends) and "qtc_ms" in rows else {}
    figure = Figure((_WIDTH_IN, sum(heights) + 1.1 * len(shown) + 1), layout="constrained")
    panels = figure.subplots(len(heights) + len(shown), height_ratios=heights + [1.0] * len(shown))
    panels = np.atleast_1d(panels)
    for k, (axes, own) in enumerate(zip(panels, by_lead, strict=False)):
        name = recording.leads[k]
        unit = recording.units[k]
        own = no_marks(0) if own is None else own
        draw_strip(axes, recording.signal[:, k], own, recording.fs, start, end, unit)
        axes.set_ylabel(f"{name}, {unit}" if unit else name, parse_math=False)
    add_rhythm(dict(zip(recording.leads, panels, strict=False)), recording, marks, start, end)
    panels[len(heights) - 1].set_xlabel("time, s")
    for axes, column in zip(panels[len(heights) :], shown, strict=True):
        draw_trend(axes, rows, column, seconds, last=axes is panels[-1])
    panels[0].set_title(Path(recording.name).name, loc="left", parse_math=False)
    keys = {
        label: key
        for axes in panels[: len(heights)]
        for key, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside upper right", ncols=4, frameon=False)
    if any(is_square):
        ConstrainedLayoutEngine().execute(figure)
    for k in np.flatnonzero(is_square).tolist():
        keep_squares(panels[k], recording.units[k])
    return _saved(figure, path)


def plot_agreement(scores: Scores, path: str | os.PathLike | None = None) -> Figure:
    """Draw Bland-Altman plots: each interval's error against its length.

    Parameters
    ----------
    scores
        The result of `score`.
    path
        Also save the figure there, as PNG, PDF or SVG.

    Returns
    -------
    matplotlib.figure.Figure
        A panel each for PR, QRS and QT.

    Raises
    ------
    EcgtuneError
        If the picture cannot be saved.

    Examples
    --------
    >>> import ecgtune
    >>> scores = ecgtune.score(ecgtune.delineate(ecgtune.example()), ecgtune.example_marks())
    >>> len(ecgtune.plot_agreement(scores).axes)
    3
    """
    check_picture(path)
    figure = Figure((12, 3.8), layout="constrained")
    for axes, interval in zip(figure.subplots(1, 3), ("pr", "qrs", "qt"), strict=True):
        draw_bland_altman(
            axes, scores.pairs[scores.pairs["interval"] == interval], interval.upper()
        )
    return _saved(figure, path)


@contextmanager
def summary_pages(path: Path) -> Iterator[Callable[[Recording, "Summary"], object]]:
    """Yield a function that draws a recording's page. A PDF takes many pages, and a picture one."""
    if path.suffix.lower() != ".pdf":
        yield lambda *summarized: _saved(draw_page(*summarized), path, _PAGE_DPI)
        return
    with atomic(path) as draft, PdfPages(draft) as pages:
        yield lambda *summarized: pages.savefig(draw_page(*summarized))
        if not pages.get_pagecount():
            raise EcgtuneError(f"{path}: no recording could be read, so there is nothing to draw")


def check_picture(path: str | os.PathLike | None, *inputs: Path) -> None:
    if path is not None:
        check_output(Path(path), inputs)
        if Path(path).suffix.lower() not in _FORMATS:
            raise EcgtuneError(f"{path}: unknown picture format; use {', '.join(_FORMATS)}")


def _with_intervals(marks: MarkSet, fs: float) -> pd.DataFrame:
    """Return what the trends need of marks from a file."""
    tables = [
        pd.DataFrame({"lead": name, **timing_columns(own, fs)})
        for name, own in marks.at_rate(fs).leads.items()
    ]
    return pd.concat(tables) if tables else pd.DataFrame()


def _saved(figure: Figure, path: str | os.PathLike | None, dpi: int = 120) -> Figure:
    if path is not None:
        with atomic(Path(path)) as draft:
            figure.savefig(draft, dpi=dpi)
    return figure
