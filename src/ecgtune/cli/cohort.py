"""The command that takes thousands of recordings."""

from pathlib import Path
from typing import Any

import click

from ecgtune.cli import options

_FAILURES_NAMED = 20
_DRY_RUN = {"-n", "--dry-run", "--dryrun"}


@click.command()
@click.argument("source", metavar="INPUT")
@click.argument("snakemake_arguments", nargs=-1, metavar="[-- SNAKEMAKE_OPTION...]")
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the results.")
@options.force
@options.method
@options.params
@options.channels
@options.stretch
@options.species
@options.identifiers
@click.option(
    "--profile", default="local", show_default=True, help="local, slurm, or a Snakemake profile."
)
@click.option(
    "--listed",
    type=click.IntRange(min=0),
    default=500,
    show_default=True,
    help="Rows that the review page shows at first; the most doubtful come first.",
)
@click.option(
    "--strips", type=click.IntRange(min=0), default=50, show_default=True, help="Those drawn there."
)
def cohort(
    source: str, snakemake_arguments: tuple[str, ...], output: str, profile: str, listed: int,
    strips: int, **chosen: Any,
) -> int:  # fmt: skip
    """Summarize a folder of recordings, or those of a sample sheet, in batches that resume.

    Save corrections in DIR/corrections, and run the same command again to use them. The status is 1 if
    a recording could not be read, and 2 if the run itself failed.
    """
    import pandas as pd

    from ecgtune.cohort import run
    from ecgtune.cohort.folder import Folder
    from ecgtune.errors import EcgtuneError

    if not source or not output:
        raise click.UsageError("Give both paths: the input, and the folder for the results.")
    if snakemake_arguments and Path(snakemake_arguments[0]).exists():
        raise click.UsageError("INPUT is one folder or one sample sheet.")
    folder = Folder(Path(output).expanduser())
    arguments = [*run.snakemake_options(profile), *snakemake_arguments]
    settings = run.settings_for(**chosen)
    page = {"listed": max(listed, strips), "strips": strips}
    for name, kind in run.OUTPUTS.items() if folder.root.is_dir() else ():
        options.check_output(folder.root / name, kind, [Path(source).expanduser()])
    if not run.run_cohort(Path(source).expanduser(), folder, settings, page, arguments):
        raise EcgtuneError(f"the run did not finish; the logs are in {folder.work / 'logs'}")
    table = pd.read_parquet(folder.measured) if folder.measured.exists() else pd.DataFrame()
    if "verdict" not in table or _DRY_RUN & set(snakemake_arguments):
        return 0
    failed = table[table["error"] != ""]
    for row in failed.head(_FAILURES_NAMED).itertuples():
        click.echo(f"failed: {row.recording}: {row.error}", err=True)
    verdicts = table["verdict"][table["error"] == ""].value_counts()
    counts = "".join(f"{count} {verdict}, " for verdict, count in verdicts.items())
    click.echo(
        f"{len(table) - len(failed)} of {len(table)} recordings delineated, {len(failed)} failed. "
        f"{counts}{table['reviewed'].sum()} reviewed. "
        f"See {click.format_filename(folder.root / 'review.html')}"
    )
    return int(len(failed) > 0)
