"""The page on which a cardiologist starts: distributions, then the least confident recordings."""

import base64
import io
import json
import warnings
from pathlib import Path

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgtune.cohort.batch import entry_of, read_entry
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import lead_key
from ecgtune.io.write import atomic, marks_of
from ecgtune.plots.strip import draw_strip

_HISTOGRAMS = {
    "heart_rate_bpm": "heart rate, bpm", "pr_ms": "PR, ms", "qrs_ms": "QRS, ms", "qt_ms": "QT, ms",
    "qtc_fridericia_ms": "QTc (Fridericia), ms", "confidence": "confidence",
}  # fmt: skip
_STRIP_S = 10
_USUAL_LEADS = ("ii", "v2")


def cohort_review(
    template: Path,
    measured: Path,
    batches: list[Path],
    batch_beats: list[Path],
    page: Path,
    strips: int,
) -> None:
    table = pd.read_parquet(measured)
    read = table[table["error"] == ""].sort_values("confidence", na_position="first", kind="stable")
    doubtful, pictures = read.head(strips), {}
    wanted = set(doubtful["recording"])
    for batch, beats in zip(batches, batch_beats, strict=True):
        content = json.loads(batch.read_text())
        if jobs := [job for job in content["jobs"] if job["recording"] in wanted]:
            marks = pd.read_parquet(beats)
            for job in jobs:
                pictures[job["recording"]] = _strip(
                    job, content["settings"], marks[marks["recording"] == job["recording"]]
                )
    html = jinja2.Template(template.read_text("utf-8"), autoescape=True).render(
        total=len(table),
        failed=table[table["error"] != ""].to_dict("records"),
        distributions=_distributions(read),
        doubtful=doubtful.astype(object).where(doubtful.notna(), "–").to_dict("records"),
        pictures=pictures,
    )
    with atomic(page) as draft:
        draft.write_text(html, "utf-8")


def _distributions(table: pd.DataFrame) -> str:
    figure = Figure((12, 4.6), layout="constrained")
    for axes, (column, label) in zip(figure.subplots(2, 3).flat, _HISTOGRAMS.items(), strict=True):
        axes.hist(table[column].dropna(), 30, color="#0173b2")
        axes.set_xlabel(label)
    figure.supylabel("recordings")
    return _encoded(figure)


def _strip(job: dict, settings: dict, beats: pd.DataFrame) -> str:
    """Draw two leads around the least confident beat. A file that has gone since gives no picture."""
    try:
        with warnings.catch_warnings(action="ignore"):
            recording = read_entry(entry_of(job), settings)
    except EcgtuneError:
        return ""
    seconds = len(recording.signal) / recording.fs
    centre = beats["time_s"].iloc[beats["confidence"].argmin()] if len(beats) else 0
    start = max(min(centre - _STRIP_S / 2, seconds - _STRIP_S), 0)
    leads = sorted(
        range(len(recording.leads)), key=lambda k: lead_key(recording.leads[k]) not in _USUAL_LEADS
    )[:2]
    figure = Figure((12, 0.3 + 1.1 * len(leads)))
    figure.subplots_adjust(0.03, 0.3 / figure.get_figheight(), 0.99, 0.99, hspace=0.05)
    for axes, k in zip(np.atleast_1d(figure.subplots(len(leads), sharex=True)), leads, strict=True):
        draw_strip(
            axes,
            recording.signal[:, k],
            marks_of(beats),
            recording.fs,
            start,
            min(start + _STRIP_S, seconds),
        )
        axes.set_ylabel(recording.leads[k], parse_math=False)
        axes.set_yticks([])
    return _encoded(figure)


def _encoded(figure: Figure) -> str:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        figure.savefig(file, format="png", dpi=96)
    return base64.b64encode(file.getvalue()).decode()
