"""A lead that is read a chunk at a time, so that it never has to be in memory whole."""

from typing import Any, Protocol

import numpy as np

CHUNK = 1 << 20


class Samples(Protocol):
    """An array, or anything that gives one for a slice or an array of sample numbers."""

    def __len__(self) -> int: ...

    def __getitem__(self, rows: Any, /) -> Any: ...


def chunks_of(size: int, step: float = 1) -> list[slice]:
    """Cut `size` samples into chunks. Each sample stands for `step` samples that are read."""
    length = max(int(CHUNK / step), 1)
    return [slice(start, min(start + length, size)) for start in range(0, size, length)]


def floats(samples: np.ndarray) -> np.ndarray:
    """Return samples as the kernels take them."""
    return np.require(samples, np.float32 if samples.dtype == np.float32 else float, ["C", "W"])
