"""One self-contained HTML page: an index to the papers, the claims, then each study's tables and figures."""

import base64
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from ecgtune.datasets.sources import SUMS, digest
from ecgtune.studies.files import SYNTHETIC_LABEL, readable
from ecgtune.studies.json_files import write_json
from ecgtune.studies.outlines import index_of, read_outline

_PACKAGES = (
    "ecgtune",
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "wfdb",
    "deap",
    "scikit-learn",
    "onnxruntime",
    "snakemake",
)


def report(
    template: Path,
    outlines: list[Path],
    contents: list[Path],
    databases: list[Path],
    page: Path,
    provenance: Path,
    settings: dict[str, Any],
) -> None:
    files = {(path.parent.name, path.name): path for path in contents}
    run = {
        "versions": {"python": platform.python_version()}
        | {package: metadata.version(package) for package in _PACKAGES},
        "data_sha256": {folder.name: digest(folder / SUMS) for folder in databases},
        "config": settings,
    }
    write_json(run, provenance, indent=1)
    html = jinja2.Template(template.read_text(encoding="utf-8"), autoescape=True).render(
        sections=[_section(outline, files) for outline in outlines],
        index=[entry for outline in outlines for entry in index_of(outline)],
        warning=SYNTHETIC_LABEL if settings["synthetic"] else "",
        run=yaml.safe_dump(run, sort_keys=False, allow_unicode=True),
    )
    page.write_text(html, encoding="utf-8")


def _section(outline: Path, files: dict[tuple[str, str], Path]) -> dict[str, Any]:
    section = read_outline(outline)

    def table(name: str) -> pd.DataFrame:
        return readable(pd.read_csv(files[outline.stem, f"{name}.csv"]))

    def image(name: str) -> str:
        return base64.b64encode(files[outline.stem, f"{name}.png"].read_bytes()).decode()

    tables = {name: (caption, table(name)) for name, caption in section["tables"].items()}
    return section | {
        "name": outline.stem,
        "claims": tables.pop("claims", None),
        "tables": tables,
        "figures": {name: (caption, image(name)) for name, caption in section["figures"].items()},
    }
