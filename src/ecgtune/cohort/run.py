"""One run: lock the folder, plan the batches, and hand them to Snakemake."""

import importlib.util
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from ecgtune.cohort.folder import Folder
from ecgtune.cohort.plan import digest_of, plan, plan_page
from ecgtune.cohort.sheet import read_entries
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io import output_kinds
from ecgtune.io.limits import check_rate
from ecgtune.io.outputs import check_output
from ecgtune.io.stretch import Stretch

OUTPUTS = {
    "beats.parquet": output_kinds.COHORT_BEATS,
    "leads.csv": output_kinds.LEADS,
    "recordings.csv": output_kinds.COHORT_RECORDINGS,
    "review.html": output_kinds.COHORT_PAGE,
}
_WORKFLOW_EXTRA = ("snakemake", "jinja2", "filelock")
# Snakemake's own lock outlives a killed run, and would block the next one.
_ALWAYS = ("--nolock", "--rerun-incomplete", "--scheduler", "greedy")
_PROFILES = {
    "local": ("--cores", "all"),
    "slurm": ("--executor", "slurm", "--jobs", "100", "--latency-wait", "60"),
}


def settings_for(
    method: str | None,
    params: str | None,
    fs: float | None,
    leads: Sequence[str],
    species: str | None,
    **reading: Any,
) -> dict[str, Any]:
    """Return what every batch is told. `reading` has more options of `read_recording`."""
    # A stretch that cannot be is refused once here, and not for each recording.
    Stretch(reading.get("start"), reading.get("end"))
    model = choose_model(method, params)
    file = Path(params).absolute() if params and Path(params).is_file() else None
    return {
        "method": model.method,
        "params": str(file) if file else params,
        "params_sha256": digest_of([file]) if file else None,
        "fs": None if fs is None else check_rate(fs),
        "leads": leads,
        "species": species,
        "reading": reading,
    }


def snakemake_options(profile: str) -> list[str]:
    if missing := [name for name in _WORKFLOW_EXTRA if not importlib.util.find_spec(name)]:
        raise EcgtuneError(f"cohorts need {missing[0]}; install ecgtune[workflow]")
    if profile in _PROFILES:
        return [*_ALWAYS, *_PROFILES[profile]]
    located = Path(profile).absolute() if Path(profile).exists() else profile
    return [*_ALWAYS, "--profile", str(located)]


def run_cohort(
    source: Path, folder: Folder, settings: dict[str, Any], page: dict[str, int], options: list[str]
) -> bool:
    """Bring the folder up to date, and tell whether Snakemake finished."""
    if source.is_dir() and source.resolve() == folder.root.resolve():
        raise EcgtuneError(
            f"{folder.root}: the results would lie among the recordings; choose another folder"
        )
    entries = read_entries(source, folder.root)
    folder.work.mkdir(parents=True, exist_ok=True)
    with _locked(folder):
        for name in OUTPUTS:
            namesakes = (Path(entry.path) for entry in entries if entry.path.endswith(name))
            check_output(folder.root / name, [source, *namesakes])
        folder.corrections.mkdir(exist_ok=True)
        plan(entries, settings, folder)
        plan_page(page, folder)
        return _snakemake(folder, options)


@contextmanager
def _locked(folder: Folder) -> Iterator[None]:
    """The system holds this lock for the process, and lets go of it however the process ends."""
    import filelock

    lock = filelock.FileLock(folder.work / "lock", blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise EcgtuneError(
            f"{folder.root}: another run is using it; wait for that one, or stop it"
        ) from None
    except OSError as error:
        warn(f"{folder.root}: cannot be locked ({error.strerror}); start no second run on it")
    try:
        yield
    finally:
        lock.release()


def _snakemake(folder: Folder, options: list[str]) -> bool:
    """Run it in this process, so that no scheduler outlives the lock."""
    from snakemake.cli import main

    # Snakemake reads braces in a path as wildcards, so it sees only paths within the folder.
    with chdir(folder.root):
        try:
            main(["--snakefile", str(Path(__file__).with_name("Snakefile")), *options])
        except SystemExit as stopped:
            return not stopped.code
    return True
