"""One lead, made ready for a detector."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ecgtune.dsp.chunks import Samples
from ecgtune.dsp.filters import remove_hum
from ecgtune.dsp.gaps import normalised, survey
from ecgtune.dsp.resampling import resample_in_chunks
from ecgtune.marks import FS

_DROPOUT_S = 0.025


@dataclass(frozen=True)
class CleanLead:
    """A signal at the working rate without hum. `gaps` count samples at the input's rate, `fs`."""

    signal: np.ndarray
    gaps: np.ndarray
    unit: float
    fs: float
    size: int

    @property
    def long_gaps(self) -> np.ndarray:
        """The gaps too long to bridge a wave across."""
        if not len(self.gaps):
            return self.gaps
        return self.gaps[self.gaps[:, 1] - self.gaps[:, 0] > _DROPOUT_S * self.fs]

    def to_input(self, samples: np.ndarray) -> np.ndarray:
        return samples * (self.fs / FS)

    def from_input(self, samples: np.ndarray) -> np.ndarray:
        return samples * (FS / self.fs)


def clean(signal: Samples, fs: float) -> CleanLead:
    """Only the result is held whole. The input is read twice, a chunk at a time."""
    lead = survey(signal, fs)
    scaled = resample_in_chunks(partial(normalised, signal, lead), len(signal), fs)
    return CleanLead(remove_hum(scaled), lead.gaps, lead.unit, fs, len(signal))
