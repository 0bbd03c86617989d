"""Text from Bard's (Boston Scientific's) LabSystem Pro, with surface and intracardiac leads."""

import re
from pathlib import Path

from ecgtune.errors import EcgtuneError
from ecgtune.io.devices.exports import named_source
from ecgtune.io.names import TWELVE_LEADS, Kind, standard_name
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Channel, Source
from ecgtune.io.text.cells import unpadded
from ecgtune.io.text.signals import columns_below, first_lines, opened_text


def open_file(path: Path) -> Source:
    with opened_text(path) as file:
        lines = [unpadded(line) for line in first_lines(file)]
        if "[Data]" not in lines:
            raise EcgtuneError("it has no [Data] below its header; export it again")
        header = lines[: lines.index("[Data]")]
        columns = columns_below(file, len(header) + 1, path.name)
    channels = []
    for found in filter(None, (re.match(r"Label:(.*)", line) for line in header)):
        label = found[1].strip()
        # Catheters are named freely, so only the usual names of surface leads count.
        is_surface = label.casefold() in map(str.casefold, TWELVE_LEADS)
        name = standard_name(label) if is_surface else label
        channels.append(Channel(name, 0, kind=Kind.ECG if is_surface else None))
    return named_source(columns, channels, stated_rate(header))
