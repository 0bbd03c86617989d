"""Running the networks with ONNX Runtime: each chunk on one thread, a long signal's on several."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from ecgtune import progress

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")
# From batch × channel × sample to batch × output × position.
Network = Callable[[np.ndarray], np.ndarray]

# An hour or two of signal. Less is done before threads pay.
_FEWEST_SHARED_CHUNKS = 24
# The work between the networks runs on one thread, so more gain little.
_MOST_THREADS = 4
# Short leads share a call of the network, as long as its layers fit the processor's cache.
_BATCH_SAMPLES = 10_000


class Window(NamedTuple):
    """A network sees signal number `source` from `start` to `stop`, to answer from `first` to `last`."""

    source: int
    first: int
    last: int
    start: int
    stop: int


def windows_of(
    source: int, size: int, chunks: Iterable[int], length: int, overlap: int
) -> list[Window]:
    """Return a window for each chunk of this `length`, given by its first sample."""
    return [
        Window(source, at, at + length, max(at - overlap, 0), min(at + length + overlap, size))
        for at in chunks
    ]


def load_network(graph: np.ndarray) -> Network:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(graph.tobytes(), options, ["CPUExecutionProvider"])

    def run(inputs: np.ndarray) -> np.ndarray:
        return session.run(None, {"signal": inputs})[0]

    # The files of version 0.1.0 take no batch.
    if session.get_inputs()[0].shape[0] == 1:
        return lambda inputs: np.concatenate([run(own[None]) for own in inputs])
    return run


def over_windows(
    network: Network,
    windows: Sequence[Window],
    inputs_of: Callable[[Window], np.ndarray],
    read: Callable[[Window, np.ndarray], Result],
    share: float = 1,
) -> list[Result]:
    """Return what `read` makes of the network's outputs for each window, in order."""

    def work(batch: list[Window]) -> list[Result]:
        return [*map(read, batch, network(np.array([*map(inputs_of, batch)])))]

    batches = []
    for size, group in groupby(windows, lambda window: window.stop - window.start):
        alike, most = list(group), max(_BATCH_SAMPLES // size, 1)
        batches += [alike[k : k + most] for k in range(0, len(alike), most)]
    return [result for results in over_chunks(work, batches, share) for result in results]


def over_chunks(
    work: Callable[[Chunk], Result], chunks: Sequence[Chunk], share: float = 1
) -> list[Result]:
    """Return the result of `work` on each chunk, in order. It is this `share` of the progress's stage."""
    threads = _threads() if len(chunks) >= _FEWEST_SHARED_CHUNKS else 1
    pool = ThreadPoolExecutor(threads) if threads > 1 else None
    results = []
    try:
        for result in pool.map(work, chunks) if pool else map(work, chunks):
            results.append(result)
            progress.advance(share / len(chunks))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
    return results


def _threads() -> int:
    """Snakemake, and so a cohort, sets OMP_NUM_THREADS to the cores that a job may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(allowed) if allowed.isdecimal() else cores or 1, _MOST_THREADS)
