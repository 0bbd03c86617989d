"""The entry point: one line for each error or warning, and no traceback."""

import os
import sys
import warnings

import click

from ecgtune.cli import analyse, annotated, cohort, holter, reviewing
from ecgtune.errors import EcgtuneError, EcgtuneWarning

_BAD_INPUT = 2
_INTERRUPTED = 130


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="ecgtune")
def ecgtune() -> None:
    """Find the P waves, QRS complexes and T waves of ECGs. Research software, not a medical device."""


for command in (
    analyse.delineate,
    analyse.detect,
    analyse.plot,
    reviewing.summarize,
    reviewing.review,
    holter.report,
    cohort.cohort,
    annotated.score,
    annotated.tune,
    annotated.example,
):
    ecgtune.add_command(command)


def main(arguments: list[str] | None = None) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("always", EcgtuneWarning)
        warnings.showwarning = lambda message, *_, **__: _say("warning", message)
        sys.exit(_run(arguments))


def _run(arguments: list[str] | None) -> int:
    try:
        status = ecgtune.main(arguments, "ecgtune", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.ClickException as error:
        _say("error", f"{error.format_message()} See --help.")
    except click.Abort:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (EcgtuneError, OSError) as error:
        _say("error", error)
    except MemoryError:
        _say("error", "out of memory; choose fewer leads with --lead, or split the recording")
    else:
        return status or 0
    return _BAD_INPUT


def _say(kind: str, message: object) -> None:
    text = "".join(c if c.isprintable() else " " for c in str(message))
    click.echo(f"ecgtune: {kind}: {text}", err=True)
