"""Runs of flagged beats, and spans of time. Each is a row of start and end."""

import numpy as np


def with_last(flags: np.ndarray) -> np.ndarray:
    """Keep the flags of the beats that follow a flagged one."""
    return flags & np.concatenate([[False], flags])[:-1]


def flagged_runs(flags: np.ndarray) -> np.ndarray:
    """Return the first row of each run of true flags, and the row after its last."""
    padded = np.concatenate([[False], flags, [False]])
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def covered(spans: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return how much of the sorted, separate spans lies between each two edges."""
    if not len(spans):
        return np.zeros(len(edges) - 1)
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()])
    return np.diff(np.interp(edges, spans.ravel(), totals.ravel()))
