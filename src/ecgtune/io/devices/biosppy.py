"""BioSPPy's "Simple Text Format"."""

import re
from pathlib import Path

from ecgtune.io.devices.exports import named_source
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Channel, Source
from ecgtune.io.text.cells import unpadded
from ecgtune.io.text.signals import columns_below, first_lines, opened_text

# Version 0.1.0 took the title for the name of a single lead.
_TITLE = "Simple Text Format"


def open_file(path: Path) -> Source:
    with opened_text(path) as file:
        lines = [unpadded(line) for line in first_lines(file)]
        size = next((k for k, line in enumerate(lines) if line[:1] not in ("#", "")), len(lines))
        columns = columns_below(file, size, path.name)
    header = lines[:size]
    names = _listed(header, "Labels", len(columns))
    units = _listed(header, "Units", len(columns))
    channels = [Channel(n, 0, unit=u, alias=_TITLE) for n, u in zip(names, units, strict=True)]
    return named_source(columns, channels, stated_rate(header))


def _listed(header: list[str], key: str, count: int) -> list[str]:
    listed = next((line.partition(":=")[2] for line in header if f"{key}:=" in line), "")
    values = [value.strip() for value in re.split(r"[\t,;]", listed.strip())]
    if key == "Units" and len(values) == 1:
        return values * count
    return values if len(values) == count else [""] * count
