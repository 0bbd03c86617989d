"""AV block: a beat's QRS and T wave are cut out, and its P wave stays."""

import numpy as np

# In samples, so that no foot of a wave is left.
_MARGIN = 2


def chord(piece: np.ndarray) -> np.ndarray:
    """Return the straight line from a piece's first sample to its last."""
    return np.linspace(piece[0], piece[-1], len(piece))


def roughness_of(signal: np.ndarray) -> np.floating:
    return np.median(abs(np.diff(signal, 2)))


def cut_out(
    signal: np.ndarray, spans: np.ndarray, roughness: np.floating, random: np.random.Generator
) -> np.ndarray:
    """Put a line, with white noise of at most that `roughness`, from each QRS onset to its T end."""
    signal = signal.copy()
    noise = roughness * random.uniform(0, 0.8)
    for start, stop in spans.astype(int):
        piece = signal[max(start - _MARGIN, 0) : max(stop + _MARGIN + 1, 0)]
        if len(piece):
            piece[:] = chord(piece)
            piece += noise * random.standard_normal(len(piece))
    return signal
