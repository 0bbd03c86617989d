"""`make cohort`: plan the batches, hand them to Snakemake, and say how it went."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import click
import pandas as pd

from ecgtune.cohort.plan import plan
from ecgtune.cohort.sheet import read_entries
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import check_rate
from ecgtune.io.write import check_output

_OUTPUTS = ("beats.parquet", "recordings.csv", "review.html")
_LISTED = 20


@click.command()
@click.argument("source", metavar="INPUT")
@click.argument("out")
@click.argument("snakemake_arguments", nargs=-1)
@click.option("--profile", default="workflow/profiles/local")
@click.option("--method")
@click.option("--params")
@click.option(
    "--fs", type=float, help="The rate of every recording for which the sheet gives none."
)
@click.option("--lead", "leads", multiple=True, help="The leads, where the sheet gives none.")
@click.option(
    "--strips", type=click.IntRange(min=0), default=50, help="Recordings drawn on the review page."
)
def cohort(
    source: str, out: str, snakemake_arguments: tuple[str, ...], profile: str, method: str | None,
    params: str | None, fs: float | None, leads: tuple[str, ...], strips: int,
) -> None:  # fmt: skip
    """Exit with 1 if any recording could not be read, and with 2 if the run itself failed."""
    try:
        if not source or not out:
            raise EcgtuneError("give both paths: make cohort INPUT=PATH OUT=DIR")
        folder, model = Path(out).expanduser(), choose_model(method, params)
        own_file = params and Path(params).is_file()
        settings = {
            "method": model.method,
            "params": str(Path(params).absolute()) if params and own_file else params,
            "params_sha256": hashlib.sha256(Path(params).read_bytes()).hexdigest()
            if params and own_file
            else None,
            "fs": None if fs is None else check_rate(fs),
            "leads": leads,
        }
        _prepare(Path(source).expanduser(), folder, settings)
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "--snakefile",
            "workflow/rules/cohort.smk",
            "--profile",
            profile,
        ]
        config = [f"out={_plain_link(folder)}", f"method={model.method}", f"strips={strips}"]
    except (EcgtuneError, OSError) as error:
        click.echo(f"ecgtune: error: {error}", err=True)
        sys.exit(2)
    if subprocess.run(
        [*command, *snakemake_arguments, "--config", *config], check=False
    ).returncode:
        sys.exit(2)
    sys.exit(_report(folder))


def _prepare(source: Path, folder: Path, settings: dict) -> None:
    if source.is_dir() and source.resolve() == folder.resolve():
        raise EcgtuneError(
            f"{folder}: the results would lie among the recordings; choose another OUT"
        )
    entries = read_entries(source, folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in _OUTPUTS:
        check_output(
            folder / name,
            [source, *(Path(entry.path) for entry in entries if entry.path.endswith(name))],
        )
    plan(entries, settings, folder / "work")


def _plain_link(folder: Path) -> Path:
    """Snakemake reads braces in a path as wildcards and passes paths to shells, so it gets a plain one."""
    link = (
        Path("results/cohorts")
        / f"c{hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]}"
    )
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(folder.resolve())
    return link


def _report(folder: Path) -> int:
    if not (path := folder / "work" / "measured.parquet").exists():
        return 0
    table = pd.read_parquet(path)
    failed = table[table["error"] != ""]
    for row in failed.head(_LISTED).itertuples():
        click.echo(f"failed: {row.recording}: {row.error}", err=True)
    click.echo(
        f"{len(table) - len(failed)} of {len(table)} recordings delineated, {len(failed)} failed. "
        f"See {click.format_filename(folder / 'review.html')}"
    )
    return int(len(failed) > 0)


if __name__ == "__main__":
    cohort()
