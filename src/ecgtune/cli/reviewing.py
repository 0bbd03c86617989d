"""The commands that give one answer for each ECG, and let a person correct it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import click

from ecgtune.cli import options
from ecgtune.io import output_kinds


@click.command()
@click.argument("sources", nargs=-1, required=True, metavar="INPUT...", type=options.PATH)
@options.output
@options.force
@click.option(
    "--plot",
    "picture",
    type=options.PATH,
    help="Also draw a page: PNG, PDF or SVG for one recording, PDF for many.",
)
@click.option(
    "--leads-table", type=options.PATH, help="Also write each lead's amplitudes to this file."
)
@options.identifiers
@options.channels
@options.stretch
@options.method
@options.params
@options.detector
@options.species
def summarize(
    sources: tuple[Path, ...], output: Path | None, picture: Path | None, leads_table: Path | None,
    method: str | None, params: str | None, **settings: Any,
) -> int:  # fmt: skip
    """Write one row for each recording: its intervals, and whether to trust them.

    Each INPUT is a recording, or a folder of them. Corrections that `review` saved beside one are used.
    A recording that cannot be read gets an unusable row, and the command then ends with status 1.
    """
    import pandas as pd

    from ecgtune.api.analysis import analyze
    from ecgtune.api.tables import failed_row, leads_of_many, named_leads
    from ecgtune.delineators.loading import choose_model
    from ecgtune.detectors.registry import find_detector
    from ecgtune.errors import EcgtuneError, warn
    from ecgtune.io.finding_corrections import Finder, marks_path

    model = choose_model(method, params)
    find_detector(settings["detector"])
    paths = options.recordings_among(sources)
    inputs = [Path(params or ""), *paths, *map(marks_path, paths)]
    _check_tables(output, leads_table, inputs)
    rows = []
    leads = []
    failures = 0
    finder = Finder()
    with _pages(picture, len(paths), inputs) as add_page:
        for path in paths:
            try:
                analysis = analyze(path, params=model, marks=finder.corrections(path), **settings)
            except EcgtuneError as error:
                if len(paths) == 1:
                    raise
                warn(str(error))
                rows.append(failed_row(str(path), error))
                failures += 1
                continue
            _check_tables(output, leads_table, analysis.recording.files)
            if leads_table:
                leads.append(named_leads(str(path), analysis.measures))
            rows.append(analysis.measures.row)
            if add_page:
                add_page(analysis.plot_summary())
    options.emit(pd.DataFrame(rows), output)
    if leads_table:
        options.emit(leads_of_many(leads), leads_table)
    return int(failures > 0)


def _check_tables(output: Path | None, leads_table: Path | None, inputs: Sequence[Path]) -> None:
    if output and leads_table and output.resolve() == leads_table.resolve():
        raise click.UsageError(f"{output} cannot hold both the summary and the leads' table.")
    for path, kind in ((output, output_kinds.SUMMARY), (leads_table, output_kinds.LEADS)):
        options.check_table_output(path, kind, inputs)
        if path and path.suffix.lower() not in (".csv", ".json", ".parquet"):
            raise click.UsageError(f"{path}: a summary is a table; use .csv, .json or .parquet.")


def _pages(
    picture: Path | None, count: int, inputs: list[Path]
) -> AbstractContextManager[Callable | None]:
    if picture is None:
        return nullcontext()
    from ecgtune.plots import saving

    options.check_picture_output(picture, inputs)
    if count > 1 and picture.suffix.lower() != ".pdf":
        raise click.UsageError(f"{picture}: {count} recordings need a page each; use .pdf.")
    return saving.pages(picture)


@click.command()
@options.recording
@click.option("-o", "--output", type=options.PATH, required=True, help="The .html file to write.")
@options.force
@click.option(
    "--marks",
    type=options.PATH,
    help="Marks to start from: a table or WFDB annotations. By default NAME.marks.csv beside INPUT.",
)
@click.option("--start", type=float, default=0, metavar="SECONDS", help="Where the page starts.")
@click.option("--end", type=float, metavar="SECONDS", help="Where it ends; an hour later at most.")
@options.channels
@options.method
@options.params
@options.detector
@options.species
def review(
    source: Path, output: Path, marks: Path | None, start: float, end: float | None,
    **settings: Any,
) -> None:  # fmt: skip
    """Write a page on which to correct the marks in a browser, offline.

    The page saves NAME.marks.csv. Put that beside INPUT, where `review`, `summarize` and `tune` find it.
    """
    from ecgtune.api.analysis import analyze
    from ecgtune.editor.content import Saving, page_content
    from ecgtune.editor.page import write_editor
    from ecgtune.editor.stretch import chosen_stretch, stretch_notice, with_context
    from ecgtune.errors import warn
    from ecgtune.io.finding_corrections import corrections_beside, marks_path
    from ecgtune.io.read import as_recording
    from ecgtune.io.read_marks import read_mark_set

    if output.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError(f"{output}: the editor is a web page; use .html.")
    recording = as_recording(source, **options.pop_reading(settings))
    saved = marks_path(source)
    given = read_mark_set(marks) if marks else corrections_beside(source)
    if given is None and saved.is_file():
        given = read_mark_set(saved)
    options.check_output(output, output_kinds.EDITOR, recording.files)
    stretch = chosen_stretch(recording, start, end)
    if end is None and stretch.stop < len(recording.signal):
        warn(f"{source} is too long for one page: {stretch_notice(recording, stretch)}")
    first_s, last_s = with_context(recording, stretch)
    analysis = analyze(recording, marks=given, start=first_s, end=last_s, **settings)
    saving = Saving(source.name, saved.name, f"Put it beside {source.name}.")
    write_editor(output, page_content(analysis.measures, stretch, saving))
    click.echo(f"Open {click.format_filename(output)} in a browser.")
