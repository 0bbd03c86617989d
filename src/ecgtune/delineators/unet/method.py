"""The U-Net as a method of the library."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.geometry import add_qrs_peaks, add_slow_peaks
from ecgtune.delineators.offsets import offsets_in
from ecgtune.delineators.prepared import Marked, PreparedLead
from ecgtune.delineators.unet.decoding import decode, p_runs, t_end_doubts
from ecgtune.delineators.unet.inputs import CHANNELS, CLASSES, STRIDE, beat_context, network_inputs
from ecgtune.delineators.unet.networks import graph_of
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.marks import P_PEAK, WAVES, no_marks
from ecgtune.runtime import Window, load_network, over_windows, windows_of

# Chunks start on the network's stride, and overlap by more than it and the decoder look.
CHUNK = 768 * STRIDE
_OVERLAP = 20 * STRIDE


class UNetDelineator:
    def __init__(self, model: Model) -> None:
        self.offsets_ms = offsets_in(model.values)
        self._network = load_network(graph_of(model))
        # A damaged file is refused here, not on the first beat.
        silence = np.zeros((1, CHANNELS, STRIDE), np.float32)
        if self._network(silence).shape != (1, CLASSES, STRIDE):
            raise EcgtuneError(
                "its network does not label each sample; give a file that `tune` wrote"
            )

    def __call__(self, lead: PreparedLead) -> np.ndarray:
        return self.mark_all([lead])[0].marks

    def mark_all(self, leads: Sequence[PreparedLead]) -> list[Marked]:
        contexts = [beat_context(lead.signal, lead.beats) for lead in leads]
        marks = [no_marks(len(lead.beats)) for lead in leads]
        doubts = [np.zeros(len(lead.beats)) for lead in leads]

        def inputs_of(window: Window) -> np.ndarray:
            source, _, _, start, stop = window
            signal, beats = leads[source].signal, leads[source].beats
            return network_inputs(signal, beats, contexts[source], start, stop + -stop % STRIDE)

        def read(window: Window, logits: np.ndarray) -> np.ndarray:
            k = window.source
            return _decoded(window, logits, leads[k].beats, marks[k], doubts[k])

        windows = [window for k, lead in enumerate(leads) for window in _with_beats(k, lead)]
        found = over_windows(self._network, windows, inputs_of, read)
        runs = [[np.zeros((0, 3))] for _ in leads]
        for window, own in zip(windows, found, strict=True):
            runs[window.source].append(own)
        for lead, own in zip(leads, marks, strict=True):
            add_qrs_peaks(lead.signal, lead.beats, own)
        return [*map(Marked, marks, doubts, map(_on_peaks, leads, map(np.concatenate, runs)))]


def _on_peaks(lead: PreparedLead, runs: np.ndarray) -> np.ndarray:
    """Away from a beat the network is unsure where a P wave turns, so the signal decides."""
    marks = no_marks(len(runs))
    marks[:, WAVES["p"]] = runs
    add_slow_peaks(lead.signal, marks)
    runs[:, 1] = np.where(np.isnan(marks[:, P_PEAK]), runs[:, 1], marks[:, P_PEAK])
    return runs


def _with_beats(source: int, lead: PreparedLead) -> list[Window]:
    chunks = np.bincount(lead.beats // CHUNK).nonzero()[0] * CHUNK
    return windows_of(source, len(lead.signal), chunks.tolist(), CHUNK, _OVERLAP)


def _decoded(
    window: Window, logits: np.ndarray, beats: np.ndarray, marks: np.ndarray, doubts: np.ndarray
) -> np.ndarray:
    """Fill in the marks and doubts of the window's own beats, and return its own runs of P."""
    start = window.start
    logits = np.ascontiguousarray(logits[:, : window.stop - start])
    edges = (start, window.first, window.last, window.stop)
    low, first, last, high = beats.searchsorted(edges).tolist()
    found = no_marks(high - low)
    decode(logits, beats[low:high] - start, found)
    own = found[first - low : last - low]
    marks[first:last] = own + start
    doubts[first:last] = t_end_doubts(logits, own)
    runs = p_runs(logits) + start
    return runs[slice(*runs[:, 1].searchsorted((window.first, window.last)))]


def load(model: Model) -> UNetDelineator:
    return UNetDelineator(model)
