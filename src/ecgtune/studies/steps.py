"""How a rule calls its function, and what goes into its log.

The param `function` names it, from `ecgtune` on. The rule's other params and its named inputs and
outputs are the keyword arguments, and each must fit. Two things are not arguments: the input `code`,
which lists the files whose change reruns the rule, and wildcards that the function does not ask for.
"""

import importlib
import inspect
import logging
import multiprocessing
import multiprocessing.connection
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ecgtune.errors import EcgtuneError
from ecgtune.studies.dependencies import imported_files

Files = Path | list[Path]

_LISTED = 4
_SOURCE = Path(__file__).resolve().parents[2]
_PRELOAD = "workflow.scripts.preload"
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_starting = threading.Lock()

log = logging.getLogger(__name__)


class Job(NamedTuple):
    """What a Snakemake job gives its function, as plain values that another process can take."""

    rule: str
    log: str
    wildcards: dict[str, str]
    params: dict[str, Any]
    input: dict[str, Files]
    output: dict[str, Files]

    @classmethod
    def of(cls, rule: str, log: Any, wildcards: Any, params: Any, input: Any, output: Any) -> "Job":
        named = (dict(wildcards.items()), dict(params.items()))
        return cls(rule, str(log[0]), *named, _paths(input), _paths(output))


def fork_step(job: Job) -> None:
    """Run a job in a copy of a process that has the slow libraries loaded, which saves seconds."""
    # A step has one thread, and the libraries ask as they load.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([_PRELOAD])
    process = context.Process(target=run_step, args=(job,))
    # Starting one process polls the others, and only one thread may read a process's status.
    with _starting:
        process.start()
    multiprocessing.connection.wait([process.sentinel])
    with _starting:
        process.join()
    if process.exitcode:
        raise EcgtuneError(f"{job.rule} ended with status {process.exitcode}; see {job.log}")


def run_step(job: Job) -> None:
    """Run a job. What the package logs, warnings and any traceback go to its log."""
    logging.basicConfig(
        filename=job.log, filemode="w", encoding="utf-8", format="%(asctime)s %(message)s"
    )
    logging.getLogger("ecgtune").setLevel(logging.INFO)
    logging.captureWarnings(True)
    started = time.monotonic()
    try:
        with _only_declared(job):
            function = _function_of(job)
            arguments = _arguments_for(function, job)
            log.info("calling %s.%s with", function.__module__, function.__name__)
            for name, value in arguments.items():
                log.info("  %s = %s", name, _shortened(value))
            function(**arguments)
    except Exception as error:
        log.exception("failed")
        sys.exit(f"{job.rule}: {error}")
    for path in _listed(job.output.values()):
        log.info("wrote %s (%s)", path, _size(path))
    cpu_s = sum(os.times()[:4])
    log.info("finished in %.1f s, using %.1f s of CPU", time.monotonic() - started, cpu_s)


@contextmanager
def _only_declared(job: Job) -> Iterator[None]:
    """Fail a job that uses a shipped model or a module whose change would not rerun it."""
    used: set[Path] = set()

    def note_model(event: str, arguments: tuple) -> None:
        is_json = event == "open" and str(arguments[0]).endswith(".json")
        if is_json and (file := Path(arguments[0]).resolve()).parent == _SOURCE / "ecgtune/models":
            used.add(file)

    sys.addaudithook(note_model)
    loaded = set(sys.modules)
    yield
    modules = (
        sys.modules[name] for name in set(sys.modules) - loaded if name.startswith("ecgtune.")
    )
    used |= {Path(str(m.__file__)).resolve() for m in modules if not hasattr(m, "__path__")}
    inputs = {path.resolve() for path in _listed(job.input.values())}
    code = (path for path in inputs if path.suffix == ".py")
    if missing := sorted(used - inputs - imported_files(code, _SOURCE)):
        raise _undeclared(missing[0].relative_to(_SOURCE).as_posix())


def _undeclared(file: str) -> EcgtuneError:
    return EcgtuneError(f"the input `code` lacks {file}, so an edit would not rerun the rule")


def _paths(files: Any) -> dict[str, Files]:
    return {
        name: Path(str(own)) if isinstance(own, str) else [Path(str(file)) for file in own]
        for name, own in files.items()
    }


def _listed(values: Iterable[Files]) -> list[Path]:
    return [path for files in values for path in (files if isinstance(files, list) else [files])]


def _function_of(job: Job) -> Callable:
    if not (name := job.params.get("function")):
        raise EcgtuneError("the rule has no param `function`; name the function that it runs")
    module, _, attribute = f"ecgtune.{name}".rpartition(".")
    file = f"{module.replace('.', '/')}.py"
    if not any(path.as_posix().endswith(file) for path in _listed([job.input.get("code", [])])):
        raise _undeclared(file)
    return getattr(importlib.import_module(module), attribute)


def _arguments_for(function: Callable, job: Job) -> dict[str, Any]:
    signature = inspect.signature(function)
    given = [(name, value) for name, value in job.wildcards.items() if name in signature.parameters]
    every = [*given, *job.params.items(), *job.input.items(), *job.output.items()]
    names = [name for name, _ in every]
    if twice := [name for name in names if names.count(name) > 1]:
        raise EcgtuneError(f"the rule gives {twice[0]!r} twice; rename one")
    arguments = {name: value for name, value in every if name not in ("code", "function")}
    try:
        # The first call reports a misspelt name, which the second would report as a missing one.
        signature.bind_partial(**arguments)
        signature.bind(**arguments)
    except TypeError as error:
        raise EcgtuneError(f"the rule does not fit {function.__name__}: {error}") from None
    return arguments


def _shortened(value: object) -> str:
    if not isinstance(value, list) or not any(isinstance(item, Path) for item in value):
        return str(value)
    more = f" and {len(value) - _LISTED} more" if len(value) > _LISTED else ""
    return ", ".join(map(str, value[:_LISTED])) + more


def _size(path: Path) -> str:
    if path.is_dir():
        return f"{sum(file.is_file() for file in path.rglob('*'))} files"
    return f"{path.stat().st_size:,} bytes" if path.exists() else "missing"
