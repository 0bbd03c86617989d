"""A study's outline, in `workflow/report`: its tables and figures, and the papers' that they repeat."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml


class IndexEntry(NamedTuple):
    """A paper's table or figure, with our `file` under the results, or why it is `absent`."""

    paper: str
    item: str
    file: str = ""
    absent: str = ""


def read_outline(path: Path) -> dict[str, Any]:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def index_of(path: Path) -> Iterator[IndexEntry]:
    outline = read_outline(path)
    files = {name: f"{path.stem}/{name}.png" for name in outline["figures"]}
    files |= {name: f"{path.stem}/{name}.csv" for name in outline["tables"]}
    for paper, items in outline.get("index", {}).items():
        for item, ours in items.items():
            where = {"file": files[ours]} if isinstance(ours, str) else ours
            yield IndexEntry(paper, item, **where)
