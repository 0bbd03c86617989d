"""What happens from each beat to the next: noise, a pause, fibrillation or a normal interval."""

from functools import cached_property

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.fused import FusedBeats
from ecgtune.analysis.silences import PAUSE_S
from ecgtune.marks import UNUSABLE_QUALITY
from ecgtune.measures.fibrillation import fibrillating_intervals
from ecgtune.measures.spans import with_last
from ecgtune.measures.variability import normal_intervals, rmssd_ms, sdnn_ms

RHYTHM_COLUMNS = ("fibrillation_pct", "sdnn_ms", "rmssd_ms", "pauses")
# The others too often mark P waves in fibrillation.
_P_WAVE_METHODS = ("unet", "wavelet")


class Rhythm:
    """Each array has a row for each fused beat, and describes the RR that ends there."""

    def __init__(self, delineation: Delineation, beats: FusedBeats, clean: np.ndarray) -> None:
        self.beats = beats
        self.clean = clean
        self.human_fs = delineation.human_fs
        self.size = delineation.size
        self.pause_s = PAUSE_S / delineation.speed
        self.tells_fibrillation = delineation.settings.model.method in _P_WAVE_METHODS

    @property
    def figures(self) -> dict[str, float]:
        """The `RHYTHM_COLUMNS`."""
        return {
            "fibrillation_pct": self.fibrillation_pct(),
            "sdnn_ms": sdnn_ms(self.nn_ms),
            "rmssd_ms": rmssd_ms(self.nn_ms),
            "pauses": self.is_pause.sum(),
        }

    def why_empty(self, column: str) -> str:
        if column != "fibrillation_pct":
            return "there are too few NN intervals"
        if not self.tells_fibrillation:
            return f"only the methods {' and '.join(_P_WAVE_METHODS)} look for it"
        return "no two clean beats follow each other"

    @property
    def pause_notice(self) -> str:
        return f"the heart pauses for over {self.pause_s:.2g} s"

    @cached_property
    def is_measured(self) -> np.ndarray:
        """Both beats are clean, and no gap or lost signal lies between them."""
        # A reader may vouch for a beat, which says nothing of the silence beside it.
        is_lost = self.is_long & with_last(self.beats.quality <= UNUSABLE_QUALITY)
        return with_last(self.clean) & ~np.isnan(self.beats.rr) & ~is_lost

    @cached_property
    def is_long(self) -> np.ndarray:
        return np.diff(self.beats.positions, prepend=np.nan) > PAUSE_S * self.human_fs

    @cached_property
    def is_pause(self) -> np.ndarray:
        return self.is_measured & self.is_long

    @cached_property
    def is_fibrillating(self) -> np.ndarray:
        if not self.tells_fibrillation:
            return np.zeros_like(self.clean)
        return fibrillating_intervals(self.beats, self.clean, self.human_fs)

    @cached_property
    def nn_ms(self) -> np.ndarray:
        """NaN where the RR is no NN interval."""
        return normal_intervals(self.beats, self.clean, self.is_long | self.is_fibrillating)

    def fibrillation_pct(self, rows: slice = slice(None)) -> float:
        """Return its share of the time between clean beats."""
        is_measured = self.is_measured[rows]
        if not self.tells_fibrillation or not is_measured.any():
            return np.nan
        rr = self.beats.rr[rows][is_measured]
        return float(100 * rr[self.is_fibrillating[rows][is_measured]].sum() / rr.sum())
