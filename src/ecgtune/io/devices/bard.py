"""Text from Bard's (Boston Scientific's) LabSystem Pro, with surface and intracardiac leads."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.devices.exports import named_source
from ecgtune.io.names import TWELVE_LEADS, Kind, kind_of, standard_name
from ecgtune.io.rates import stated_rate
from ecgtune.io.recording import Channel, Source
from ecgtune.io.text.cells import unpadded
from ecgtune.io.text.signals import columns_below, first_lines, opened_text
from ecgtune.io.units import MILLIVOLTS, voltage_unit

_FULL_SCALE = 32768
_RANGE = re.compile(r"Range:\s*(\d*[.,]?\d+)\s*(\w+)")


def open_file(path: Path) -> Source:
    with opened_text(path) as file:
        lines = [unpadded(line) for line in first_lines(file)]
        if "[Data]" not in lines:
            raise EcgtuneError("it has no [Data] below its header; export it again")
        header = lines[: lines.index("[Data]")]
        columns = columns_below(file, len(header) + 1, path.name)
    labels, ranges = _channels(header)
    source = named_source(columns, _described(labels, ranges), stated_rate(header))
    scales = np.array([millivolts / _FULL_SCALE if millivolts else 1 for millivolts in ranges])
    return replace(source, load=lambda chosen, rows: source.load(chosen, rows) * scales[chosen])


def _channels(header: list[str]) -> tuple[list[str], list[float]]:
    """Return each channel's label, and the millivolts of its full scale or else 0."""
    labels: list[str] = []
    ranges: list[float] = []
    for line in header:
        if line.startswith("Label:"):
            labels.append(line.removeprefix("Label:").strip())
            ranges.append(0)
        elif labels and (found := _RANGE.fullmatch(line)):
            ranges[-1] = float(found[1].replace(",", ".")) * MILLIVOLTS.get(
                voltage_unit(found[2]), 0
            )
    return labels, ranges


def _described(labels: list[str], ranges: list[float]) -> list[Channel]:
    """Catheters are named freely, so beside surface leads a name that says nothing is one."""
    surface = {label for label in labels if label.casefold() in map(str.casefold, TWELVE_LEADS)}
    channels = []
    for label, millivolts in zip(labels, ranges, strict=True):
        is_catheter = bool(surface) and kind_of(label) is Kind.UNKNOWN
        name = standard_name(label) if label in surface else label
        unit = "mV" if millivolts else ""
        channels.append(Channel(name, 0, unit=unit, kind=Kind.OTHER if is_catheter else None))
    return channels
