"""The U-Net as a method of the library."""

from collections.abc import Callable

import numpy as np

from ecgtune.delineators.geometry import add_qrs_peaks
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.delineators.unet.decoding import decode, p_runs
from ecgtune.delineators.unet.inputs import CHANNELS, CLASSES, STRIDE, beat_context, network_inputs
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.marks import no_marks
from ecgtune.runtime import Result, load_network, over_chunks

# Chunks start on the network's stride, and overlap by more than it and the decoder look.
CHUNK = 768 * STRIDE
_OVERLAP = 20 * STRIDE


class UNetDelineator:
    def __init__(self, model: Model) -> None:
        self._network = load_network(model.arrays["onnx"])
        # A damaged file is refused here, not on the first beat.
        if self._network(np.zeros((CHANNELS, STRIDE), np.float32)).shape != (CLASSES, STRIDE):
            raise EcgtuneError(
                "its network does not label each sample; give a file that `tune` wrote"
            )

    def __call__(self, lead: PreparedLead) -> np.ndarray:
        return self.marks_and_p_runs(lead)[0]

    def marks_and_p_runs(self, lead: PreparedLead) -> tuple[np.ndarray, np.ndarray]:
        """Also return onset, peak and end of every P wave, whether or not a beat follows it."""
        beats = lead.beats
        marks = no_marks(len(lead.beats))

        def mark(chunk: int, start: int, logits: np.ndarray) -> np.ndarray:
            edges = (start, chunk, chunk + CHUNK, start + logits.shape[1])
            low, first, last, high = beats.searchsorted(edges).tolist()
            found = no_marks(high - low)
            decode(logits, beats[low:high] - start, found)
            marks[first:last] = found[first - low : last - low] + start
            waves = p_runs(logits) + start
            return waves[waves[:, 1] // CHUNK == chunk // CHUNK]

        waves = self._over_logits(lead, mark)
        add_qrs_peaks(lead.signal, beats, marks)
        return marks, np.concatenate([np.zeros((0, 3)), *waves])

    def _over_logits(
        self, lead: PreparedLead, read: Callable[[int, int, np.ndarray], Result]
    ) -> list[Result]:
        """Give `read` where each chunk with a beat starts, where its logits start, and those."""
        signal = lead.signal
        beats = lead.beats
        context = beat_context(signal, beats)

        def work(chunk: int) -> Result:
            start = max(chunk - _OVERLAP, 0)
            stop = min(chunk + CHUNK + _OVERLAP, len(signal))
            inputs = network_inputs(signal, beats, context, start, stop + -stop % STRIDE)
            logits = self._network(inputs)[:, : stop - start]
            return read(chunk, start, np.ascontiguousarray(logits))

        chunks = np.bincount(beats // CHUNK).nonzero()[0] * CHUNK
        return over_chunks(work, chunks.tolist())


def load(model: Model) -> UNetDelineator:
    return UNetDelineator(model)
