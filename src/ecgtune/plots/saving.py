"""Figures as files."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from ecgtune.errors import EcgtuneError
from ecgtune.io.outputs import atomic, check_output

PAGE_DPI = 150
_FORMATS = (".png", ".pdf", ".svg")


def check_picture(path: str | os.PathLike | None, *inputs: Path) -> None:
    if path is not None:
        check_output(Path(path), inputs)
        if Path(path).suffix.lower() not in _FORMATS:
            raise EcgtuneError(f"{path}: unknown picture format; use {', '.join(_FORMATS)}")


def saved(figure: Figure, path: str | os.PathLike | None, dpi: int = 120) -> Figure:
    if path is not None:
        with atomic(Path(path)) as draft:
            figure.savefig(draft, dpi=dpi)
    return figure


@contextmanager
def pages(path: Path) -> Iterator[Callable[[Figure], object]]:
    """Yield a function that saves a page. A PDF takes many pages, and a picture one."""
    if path.suffix.lower() != ".pdf":
        yield lambda figure: saved(figure, path, PAGE_DPI)
        return
    with atomic(path) as draft, PdfPages(draft) as document:
        yield document.savefig
        if not document.get_pagecount():
            raise EcgtuneError(f"{path}: no recording could be read, so there is nothing to draw")
