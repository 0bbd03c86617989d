"""Options and output that the commands share. Nothing slow is imported before a command runs."""

import io
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ecgtune.methods import METHODS, PRESETS
from ecgtune.species import SPEEDS

if TYPE_CHECKING:
    import pandas as pd

PATH = click.Path(path_type=Path)

recording = click.argument("source", metavar="INPUT", type=PATH)
output = click.option(
    "-o", "--output", type=PATH, help="File to write. By default, CSV to standard output."
)
table_format = click.option(
    "--format", "kind", type=click.Choice(["csv", "parquet", "json", "wfdb"], case_sensitive=False),
    help="By default from the extension: .csv, .parquet, .json, or .ann for WFDB annotations.",
)  # fmt: skip
rate = click.option(
    "--fs", type=float, metavar="HZ", help="Sampling rate, if the file does not state it."
)
leads = click.option(
    "--lead", "leads", multiple=True, metavar="NAME", help="Use this lead only. May be repeated."
)
_names = click.option(
    "--names", metavar="I,II,...", callback=lambda _, __, text: _listed(text),
    help="Name every channel, as a .npy file needs.",
)  # fmt: skip
_units = click.option(
    "--units", "--unit", metavar="UNIT", callback=lambda _, __, text: _listed(text),
    help="V, mV, uV or nV: one for all channels, or one for each.",
)  # fmt: skip
_start = click.option(
    "--start", type=float, metavar="SECONDS", help="Start here. Results keep the file's own times."
)
_end = click.option("--end", type=float, metavar="SECONDS", help="Stop here.")
method = click.option(
    "--method", type=click.Choice(METHODS, case_sensitive=False), help="The delineator."
)
params = click.option(
    "--params", metavar="FILE", help=f"A file from `tune`, or a preset: {', '.join(PRESETS)}."
)
fuse = click.option("--fuse", is_flag=True, help="Combine the leads into one row for each beat.")
detector = click.option(
    "--detector", metavar="NAME", help="network (the default), adaptive, pan_tompkins or wavelet."
)
species = click.option(
    "--species", type=click.Choice(SPEEDS, case_sensitive=False), help="For an animal's ECG."
)


def channels(command: Callable) -> Callable:
    """Add the options that describe and choose a file's channels."""
    return rate(leads(_names(_units(command))))


def stretch(command: Callable) -> Callable:
    return _start(_end(command))


def pop_reading(settings: dict[str, Any]) -> dict[str, Any]:
    """Take the arguments of `read_recording` out of a command's settings."""
    names = ("fs", "leads", "names", "units", "start", "end")
    return {name: settings.pop(name) for name in names if name in settings}


def _listed(text: str | None) -> list[str] | None:
    return None if text is None else text.split(",")


def check_table_output(path: Path | None, kind: str | None, inputs: Iterable[Path]) -> None:
    from ecgtune.io.corrections import holds_corrections
    from ecgtune.io.outputs import check_output
    from ecgtune.io.write import output_format

    if path is not None:
        check_output(path, inputs)
        if holds_corrections(path):
            raise click.UsageError(f"{path}: it holds a person's corrections; choose another name.")
        if output_format(path, kind) == "wfdb" and path.is_file():
            from ecgtune.io.wfdb.annotations import LEAD_NOTE

            # Beside a record, such a file is likely a cardiologist's.
            if (content := path.read_bytes()).strip(b"\0") and LEAD_NOTE.encode() not in content:
                raise click.UsageError(
                    f"{path}: ecgtune did not write these annotations; choose another name."
                )
    elif kind in ("parquet", "wfdb"):
        raise click.UsageError(f"The format {kind} is binary and needs a file: give -o.")


def emit(table: "pd.DataFrame", path: Path | None, kind: str | None = None) -> None:
    emit_parts([table], path, kind)


def emit_parts(parts: "Iterable[pd.DataFrame]", path: Path | None, kind: str | None) -> None:
    from ecgtune.io.write import write_parts, write_text

    if path is not None:
        write_parts(parts, path, kind)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_text(parts, sys.stdout, kind or "csv")


def recordings_among(sources: tuple[Path, ...]) -> list[Path]:
    """Return each recording once, without the marks that a pattern such as *.csv picks up."""
    from ecgtune.io.folders import is_marks_file, recordings_in
    from ecgtune.io.wfdb.files import wfdb_record

    distinct: dict[Path, Path] = {}
    for source in sources:
        for path in recordings_in(source) if source.is_dir() else [source]:
            if not is_marks_file(path):
                distinct.setdefault((wfdb_record(path) or path).resolve(), path)
    if not distinct:
        raise click.UsageError(f"{sources[0]} holds marks; give the recording itself.")
    return list(distinct.values())
