"""The source files that a module runs. Snakemake does not follow imports, so rules list these.

A file counts if the module can reach one of its definitions, name by name. Being imported beside
one is not enough, or every search would depend on every reader.
"""

import ast
import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

_PACKAGE = "ecgtune"
# Stands for the statements that define no name, which run with any use of their module.
_ALWAYS = ""


class Module(NamedTuple):
    """The dotted names that each definition uses, and the full name of each thing imported."""

    uses: dict[str, set[str]]
    imports: dict[str, str]


def source_files(module: str, root: Path) -> list[Path]:
    """Return the module's file under `root`, then those with a definition that it can reach."""
    if (first := _file_of(module, root)) is None:
        raise ValueError(f"there is no module {module} under {root}")
    seen = {(first, name) for name in _parsed(first).uses}
    waiting = list(seen)
    while waiting:
        file, name = waiting.pop()
        used = {found for use in _parsed(file).uses[name] for found in _meant(use, file, root)}
        fresh = (used | {(file, _ALWAYS)}) - seen
        seen |= fresh
        waiting += fresh
    return [first, *sorted({file for file, _ in seen} - {first})]


def imported_files(files: Iterable[Path], root: Path) -> set[Path]:
    """Return these files, and all that importing them may load."""
    seen = set(files)
    waiting = list(seen)
    while waiting:
        names = _parsed(waiting.pop()).imports.values()
        fresh = {found[0] for name in names if (found := _located(name, root))} - seen
        seen |= fresh
        waiting += fresh
    return seen


def _meant(dotted: str, file: Path, root: Path) -> Iterator[tuple[Path, str]]:
    """Yield the definitions that a name stands for in a file. A module stands for all of its own."""
    head, dot, tail = dotted.partition(".")
    module = _parsed(file)
    if head in module.uses:
        yield file, head
    if head in module.imports and (found := _located(module.imports[head] + dot + tail, root)):
        source, name = found
        if name:
            yield from _meant(name, source, root)
        else:
            yield from ((source, own) for own in _parsed(source).uses)


@functools.cache
def _located(dotted: str, root: Path) -> tuple[Path, str] | None:
    """Split a full name into its module's file and the rest."""
    parts = dotted.split(".")
    for length in range(len(parts) if parts[0] == _PACKAGE else 0, 0, -1):
        if file := _file_of(".".join(parts[:length]), root):
            return file, ".".join(parts[length:])
    return None


def _file_of(module: str, root: Path) -> Path | None:
    path = root.joinpath(*module.split("."))
    files = (path.with_suffix(".py"), path / "__init__.py")
    return next((file for file in files if file.is_file()), None)


@functools.cache
def _parsed(file: Path) -> Module:
    module = Module(defaultdict(set, {_ALWAYS: set()}), {})
    for statement in ast.parse(file.read_text(encoding="utf-8")).body:
        visitor = _Names(module.imports)
        visitor.visit(statement)
        names = {_ALWAYS}
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = {statement.name}
        elif isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign):
            names = visitor.assigned or names
        for name in names:
            module.uses[name] |= visitor.used
    return module


class _Names(ast.NodeVisitor):
    """Collects the names in one statement. Annotations never run, so it passes over them."""

    def __init__(self, imports: dict[str, str]) -> None:
        self.imports = imports
        self.used: set[str] = set()
        self.assigned: set[str] = set()

    def generic_visit(self, node: ast.AST) -> None:
        annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
        for child in ast.iter_child_nodes(node):
            if child not in annotations:
                self.visit(child)

    def visit_Import(self, node: ast.Import) -> None:
        for alias in node.names:
            top = alias.name.partition(".")[0]
            self.imports[alias.asname or top] = alias.name if alias.asname else top

    def visit_ImportFrom(self, node: ast.ImportFrom) -> None:
        for alias in node.names:
            self.imports[alias.asname or alias.name] = f"{node.module}.{alias.name}"

    def visit_Name(self, node: ast.Name) -> None:
        (self.assigned if isinstance(node.ctx, ast.Store) else self.used).add(node.id)

    def visit_Attribute(self, node: ast.Attribute) -> None:
        attributes, inner = [node.attr], node.value
        while isinstance(inner, ast.Attribute):
            attributes.append(inner.attr)
            inner = inner.value
        if isinstance(inner, ast.Name):
            self.used.add(".".join([inner.id, *reversed(attributes)]))
        else:
            self.visit(inner)
