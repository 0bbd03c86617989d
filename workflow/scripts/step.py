"""Call the function named like the rule, in the module that heads the rule's `code` input.

Named inputs, outputs, params and wildcards become the keyword arguments that it asks for.
Where several rules share a function, the param `function` names it.
"""

import importlib
import inspect
import sys
import traceback
from pathlib import Path

job = snakemake  # noqa: F821
files = {**dict(job.input.items()), **dict(job.output.items())}
offered = {**dict(job.wildcards.items()), **dict(job.params.items())}
offered |= {k: Path(v) if isinstance(v, str) else [*map(Path, v)] for k, v in files.items()}
parts = offered["code"][0].with_suffix("").parts
root = len(parts) - parts[::-1].index("src")
sys.path.insert(0, str(Path(*parts[:root])))

try:
    function = getattr(
        importlib.import_module(".".join(parts[root:])), offered.get("function", job.rule)
    )
    function(**{k: offered[k] for k in inspect.signature(function).parameters if k in offered})
except Exception as error:
    Path(job.log[0]).write_text(traceback.format_exc())
    sys.exit(f"{job.rule}: {error}")
Path(job.log[0]).write_text("finished\n")
