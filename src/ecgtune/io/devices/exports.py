"""What the text exports of devices share: a header that names the columns below it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Channel, Column, Source
from ecgtune.io.tables.columns import source_of_signals


def named_source(columns: Sequence[Column], about: Sequence[Channel], fs: float | None) -> Source:
    """Return the columns as the channels that a header describes."""
    # A spreadsheet may have put empty columns before them.
    while len(columns) > len(about) and np.isnan(columns[0].values).all():
        columns = columns[1:]
    if len(columns) != len(about) or any(column.labels is not None for column in columns):
        raise EcgtuneError(
            f"its header describes {len(about)} channels, which are not the columns of numbers "
            "below it; export it again"
        )
    signals = [
        replace(column, name=own.name, unit=own.unit, kind=own.kind, alias=own.alias)
        for column, own in zip(columns, about, strict=True)
    ]
    return source_of_signals(signals, None, fs)
