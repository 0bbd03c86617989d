"""The command for a long recording."""

from pathlib import Path
from typing import Any

import click

from ecgtune import progress
from ecgtune.cli import options
from ecgtune.io import output_kinds


@click.command()
@options.recording
@click.option("-o", "--output", type=options.PATH, help="The .html page to write.")
@click.option(
    "--events", type=options.PATH, help="Write the events there, as CSV, Parquet or JSON."
)
@click.option("--nn-intervals", type=options.PATH, help="Write the NN intervals there, likewise.")
@options.force
@options.channels
@options.stretch
@options.method
@options.params
@options.detector
@options.species
def report(
    source: Path, output: Path | None, events: Path | None, nn_intervals: Path | None,
    **settings: Any,
) -> None:  # fmt: skip
    """Write a Holter report: trends, hours, and each event with its strip.

    The page opens offline. Corrections that `review` saved beside INPUT are used.
    """
    from ecgtune.api.analysis import analyze
    from ecgtune.io.read import as_recording
    from ecgtune.io.read_marks import corrections_beside, marks_path
    from ecgtune.report.page import check_report

    paths = [path.resolve() for path in (output, events, nn_intervals) if path]
    if not paths:
        raise click.UsageError("Give -o for the page, or --events or --nn-intervals for a table.")
    if len(set(paths)) < len(paths):
        raise click.UsageError("The page and each table need a file of their own.")
    recording = as_recording(source, **options.pop_reading(settings))
    inputs = [*recording.files, marks_path(source), Path(settings["params"] or "")]
    if output:
        check_report(output, inputs)
        options.check_output(output, output_kinds.REPORT, inputs)
    for path, kind in ((events, output_kinds.EVENTS), (nn_intervals, output_kinds.NN_INTERVALS)):
        if path and path.suffix.lower() not in (".csv", ".json", ".parquet"):
            raise click.UsageError(f"{path}: this is a table; use .csv, .json or .parquet.")
        options.check_table_output(path, kind, inputs)
    with progress.shown("delineating"):
        analysis = analyze(recording, marks=corrections_beside(source), **settings)
    if events:
        options.emit(analysis.events, events)
    if nn_intervals:
        options.emit(analysis.nn_intervals, nn_intervals)
    if output:
        analysis.write_report(output)
        click.echo(f"Open {click.format_filename(output)} in a browser.")
