"""`plot` and `plot_agreement`."""

import os

from matplotlib.figure import Figure

from ecgtune.api.analysis import analyze
from ecgtune.api.scores import Scores
from ecgtune.api.strips import plot_table, strip_range
from ecgtune.io.channels import Leads
from ecgtune.io.labels import Labels
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarksSource
from ecgtune.plots.agreement import draw_bland_altman
from ecgtune.plots.saving import check_picture, saved


def plot(
    signal: Signal,
    fs: float | None = None,
    table: MarksSource | None = None,
    *,
    leads: Leads = None,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
    trends: bool | None = None,
    path: str | os.PathLike | None = None,
) -> Figure:
    """Draw each lead on ECG paper with its waves shaded.

    Where a lead's unit is known, a small square is 40 ms by 0.1 mV.
    Ventricular beats are labelled V, and paced or unknown ones Q. A P wave that the U-Net found to be
    blocked is hatched.

    Parameters
    ----------
    signal, fs, leads, names, units
        As for `analyze`.
    table
        The result of `delineate`, which is called with its defaults if this is left out; or a
        file of marks, such as the editor saves.
    start, end
        The strip's time range in seconds from the file's first sample; by default ten seconds.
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
    recording = as_recording(signal, fs, leads, names=names, units=units)
    # Mistakes show before a long recording is analysed.
    check_picture(path, *recording.files)
    start, end = strip_range(recording, start, end)
    table = analyze(recording).beats if table is None else table
    return plot_table(recording, table, start, end, trends, path)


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
    return saved(figure, path)
