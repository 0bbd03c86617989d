"""Options and output that the commands share. Nothing slow is imported before a command runs."""

import io
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ecgtune.io.output_kinds import PICTURE, OutputKind
from ecgtune.methods import METHODS, PRESETS
from ecgtune.species import SPEEDS

if TYPE_CHECKING:
    import pandas as pd

PATH = click.Path(path_type=Path)

recording = click.argument("source", metavar="INPUT", type=PATH)
output = click.option(
    "-o", "--output", type=PATH, help="File to write. By default, CSV to standard output."
)
force = click.option(
    "--force", is_flag=True, expose_value=False,
    callback=lambda context, _, value: context.meta.update(force=value),
    help="Replace a file even if it is not an earlier output of this command.",
)  # fmt: skip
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
identifiers = click.option(
    "--identifiers", is_flag=True, help="Add the patient's number and the time of recording."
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


def check_output(path: Path | None, kind: OutputKind, inputs: Iterable[Path]) -> None:
    """Every command calls this for each file that it will write, before it does the work."""
    from ecgtune.io import outputs

    if path is not None:
        outputs.check_output(path, inputs)
        if not is_forced():
            outputs.check_replaceable(path, kind)


def check_table_output(
    path: Path | None, kind: OutputKind, inputs: Iterable[Path], format: str | None = None
) -> None:
    from ecgtune.io.write import output_format

    check_output(path, kind, inputs)
    if path is not None:
        output_format(path, format)
    elif format in ("parquet", "wfdb"):
        raise click.UsageError(f"The format {format} is binary and needs a file: give -o.")


def check_picture_output(path: Path | None, inputs: Iterable[Path]) -> None:
    if path is not None:
        from ecgtune.plots.saving import check_picture

        check_picture(path)
        check_output(path, PICTURE, inputs)


def is_forced() -> bool:
    return click.get_current_context().meta.get("force", False)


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
