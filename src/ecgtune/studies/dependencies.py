"""The source files that a module runs. Snakemake does not follow imports, so rules list these."""

import ast
import functools
from pathlib import Path


def source_files(module: str, root: Path) -> list[Path]:
    """Return the module's file under `root`, then those of all that it imports from there."""
    first = _file_of(module, root)
    if first is None:
        raise ValueError(f"there is no module {module} under {root}")
    seen, waiting = {first}, [first]
    while waiting:
        found = {_file_of(name, root) for name in _imported_names(waiting.pop())}
        waiting += (fresh := [file for file in found if file and file not in seen])
        seen.update(fresh)
    return [first, *sorted(seen - {first})]


def _file_of(module: str, root: Path) -> Path | None:
    # Packages are left out: their `__init__` files only name what is public.
    file = root.joinpath(*module.split(".")).with_suffix(".py")
    return file if file.is_file() else None


@functools.cache
def _imported_names(file: Path) -> frozenset[str]:
    names: set[str] = set()
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.update([node.module, *(f"{node.module}.{alias.name}" for alias in node.names)])
    return frozenset(names)
