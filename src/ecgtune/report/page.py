"""Puts the report's parts in one file."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.outputs import atomic, check_output
from ecgtune.measures.events import find_events
from ecgtune.measures.summary import Summary
from ecgtune.measures.trends import Trend, bin_edges, trend_of
from ecgtune.report import charts
from ecgtune.report.figures import hourly_figures, overall_figures
from ecgtune.report.strips import PAPER, Strips
from ecgtune.report.text import clock, duration, facts, paragraph, table

_TITLES = {
    "pause": "Pauses",
    "fibrillation": "Like fibrillation",
    "ventricular_run": "Ventricular runs",
    "noise": "Noise",
}
# Of each kind. A strip of two leads adds about 10 kB to the page.
_MOST_EVENTS = 200
_OPEN_EVENTS = 2
_SHORT_S, _SHORT_BIN_S, _BIN_S = 600, 10, 60
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def check_report(path: Path, inputs: Iterable[Path]) -> None:
    check_output(path, inputs)
    if path.suffix.lower() not in (".html", ".htm"):
        raise EcgtuneError(f"{path}: the report is a web page; use .html")


def write_report(summary: Summary, path: Path) -> None:
    recording = summary.delineation.recording
    check_report(path, recording.files)
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    page = (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="generator" content="ecgtune report">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{escape(recording.name)}</title>\n<style>\n{style}</style>\n"
        f"{_body(summary)}\n</html>\n"
    )
    with atomic(path) as draft:
        # A file's name may hold bytes that are no text.
        draft.write_text(page, "utf-8", "backslashreplace")


def _body(summary: Summary) -> str:
    recording = summary.delineation.recording
    bin_s = _BIN_S if recording.end_s - recording.start_s > _SHORT_S else _SHORT_BIN_S
    trend = trend_of(summary, bin_edges(summary, bin_s))
    events = find_events(summary.rhythm)
    titled = {_TITLES[kind]: spans for kind, spans in events.items()}
    groups = (facts(*group) for group in overall_figures(summary, trend, events).items())
    strips = Strips(summary.delineation)
    sections = {
        "Summary": f'<div class="facts">{"".join(groups)}</div>'
        + paragraph(f"The lowest and the highest rate are means over {bin_s} s."),
        "Trends": charts.trends_chart(recording, trend, titled),
        "Hours": table(hourly_figures(summary, trend, events)),
        "QT against RR": charts.qt_chart(trend)
        + paragraph(f"Each dot is the median QT and RR of {bin_s} s."),
        "Events": "".join(_events(summary, strips, *own) for own in events.items()),
        "Lowest and highest rate": _extreme_rates(summary, strips, trend),
    }
    parts = (
        f'<section id="{title.split()[0].lower()}"><h2>{title}</h2>\n{content}</section>'
        for title, content in sections.items()
    )
    return "\n".join([_heading(summary), *parts, PAPER])


def _heading(summary: Summary) -> str:
    recording, row = summary.delineation.recording, summary.row
    about = (
        f"{clock(recording.start_s)} to {clock(recording.end_s)} at {recording.fs:g} Hz. "
        f"Leads: {', '.join(recording.leads)}."
    )
    if row["bad_leads"]:
        about += f" Bad leads: {row['bad_leads']}."
    caveat = (
        f"Measured by ecgtune {row['ecgtune_version']}, which is research software and not a medical "
        "device. Nothing here is a diagnosis: look at the strips."
    )
    return (
        f"<h1>{escape(recording.name)}</h1>{paragraph(about, 'about')}"
        + paragraph(
            f"The measurement's verdict is {row['verdict']}: {row['reason']}.", row["verdict"]
        )
        + paragraph(caveat)
    )


def _events(summary: Summary, strips: Strips, kind: str, spans: np.ndarray) -> str:
    if kind == "fibrillation" and not summary.rhythm.tells_fibrillation:
        reason = summary.rhythm.why_empty("fibrillation_pct")
        return f"<h3>{_TITLES[kind]}</h3>{paragraph(f'Not measured: {reason}.')}"
    longest = spans[np.argsort(spans[:, 0] - spans[:, 1], kind="stable")[:_MOST_EVENTS]]
    items = [
        _folded(_caption(summary, kind, *span), strips.of_event(*span), k < _OPEN_EVENTS)
        for k, span in enumerate(longest)
    ]
    note = _definition(kind, summary.rhythm.pause_s)
    if len(longest) < len(spans):
        note += f" These are the {len(longest)} longest; the option --events lists all."
    elif len(spans) > 1:
        note += " The longest come first."
    heading = f"<h3>{_TITLES[kind]}: {len(spans):,}</h3>{paragraph(note)}"
    return f'<div id="{kind}">{heading}<div class="list">{"".join(items)}</div></div>'


def _definition(kind: str, pause_s: float) -> str:
    return {
        "pause": f"Over {pause_s:.2g} s without a beat, while the signal goes on.",
        "fibrillation": "An irregular rhythm in which most beats have no P wave.",
        "ventricular_run": "Three or more ventricular beats in a row, at any rate.",
        "noise": "The signal is missing, lost or too noisy to measure.",
    }[kind]


def _caption(summary: Summary, kind: str, start: float, end: float) -> str:
    recording = summary.delineation.recording
    seconds = (end - start) / recording.fs
    caption = f"{duration(seconds)} at {clock(recording.start_s + start / recording.fs)}"
    if kind in ("pause", "noise"):
        return caption
    first, last = summary.beats.positions.searchsorted([start, end])
    return f"{caption}: {last - first + 1:,} beats at {60 * (last - first) / seconds:.0f} bpm"


def _extreme_rates(summary: Summary, strips: Strips, trend: Trend) -> str:
    rates, recording = trend.heart_rate_bpm, summary.delineation.recording
    if np.isnan(rates).all():
        return paragraph("No rate could be measured.")
    items = []
    for k in dict.fromkeys([np.nanargmin(rates), np.nanargmax(rates)]):
        start, end = trend.edges[k : k + 2]
        caption = f"{rates[k]:.0f} bpm at {clock(recording.start_s + start / recording.fs)}"
        items.append(_folded(caption, strips.around((start + end) / 2), True))
    return "".join(items)


def _folded(caption: str, strips: str, is_open: bool) -> str:
    """A browser does not draw what is folded away, so hundreds of strips open at once."""
    return f"<details{' open' * is_open}><summary>{escape(caption)}</summary>{strips}</details>\n"
