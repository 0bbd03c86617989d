"""Excel workbooks. A sheet is turned into text, whose reader knows about titles, units and footers."""

import os
from pathlib import Path

from ecgtune.errors import warn
from ecgtune.io.recording import Source
from ecgtune.io.text.cells import scratch_text
from ecgtune.io.text.signals import source_of_text
from ecgtune.io.text.workbooks import is_workbook, sheets_of


def open_file(path: Path) -> Source | None:
    if not is_workbook(path):
        return None
    # Notes and summaries are short, so the signal is on the longest sheet.
    sizes = []
    longest = scratch_text()
    try:
        for sheet in sheets_of(path):
            sizes.append(sheet.seek(0, os.SEEK_END))
            if sizes[-1] > max(sizes[:-1], default=0):
                sheet, longest = longest, sheet
            sheet.close()
        if sum(map(bool, sizes)) > 1:
            number = sizes.index(max(sizes)) + 1
            warn(f"{path.name}: read only sheet {number} of {len(sizes)}, which is the longest")
        longest.seek(0)
        return source_of_text(longest, path.name)
    finally:
        longest.close()
