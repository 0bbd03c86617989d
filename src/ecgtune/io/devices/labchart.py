"""LabChart's text export: blocks that each have a header, and comments at the ends of rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.devices.blocks import joined
from ecgtune.io.limits import check_rate
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import source_of_signals
from ecgtune.io.tables.ramps import rises
from ecgtune.io.text.cells import scratch_text, split_line
from ecgtune.io.text.signals import columns_below, opened_text
from ecgtune.io.units import MILLIVOLTS, voltage_unit

_SETTING = re.compile(r'"?([A-Za-z]+)="?([\t;, ]?)')
# "#*" opens a comment on every channel, and "#2" one on the second.
_COMMENT = re.compile(r'[\t;, ]+"?#[*\d].*')

Header = dict[str, list[str]]


@dataclass(frozen=True)
class Block:
    fs: float
    names: tuple[str, ...]
    units: list[str]
    signal: np.ndarray


def open_file(path: Path) -> Source:
    with opened_text(path) as file:
        blocks = [_block(*part, path.name) for part in _parts(file)]
    if not blocks:
        raise EcgtuneError("it has a header but no samples; export it again")
    longest = max(blocks, key=lambda block: len(block.signal) / block.fs)
    alike = [block for block in blocks if (block.fs, block.names) == (longest.fs, longest.names)]
    if len(alike) < len(blocks):
        warn(
            f"{path.name}: left out {len(blocks) - len(alike)} of its blocks, whose rate or "
            "channels differ from the longest one's; export those alone"
        )
    signal = joined([_in_units(block, longest.units) for block in alike], longest.fs, path.name)
    columns = [*map(Column, longest.names, signal.T, longest.units)]
    return source_of_signals(columns, None, longest.fs)


def _parts(file: IO[str]) -> Iterator[tuple[Header, IO[str], int]]:
    """Yield each block's header, its rows without comments, and the number of lines above those."""
    header: Header = {}
    above = 0
    has_samples = False
    with scratch_text() as rows:
        for number, line in enumerate(file, 1):
            setting = _SETTING.match(line)
            if not setting:
                has_samples = has_samples or (bool(header) and any(map(str.isdigit, line)))
                rows.write(_COMMENT.sub("", line) if "#" in line else line)
                continue
            if has_samples:
                yield header, rows, above
                header = {}
                has_samples = False
            rows.seek(0)
            rows.truncate()
            separator = setting[2].strip(" ") or "\t"
            header[setting[1]] = split_line(line, separator)[1:] or [line[setting.end() :]]
            above = number
        if has_samples:
            yield header, rows, above


def _block(header: Header, rows: IO[str], above: int, name: str) -> Block:
    fs = stated_rate([f"Interval= {' '.join(header.get('Interval', ()))}"])
    names = header.get("ChannelTitle", [])
    while names and not names[-1].strip():
        names.pop()
    if fs is None or not names:
        raise EcgtuneError(
            f"the block at line {above} lacks its interval or titles; export it again"
        )
    # Times and dates, if they were exported, come before the channels.
    columns = columns_below(rows, 0, name, above)
    signals = [column for column in columns if column.labels is None and not column.unit]
    has_spare = len(signals) == len(columns) > len(names)
    if has_spare and rises(signals[0].values[~np.isnan(signals[0].values)]):
        signals = signals[1:]
    if len(signals) < len(names):
        raise EcgtuneError(
            f"the block at line {above} has fewer columns than titles; export it again"
        )
    signal = np.column_stack([column.values for column in signals[-len(names) :]])
    return Block(check_rate(fs), tuple(names), _units(header, len(names)), signal)


def _units(header: Header, count: int) -> list[str]:
    """A channel has the unit that it was converted to, or else that of its range, as in "2.0 mV"."""
    converted = [*header.get("UnitName", ()), *[""] * count]
    ranges = [*header.get("Range", ()), *[""] * count]
    return [
        converted[k] if converted[k] not in ("", "*") else ranges[k].lstrip("0123456789.,* ")
        for k in range(count)
    ]


def _in_units(block: Block, units: list[str]) -> np.ndarray:
    """The range, and so the unit, may change between blocks."""
    for samples, own, wanted in zip(block.signal.T, block.units, units, strict=True):
        if voltage_unit(own) and voltage_unit(wanted):
            samples *= MILLIVOLTS[voltage_unit(own)] / MILLIVOLTS[voltage_unit(wanted)]
    return block.signal
