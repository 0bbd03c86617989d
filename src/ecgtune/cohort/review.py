"""The page on which a cardiologist starts: distributions, then the recordings, the doubtful first."""

import base64
import hashlib
import io
import json
import re
import warnings
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgtune.analysis.fused import FusedBeats
from ecgtune.api.given import given_corrections, stored_beats
from ecgtune.cohort.batch import corrections_of, entry_of, read_entry
from ecgtune.cohort.corrections import file_name_for
from ecgtune.cohort.folder import Folder
from ecgtune.editor.page import Saving, longest_stretch, write_editor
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
# Hundreds of editors of an hour each would fill a disk.
_EDITOR_S = 600
_ADVICE = "Put it in the cohort's folder corrections, and run the cohort again."


def write_review(folder: Folder) -> None:
    page = json.loads((folder.work / "page.json").read_text())
    table = pd.read_parquet(folder.measured)
    read = table[table["error"] == ""]
    ranked = read.assign(rank=read["verdict"].map(VERDICTS.index))
    ranked = ranked.sort_values(["rank", "confidence"], na_position="first", kind="stable")
    listed = ranked[(np.arange(len(ranked)) < page["listed"]) | ranked["reviewed"]]
    records = listed.astype(object).where(listed.notna(), None).to_dict("records")
    rows = {row["recording"]: row for row in records}
    _add_editors_and_strips(folder, rows, page)
    template = jinja2.Template((_STATIC / "review.html.jinja").read_text("utf-8"), autoescape=True)
    html = template.render(
        style=(_STATIC / "review.css").read_text("utf-8"),
        script=(_STATIC / "review.js").read_text("utf-8"),
        total=len(table),
        failed=table[table["error"] != ""].to_dict("records"),
        verdicts={verdict: (read["verdict"] == verdict).sum() for verdict in VERDICTS[::-1]},
        reviewed=read["reviewed"].sum(),
        reasons=sorted(set(listed["reason"][listed["verdict"] != "good"])),
        distributions=_distributions(read),
        columns=_COLUMNS,
        listed=records,
    )
    with atomic(folder.root / "review.html") as draft:
        draft.write_text(html, "utf-8")
    print(f"listed {len(listed)} of {len(table)} recordings")


def _add_editors_and_strips(folder: Folder, rows: dict[str, dict], page: dict[str, Any]) -> None:
    """Give each row its `editor` and, if among the first, its `picture`. Current editors are kept."""
    folder.editors.mkdir(exist_ok=True)
    drawn = set(list(rows)[: page["strips"]])
    index = folder.work / "editors.json"
    old_stamps = json.loads(index.read_text()) if index.exists() else {}
    stamps = {}
    for batch in folder.batches:
        plan = folder.read_plan(batch)
        species = plan["settings"]["species"]
        jobs = [job for job in plan["jobs"] if job["recording"] in rows]
        batch_beats = pd.read_parquet(folder.beats_of(batch)) if jobs else pd.DataFrame()
        for job in jobs:
            name = job["recording"]
            path = folder.editors / _editor_name(name)
            stamp = _digest([job, plan["settings"], page["code_sha256"]])
            is_stale = old_stamps.get(path.name) != stamp or not path.exists()
            if is_stale or name in drawn:
                try:
                    with warnings.catch_warnings(action="ignore"):
                        recording = read_entry(entry_of(job), plan["settings"])
                        marks = corrections_of(job, folder, species)
                        corrections = given_corrections(marks, recording, species)
                except EcgtuneError as error:
                    print(f"no editor: {str(error)!a}")
                    continue
                beats = stored_beats(batch_beats[batch_beats["recording"] == name], recording)
                if is_stale:
                    saving = Saving(name, file_name_for(name), _ADVICE)
                    stretch = _doubtful_stretch(recording, beats)
                    write_editor(path, recording, beats, corrections, stretch, saving, species)
                if name in drawn:
                    rows[name]["picture"] = _strip(recording, beats, species)
            stamps[path.name] = stamp
            rows[name]["editor"] = path.relative_to(folder.root).as_posix()
    for unlisted in set(old_stamps) - set(stamps):
        (folder.editors / Path(unlisted).name).unlink(missing_ok=True)
    with atomic(index) as draft:
        draft.write_text(json.dumps(stamps))


def _editor_name(recording: str) -> str:
    plain = re.sub(r"[^A-Za-z0-9]+", "_", recording)[-40:]
    return f"{plain}-{_digest(recording)[:10]}.html"


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _least_confident(beats: FusedBeats) -> int:
    """Return that beat's sample in the recording."""
    return (
        int(beats.positions[np.nan_to_num(beats.confidence, nan=1).argmin()]) if len(beats) else 0
    )


def _doubtful_stretch(recording: Recording, beats: FusedBeats) -> range:
    size = len(recording.signal)
    length = min(round(_EDITOR_S * recording.fs), longest_stretch(recording), size)
    start = recording.first_sample + min(_least_confident(beats) // length * length, size - length)
    return range(start, start + length)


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
    middle = recording.start_s + _least_confident(beats) / recording.fs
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
    return base64.b64encode(file.getvalue()).decode()


if __name__ == "__main__":
    write_review(Folder(Path()))
