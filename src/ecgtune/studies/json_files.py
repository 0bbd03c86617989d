"""The JSON files that the steps hand to each other."""

import json
from pathlib import Path
from typing import Any


def write_json(content: object, path: Path, indent: int | None = None) -> None:
    path.write_text(json.dumps(content, indent=indent) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text())
