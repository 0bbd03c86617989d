"""BIOPAC AcqKnowledge's text export.

Its header has the interval, the number of channels, and a line each for their names and units.
Then come a row such as "sec, CH1, CH2" and a row that counts each channel's samples.
"""

import re
from pathlib import Path

from ecgtune.errors import EcgtuneError
from ecgtune.io.devices.exports import named_source
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Channel, Source
from ecgtune.io.text.cells import unpadded
from ecgtune.io.text.signals import columns_below, first_lines, opened_text

_COUNT = re.compile(r"\W*(\d+) channels?\W*")
_TITLES = re.compile(r"\bCH\d+\b")
_SAMPLE_COUNTS = re.compile(r"""[\s,;|"]*([1-9]\d*( samples)?([\s,;|"]+|$))+""")


def open_file(path: Path) -> Source | None:
    with opened_text(path) as file:
        lines = first_lines(file)
        row, count = _channel_count(lines)
        below = row + 1 + 2 * count
        if not count or below + 2 >= len(lines):
            raise EcgtuneError("its BIOPAC header is cut short; export it again")
        described = [unpadded(line) for line in lines[row + 1 : below]]
        while below < len(lines) - 2 and not unpadded(lines[below]):
            below += 1
        titles = _TITLES.findall(lines[below])
        below += bool(titles)
        below += bool(titles and _SAMPLE_COUNTS.fullmatch(lines[below]))
        columns = columns_below(file, below, path.name)
    channels = [
        Channel(name, 0, unit=unit, alias=title)
        for name, unit, title in zip(
            described[::2], described[1::2], titles + [""] * count, strict=False
        )
    ]
    # A column of times, if there is one, is too coarsely rounded to add anything.
    signals = columns[1:] if len(columns) == count + 1 else columns
    interval = [line for line in lines[:row] if "sec/sample" in line]
    return named_source(signals, channels, stated_rate([*map(unpadded, interval)]))


def _channel_count(lines: list[str]) -> tuple[int, int]:
    """Return the row that states the number of channels, and that number."""
    for row, line in enumerate(lines):
        if found := _COUNT.fullmatch(line):
            return row, int(found[1])
    return 0, 0
