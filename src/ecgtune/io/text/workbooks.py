"""The sheets of an Excel workbook, as text."""

import csv
import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import check_unpacked
from ecgtune.io.packing import check_zip
from ecgtune.io.text.cells import scratch_text

_MOST_ROWS = 1 << 20


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return False
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except zipfile.BadZipFile:
        raise EcgtuneError("it is a damaged or incomplete zip file; copy it again") from None


def sheets_of(path: Path) -> Iterator[IO[str]]:
    """Yield each sheet as tab-separated text, for the caller to close. Formulas give their values."""
    import openpyxl

    check_zip(path)
    with path.open("rb") as file:
        # openpyxl warns of every style and extension that it does not keep.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            text = scratch_text()
            try:
                with warnings.catch_warnings(action="ignore"):
                    _write_rows(sheet, text, path.stat().st_size)
            except BaseException:
                text.close()
                raise
            text.seek(0)
            yield text


def _write_rows(sheet: Any, text: IO[str], packed: int) -> None:
    # Many programs state a wrong size for the sheet.
    sheet.reset_dimensions()
    writer = csv.writer(text, delimiter="\t")
    width = 0
    written = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        # A row leaves out its empty last cells, which the text needs.
        width = max(width, len(row))
        if number > _MOST_ROWS:
            raise EcgtuneError("a sheet has more rows than Excel allows; save it again")
        cells = [*map(_cell, row), *[""] * (width - len(row))]
        # A text is stored once, however many cells show it.
        written += width + sum(map(len, cells))
        check_unpacked(written, packed)
        writer.writerow(cells)


def _cell(value: object) -> str:
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # 1.024 could be taken for a thousand and twenty-four.
    if isinstance(value, float) and re.search(r"\.\d{3}$", str(value)):
        return f"{value}0"
    return "" if value is None else str(value)
