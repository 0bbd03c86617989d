"""`make publish`: copy the small results into git's view, and refresh the docs' tables from them."""

import re
import shutil
from pathlib import Path

import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.studies.files import markdown
from ecgtune.studies.json_files import read_json
from ecgtune.studies.old_names import OLD_NAMES
from ecgtune.studies.outlines import index_of

_KEPT = ("*.csv", "*.md", "*.png", "provenance.json")
# In a Markdown file: <!-- published dumont/summary.csv --> ... <!-- end -->
# `without "NAME"` after the file leaves out the rows that start with that cell.
_INSERT = re.compile(
    r'(<!-- published (\S+)(?: without "([^"]+)")? -->\n).*?(<!-- end -->)', re.DOTALL
)


def publish(results: Path) -> None:
    """Copy every finished study. Those not run keep what was published before."""
    folders = [file.parent for file in sorted(results.glob("*/provenance.json"))]
    finished = [folder for folder in folders if folder.name not in OLD_NAMES.values()]
    studies = [s for s in finished if not read_json(s / "provenance.json")["config"]["synthetic"]]
    if not studies:
        raise EcgtuneError(f"{results} holds no finished study of real data; run `make reproduce`")
    for study in [*studies, *results.glob("performance")]:
        target = results / "published" / study.name
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        for file in (file for pattern in _KEPT for file in study.glob(pattern)):
            shutil.copyfile(file, target / file.name)


def index_table(outlines: Path) -> pd.DataFrame:
    """Return the papers' tables and figures with links to ours, as seen from `docs`."""
    rows = []
    for entry in (entry for path in sorted(outlines.glob("*.yaml")) for entry in index_of(path)):
        link = f"[{entry.file}](../results/published/{entry.file})"
        rows.append((entry.paper, entry.item, link if entry.file else f"Absent. {entry.absent}"))
    return pd.DataFrame(rows, columns=["paper", "its table or figure", "ours"])


def with_tables(text: str, published: Path) -> str:
    """Return a page with each of its marked tables written afresh, if published."""

    def fill(found: re.Match) -> str:
        if not (file := published / found[2]).exists():
            return found[0]
        table = pd.read_csv(file)
        if found[3]:
            table = table[table.iloc[:, 0] != found[3]]
        return f"{found[1]}{markdown(table)}\n{found[4]}"

    return _INSERT.sub(fill, text)


def pages(root: Path) -> list[Path]:
    return [root / "README.md", *sorted(root.glob("docs/*.md"))]


if __name__ == "__main__":
    publish(Path("results"))
    index_table(Path("workflow/report")).to_csv("results/published/index.csv", index=False)
    for page in pages(Path()):
        page.write_text(with_tables(page.read_text("utf-8"), Path("results/published")), "utf-8")
