"""The commands that take one recording."""

from pathlib import Path
from typing import Any

import click

from ecgtune import progress
from ecgtune.cli import options


@click.command()
@options.recording
@options.output
@options.table_format
@options.rate
@options.leads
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
    source: Path, output: Path | None, kind: str | None, fs: float | None, leads: tuple[str, ...],
    picture: Path | None, **settings: Any,
) -> None:  # fmt: skip
    """Write each beat's marks and intervals.

    INPUT is a WFDB record, or an EDF, BDF, CSV, TSV, TXT, NumPy, MATLAB or Parquet file.
    """
    from ecgtune.api import delineation
    from ecgtune.io.read import read_recording
    from ecgtune.io.read_marks import read_mark_set

    recording = read_recording(source, fs, leads)
    inputs = [*recording.files, Path(settings["params"] or "")]
    if settings["beats"]:
        settings["beats"] = read_mark_set(settings["beats"])
        inputs += settings["beats"].files
    if picture and output and picture.resolve() == output.resolve():
        raise click.UsageError(f"{output} cannot hold both the table and the picture.")
    options.check_table_output(output, kind, inputs)
    if picture:
        from ecgtune.api import pictures

        pictures.check_picture(picture, *inputs)
    with progress.shown("delineating"):
        table = delineation.delineate(recording, **settings)
    options.emit(table, output, kind)
    if picture:
        pictures.plot(recording, table=table, path=picture)


@click.command()
@options.recording
@options.output
@options.table_format
@options.rate
@options.leads
@options.fuse
@options.detector
@options.species
def detect(
    source: Path, output: Path | None, kind: str | None, fs: float | None, leads: tuple[str, ...],
    fuse: bool, detector: str | None, species: str | None,
) -> None:  # fmt: skip
    """Write each beat's R peak and type."""
    from ecgtune.api.detection import beat_positions_table
    from ecgtune.io.read import read_recording

    recording = read_recording(source, fs, leads)
    options.check_table_output(output, kind, recording.files)
    with progress.shown("finding beats"):
        table = beat_positions_table(recording, detector, fuse, species)
    options.emit(table, output, kind)


@click.command()
@options.recording
@click.option("-o", "--output", type=options.PATH, required=True, help="A .png, .pdf or .svg file.")
@click.option("--start", type=float, default=0, metavar="SECONDS", help="Where the strip starts.")
@click.option("--end", type=float, metavar="SECONDS", help="Where it ends; by default 10 s later.")
@click.option(
    "--trends/--no-trends",
    default=None,
    help="Intervals over time; by default if over a minute long.",
)
@click.option("--marks", type=options.PATH, help="Draw these marks, such as NAME.marks.csv.")
@options.rate
@options.leads
@options.method
@options.params
@options.fuse
@options.detector
@options.species
def plot(
    source: Path, output: Path, start: float, end: float | None, trends: bool | None, fs: float | None,
    leads: tuple[str, ...], marks: Path | None, **settings: Any,
) -> None:  # fmt: skip
    """Draw a strip of ECG paper with the waves shaded."""
    from ecgtune.api import delineation, pictures
    from ecgtune.io.read import read_recording

    recording = read_recording(source, fs, leads)
    pictures.check_picture(output, *recording.files)
    with progress.shown("delineating"):
        table = marks or delineation.delineate(recording, **settings)
    pictures.plot(recording, table=table, start=start, end=end, trends=trends, path=output)
