"""The commands that work with reference marks."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ecgtune.cli import options
from ecgtune.io import output_kinds

if TYPE_CHECKING:
    from ecgtune.io.recording import Annotated

# Each trainer's own options.
_TRAINERS = {"evaluations": "wavelet", "optimizer": "wavelet", "steps": "unet", "clusters": "hmm"}
_COUNT = click.IntRange(min=1)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="MARKS REFERENCE...", type=options.PATH)
@options.output
@options.force
@options.rate
@click.option(
    "--plot", "picture", type=options.PATH, help="Draw Bland-Altman plots, as PNG, PDF or SVG."
)
def score(
    files: tuple[Path, ...], output: Path | None, fs: float | None, picture: Path | None
) -> None:
    """Compare marks with reference marks.

    Each is a table like that of `delineate`, a WFDB annotation file, or an annotated WFDB record.
    Give a pair for each recording. The rows pr, qrs and qt are the intervals' errors.
    """
    import pandas as pd

    from ecgtune.api import pictures, scores
    from ecgtune.io.read_marks import read_mark_set

    sets = [read_mark_set(file) for file in files]
    inputs = [file for marks in sets for file in marks.files]
    options.check_table_output(output, output_kinds.SCORES, inputs)
    options.check_picture_output(picture, inputs)
    if output and output.suffix.lower() not in (".csv", ".json", ".parquet"):
        raise click.UsageError(f"{output}: scores are a table; use .csv, .json or .parquet.")
    found = scores.score(sets[::2], sets[1::2], fs)
    names = {"interval": "mark", "measured_pct": "sensitivity_pct", "sd_ms": "pooled_sd_ms"}
    options.emit(pd.concat([found.marks, found.intervals.rename(columns=names)]).round(2), output)
    if picture:
        pictures.plot_agreement(found, picture)


@click.command()
@click.argument("sources", nargs=-1, required=True, metavar="INPUT...", type=options.PATH)
@click.option(
    "-o", "--output", type=options.PATH, required=True, help="The parameter file to write."
)
@options.force
@click.option(
    "--annotator", metavar="EXTENSION", help="The annotation files' extension, such as q1c."
)
@options.method
@options.params
@options.rate
@options.leads
@click.option(
    "--hold-out", type=float,
    help="Share of recordings not to learn from: none for offsets, else 0.3 by default.",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option("--evaluations", type=_COUNT, help="Tune wavelet, with a search this long (4800).")
@click.option(
    "--optimizer", type=click.Choice(["cmaes", "evolution"]), help="Tune wavelet with this (cmaes)."
)
@click.option("--steps", type=_COUNT, help="Train unet's weights for this long (600).")
@click.option("--clusters", type=_COUNT, help="hmm: models for each lead; 10 by default.")
def tune(
    sources: tuple[Path, ...], output: Path, annotator: str | None, fs: float | None,
    leads: tuple[str, ...], method: str | None, params: str | None, **settings: Any,
) -> None:  # fmt: skip
    """Learn where you put each wave's onset and end, from your marks or intervals.

    Each INPUT is a recording, or a folder of them, with its marks beside it: NAME.marks.csv, a WFDB
    annotation file, or one for each lead; or the output folder of `cohort`, with its corrections;
    or a sheet with the columns path and any of pr_ms, qrs_ms and qt_ms. Of marks saved by `review`,
    only the beats that you confirmed or changed are used.

    By default it fits offsets to the default method. --method or --params choose another start.
    If cross-validation shows no gain, the file marks just as the start does.
    """
    from ecgtune.api import tuner
    from ecgtune.api.fitting import choose_start
    from ecgtune.cohort.tuning import is_cohort, is_sheet, listed_recordings, reviewed_recordings
    from ecgtune.delineators.offsets import OFFSETS

    settings = {name: value for name, value in settings.items() if value is not None}
    start = choose_start(method, params, settings)
    if foreign := [name for name in settings if _TRAINERS.get(name, start.method) != start.method]:
        raise click.UsageError(f"--{foreign[0]} is for the {_TRAINERS[foreign[0]]} method only.")
    cohorts = [source for source in sources if is_cohort(source)]
    sheets = [source for source in sources if is_sheet(source)]
    records = [record for sheet in sheets for record in listed_recordings(sheet, fs, leads)]
    records += [record for folder in cohorts for record in reviewed_recordings(folder, leads)]
    if others := tuple(source for source in sources if source not in cohorts + sheets):
        records += _annotated_in(others, fs, leads, annotator)
    inputs = [file for record in records for file in record.recording.files]
    options.check_output(output, output_kinds.PARAMETERS, [Path(params or ""), *sheets, *inputs])
    tuned = tuner.tune(records, method, params, progress=True, **settings)
    tuned.save(output)
    click.echo(f"On {len(records)} held-out recordings of {len(records)}, a fold at a time:")
    click.echo(tuned.comparison().round(1).to_string())
    click.echo(f"Tuning {tuned.conclusion}.")
    values = tuned.model.values
    if moved := [f"{name} {values[name]:+g}" for name in OFFSETS if values.get(name)]:
        click.echo(f"{output} holds {', '.join(moved)}.")


def _annotated_in(
    sources: tuple[Path, ...], fs: float | None, leads: tuple[str, ...], annotator: str | None
) -> "list[Annotated]":
    """Read the recordings to tune on. Of a folder's, those that nobody has marked are left out."""
    from ecgtune.api.tuner import read_annotated
    from ecgtune.errors import warn
    from ecgtune.io.read_marks import NoReferenceError

    # A recording named twice must not land in both the training and the test set.
    paths = options.recordings_among(sources)
    records, unmarked = [], []
    for path in paths:
        try:
            records.append(read_annotated(path, fs, leads, annotator))
        except NoReferenceError as error:
            if path in sources:
                raise
            unmarked.append(error)
    if unmarked and not records:
        raise unmarked[0]
    if unmarked:
        warn(f"left out {len(unmarked)} of {len(paths)} recordings, such as {unmarked[0]}")
    return records


@click.command()
@click.argument("folder", type=options.PATH)
def example(folder: Path) -> None:
    """Write six synthetic recordings and their true marks to FOLDER, keeping any that are there."""
    import numpy as np
    import pandas as pd

    from ecgtune.api import examples
    from ecgtune.io.write import write_table

    folder.mkdir(parents=True, exist_ok=True)
    for number in range(6):
        recording = examples.example(number)
        table = pd.DataFrame(recording.signal.round(4), columns=recording.leads)
        table.insert(0, "time_s", np.arange(len(table)) / recording.fs)
        for suffix, content in ((".csv", table), (".marks.csv", examples.example_marks(number))):
            if not (path := folder / f"{recording.name}{suffix}").exists():
                write_table(content, path)
