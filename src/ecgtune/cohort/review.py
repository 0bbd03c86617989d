"""The page on which a cardiologist starts: distributions, then the recordings, the doubtful first."""

import base64
import io
import json
import warnings
from collections.abc import Container
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgtune.analysis.fused import FusedBeats
from ecgtune.api.given import stored_beats
from ecgtune.cohort.batch import analysis_of, entry_of, read_entry
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.pages import ids_of, least_confident, page_of, remove_other_pages, write_page
from ecgtune.cohort.sheet import PATH_COLUMNS
from ecgtune.delineators.loading import choose_model
from ecgtune.editor.page import editor_markup, html_page
from ecgtune.errors import EcgtuneError
from ecgtune.io.channels import lead_key
from ecgtune.io.outputs import atomic
from ecgtune.io.recording import Recording
from ecgtune.measures.verdict import VERDICTS
from ecgtune.plots.fonts import legible, lettering
from ecgtune.plots.strip import draw_strip, samples_between
from ecgtune.species import human_fs_of

_STATIC = Path(__file__).with_name("static")
_HISTOGRAMS = {
    "heart_rate_bpm": "heart rate, bpm", "pr_ms": "PR, ms", "qrs_ms": "QRS, ms", "qt_ms": "QT, ms",
    "qtc_fridericia_ms": "QTc (Fridericia), ms", "confidence": "confidence",
}  # fmt: skip
_STRIP_S = 10
_USUAL_LEADS = ("ii", "v2")
_COLUMNS = {
    "heart_rate_bpm": "Rate", "pr_ms": "PR", "qrs_ms": "QRS", "qt_ms": "QT",
    "qtc_fridericia_ms": "QTcF", "ventricular_pct": "V,\xa0%", "confidence": "Confidence",
}  # fmt: skip
_LISTED = ("recording", "verdict", "reason", "reviewed", "decision", "warnings")


def write_review(folder: Folder) -> None:
    settings = json.loads((folder.work / "page.json").read_text())
    table = pd.read_parquet(folder.measured)
    read = table[table["error"] == ""]
    ranked = read.assign(rank=read["verdict"].map(VERDICTS.index))
    ranked = ranked.sort_values(["rank", "confidence"], na_position="first", kind="stable")
    headings, cells = _sheet(folder)
    rows = {
        row["recording"]: {
            **{name: row[name] for name in _LISTED},
            "figures": [row[name] for name in _COLUMNS],
            "sheet": cells[row["recording"]],
        }
        for row in ranked.astype(object).where(ranked.notna(), None).to_dict("records")
    }
    _add_pages_and_strips(folder, rows, set(list(rows)[: settings["strips"]]))
    remove_other_pages(folder, list(rows))
    figures = [
        {"heading": heading, "decimals": 2 if name == "confidence" else 0}
        for name, heading in _COLUMNS.items()
    ]
    data = {"listed": settings["listed"], "sheet": headings, "figures": figures}
    body = _overview(table) + editor_markup((_STATIC / "queue.html").read_text("utf-8"))
    page = html_page("ecgtune cohort review", body, data | {"rows": list(rows.values())}, _STATIC)
    with atomic(folder.root / "review.html") as draft:
        draft.write_text(page, "utf-8")
    print(f"listed {len(rows)} of {len(table)} recordings")


def _overview(table: pd.DataFrame) -> str:
    read = table[table["error"] == ""]
    template = jinja2.Template((_STATIC / "review.html.jinja").read_text("utf-8"), autoescape=True)
    return template.render(
        total=len(table),
        failed=table[table["error"] != ""].to_dict("records"),
        verdicts={verdict: (read["verdict"] == verdict).sum() for verdict in VERDICTS[::-1]},
        reviewed=read["reviewed"].sum(),
        reasons=sorted(set(read["reason"][read["verdict"] != "good"])),
        distributions=_distributions(read),
    )


def _sheet(folder: Folder) -> tuple[list[str], dict[str, list[str]]]:
    """Return its headings and each recording's cells as typed, but for the path, which is its name."""
    entries = json.loads((folder.work / "entries.json").read_text())
    names = dict.fromkeys(name for entry in entries for name in entry["columns"])
    headings = [name for name in names if name not in PATH_COLUMNS]
    return headings, {
        entry["recording"]: [entry["columns"].get(name, "") for name in headings]
        for entry in entries
    }


def _add_pages_and_strips(folder: Folder, rows: dict[str, dict], drawn: Container[str]) -> None:
    """Give each row its `page`, which is made again if it was deleted, and perhaps a `picture`."""
    folder.editors.mkdir(exist_ok=True)
    for batch in folder.batches:
        plan = folder.read_plan(batch)
        settings = plan["settings"]
        jobs = {job["recording"]: job for job in plan["jobs"] if job["recording"] in rows}
        is_drawn = any(name in drawn for name in jobs)
        batch_beats = pd.read_parquet(folder.beats_of(batch)) if is_drawn else pd.DataFrame()
        for name, job in jobs.items():
            try:
                with warnings.catch_warnings(action="ignore"):
                    rows[name] |= _page(folder, job, settings)
                    if name in drawn:
                        recording = read_entry(entry_of(job), settings)
                        own = stored_beats(batch_beats[batch_beats["recording"] == name], recording)
                        rows[name]["picture"] = _strip(recording, own, settings["species"])
            except EcgtuneError as error:
                print(f"no longer readable: {str(error)!a}")


def _page(folder: Folder, job: dict[str, Any], settings: dict[str, Any]) -> dict[str, str]:
    path = page_of(folder, job["recording"])
    if not (ids := ids_of(path)):
        model = choose_model(settings["method"], settings["params"])
        write_page(folder, job["recording"], analysis_of(folder, job, settings, model).measures)
        ids = ids_of(path)
    return {"page": f"{folder.editors.name}/{path.name}", **ids}


def _distributions(table: pd.DataFrame) -> str:
    figure = Figure((12, 4.6), layout="constrained")
    for axes, (column, label) in zip(figure.subplots(2, 3).flat, _HISTOGRAMS.items(), strict=True):
        axes.hist(table[column].dropna(), 30, color="#0173b2")
        axes.set_xlabel(label)
    figure.supylabel("recordings")
    return _encoded(figure)


def _strip(recording: Recording, beats: FusedBeats, species: str | None) -> str:
    """Draw two leads around the least confident beat."""
    strip_s = _STRIP_S * human_fs_of(recording.fs, species) / recording.fs
    middle = recording.start_s + least_confident(beats) / recording.fs
    start = max(min(middle - strip_s / 2, recording.end_s - strip_s), recording.start_s)
    end = min(start + strip_s, recording.end_s)
    samples, first = samples_between(recording, start, end)
    marks = beats.marks + recording.first_sample
    leads = sorted(
        range(len(recording.leads)), key=lambda k: lead_key(recording.leads[k]) not in _USUAL_LEADS
    )[:2]
    figure = Figure((12, 0.3 + 1.1 * len(leads)))
    figure.subplots_adjust(0.03, 0.3 / figure.get_figheight(), 0.99, 0.99, hspace=0.05)
    for axes, k in zip(np.atleast_1d(figure.subplots(len(leads), sharex=True)), leads, strict=True):
        draw_strip(axes, samples[:, k], marks, recording.fs, start, end, recording.units[k], first)
        label = legible(recording.leads[k])
        axes.set_ylabel(label, **lettering(label))
        axes.set_yticks([])
    return _encoded(figure)


def _encoded(figure: Figure) -> str:
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        figure.savefig(file, format="png", dpi=96)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


if __name__ == "__main__":
    write_review(Folder(Path()))
