"""The usual WFDB record, read without wfdb, which is slow to import and to parse a header.

It has one segment and one file of 16-bit samples. Anything else is left to wfdb.
"""

import re
from pathlib import Path

import numpy as np

from ecgtune.io.recording import Channel, Source
from ecgtune.io.wfdb.files import stated_units

_RECORD = re.compile(r"[-\w]+ +(\d+) +(\d+(?:\.\d+)?) +(\d+)( +[\d:.]+( +[\d/]+)?)?")
_SIGNAL = re.compile(
    r"(?P<file>[-\w]+\.\w+) +16(?:x1)?(?:\+(?P<offset>\d+))?"
    r" +(?P<gain>\d+(?:\.\d*)?)(?:\((?P<baseline>-?\d+)\))?(?:/(?P<unit>[A-Za-z]+))?"
    r" +\d+ +(?P<zero>-?\d+) +-?\d+ +-?\d+ +0 +(?P<name>[A-Za-z][ -~]*)"
)
_MISSING = -32768
_DEFAULT_UNIT = "mV"
# This many frames at a time stay in the processor's cache.
_BLOCK = 1 << 14


def open_plain(record: Path) -> Source | None:
    """Return what wfdb would, or None if the record is in any way unusual."""
    header = Path(f"{record}.hea")
    try:
        content = header.read_bytes()
    except OSError:
        return None
    text = content.decode("ascii", "ignore")
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    about = _RECORD.fullmatch(lines[0]) if lines else None
    signals = [found for line in lines[1:] if (found := _SIGNAL.fullmatch(line))]
    if not about or not 0 < len(signals) == len(lines) - 1 == int(about[1]):
        return None
    size = int(about[3])
    gains = np.array([float(signal["gain"]) for signal in signals])
    places = {(signal["file"], int(signal["offset"] or 0)) for signal in signals}
    if len(places) > 1 or not gains.all() or not size:
        return None
    name, offset = places.pop()
    file = record.parent / name
    if not file.is_file() or file.stat().st_size < offset + 2 * size * len(signals):
        return None
    baselines = np.array([float(signal["baseline"] or signal["zero"]) for signal in signals])
    place = file.absolute()

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        signal = np.empty((rows.stop - rows.start, len(chosen)), np.float32, order="F")
        with place.open("rb") as stream:
            stream.seek(offset + 2 * rows.start * len(signals))
            for start in range(0, len(signal), _BLOCK):
                block = signal[start : start + _BLOCK]
                counts = np.fromfile(stream, "<i2", len(block) * len(signals))
                frames = counts.reshape(len(block), len(signals))
                for lead, k in zip(block.T, chosen, strict=True):
                    lead[:] = (frames[:, k] - baselines[k]) / gains[k]
                if counts.min() == _MISSING:
                    block[frames[:, chosen] == _MISSING] = np.nan
        return signal

    fs = float(about[2])
    units = [signal["unit"] for signal in signals] if content.isascii() else stated_units(record)
    channels = [
        Channel(signal["name"], size, fs, unit or _DEFAULT_UNIT)
        for signal, unit in zip(signals, units, strict=True)
    ]
    return Source(channels, load, (header, file), on_demand=True)
