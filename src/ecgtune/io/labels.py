"""The names and units that a user gives to a signal's channels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Source
from ecgtune.io.units import MILLIVOLTS, voltage_unit

Labels = str | Sequence[str] | None


def labelled(source: Source, names: Labels, units: Labels) -> Source:
    """Put these in place of the source's own. One unit may stand for all channels."""
    channels = source.channels
    if names is not None:
        texts = _one_each(_texts(names), "name", len(channels))
        channels = [replace(c, name=name) for c, name in zip(channels, texts, strict=True)]
    if units is not None:
        texts = [*map(_known_unit, _texts(units))]
        texts = _one_each(
            texts * len(channels) if len(texts) == 1 else texts, "unit", len(channels)
        )
        channels = [replace(c, unit=unit) for c, unit in zip(channels, texts, strict=True)]
    return replace(source, channels=channels)


def _texts(labels: Labels) -> list[str]:
    return [str(label).strip() for label in np.ravel(np.array(labels, object))]


def _one_each(texts: list[str], kind: str, count: int) -> list[str]:
    if len(texts) != count:
        raise EcgtuneError(
            f"{len(texts)} {kind}s for {count} channels; give one for each, in their order"
        )
    return texts


def _known_unit(text: str) -> str:
    """An empty text stays, as an unknown unit."""
    if text and not voltage_unit(text):
        raise EcgtuneError(f"{text!r} is no unit of voltage; use {', '.join(MILLIVOLTS)}")
    return text
