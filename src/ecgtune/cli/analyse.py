"""The commands that take one recording."""

from pathlib import Path
from typing import Any

import click

from ecgtune import progress
from ecgtune.cli import options
from ecgtune.io import output_kinds


@click.command()
@options.recording
@options.output
@options.force
@options.table_format
@options.channels
@options.stretch
@options.method
@options.params
@options.fuse
@options.detector
@options.species
@click.option(
    "--beats",
    type=options.PATH,
    help="Your own beats: a table with an r_peak column, or WFDB annotations.",
)
@click.option("--exact-beats", is_flag=True, help="Do not move your beats onto their QRS.")
@click.option(
    "--plot", "picture", type=options.PATH, help="Also draw the result, as PNG, PDF or SVG."
)
def delineate(
    source: Path, output: Path | None, kind: str | None, picture: Path | None, **settings: Any
) -> None:
    """Write each beat's marks and intervals.

    INPUT is a recording in any known format: WFDB, EDF, text, NumPy, a hospital's and more.
    """
    from ecgtune.api.analysis import analyze
    from ecgtune.api.parts import table_in_parts
    from ecgtune.io.read import as_recording
    from ecgtune.io.read_marks import read_mark_set

    recording = as_recording(source, **options.pop_reading(settings))
    inputs = [*recording.files, Path(settings["params"] or "")]
    if settings["beats"]:
        settings["beats"] = read_mark_set(settings["beats"])
        inputs += settings["beats"].files
    if picture and output and picture.resolve() == output.resolve():
        raise click.UsageError(f"{output} cannot hold both the table and the picture.")
    options.check_table_output(output, output_kinds.MARKS, inputs, kind)
    options.check_picture_output(picture, inputs)
    fuse = settings.pop("fuse")
    with progress.shown("delineating"):
        analysis = analyze(recording, **settings)
    options.emit_parts(table_in_parts(analysis, fuse), output, kind)
    if picture:
        analysis.plot(picture, fuse=fuse)


@click.command()
@options.recording
@options.output
@options.force
@options.table_format
@options.channels
@options.stretch
@options.fuse
@options.detector
@options.species
def detect(source: Path, output: Path | None, kind: str | None, **settings: Any) -> None:
    """Write each beat's R peak and type."""
    from ecgtune.analysis.detection import detected_peaks
    from ecgtune.api.tables import described, peak_table
    from ecgtune.io.read import as_recording

    recording = as_recording(source, **options.pop_reading(settings))
    options.check_table_output(output, output_kinds.PEAKS, recording.files, kind)
    with progress.shown("finding beats"):
        table = peak_table(recording, detected_peaks(recording, rate=True, **settings))
    options.emit(described(table, recording, settings["species"]), output, kind)


@click.command()
@options.recording
@click.option("-o", "--output", type=options.PATH, required=True, help="A .png, .pdf or .svg file.")
@options.force
@click.option("--start", type=float, default=0, metavar="SECONDS", help="Where the strip starts.")
@click.option("--end", type=float, metavar="SECONDS", help="Where it ends; by default 10 s later.")
@click.option(
    "--trends/--no-trends",
    default=None,
    help="Intervals over time; by default if over a minute long.",
)
@click.option("--marks", type=options.PATH, help="Draw these marks, such as NAME.marks.csv.")
@options.channels
@options.method
@options.params
@options.fuse
@options.detector
@options.species
def plot(
    source: Path, output: Path, start: float, end: float | None, trends: bool | None,
    marks: Path | None, **settings: Any,
) -> None:  # fmt: skip
    """Draw a strip of ECG paper with the waves shaded."""
    from ecgtune.api import delineation, pictures
    from ecgtune.io.read import as_recording

    recording = as_recording(source, **options.pop_reading(settings))
    options.check_picture_output(output, recording.files)
    with progress.shown("delineating"):
        table = marks or delineation.delineate(recording, **settings)
    pictures.plot(recording, table=table, start=start, end=end, trends=trends, path=output)
