"""A recording's beats without their waves, which takes much less time."""

from typing import NamedTuple

import numpy as np

from ecgtune.analysis.bad_leads import lead_faults
from ecgtune.analysis.plausibility import warn_of_disagreement, warn_of_odd_beats
from ecgtune.analysis.stages import detect_in_leads
from ecgtune.delineators.fusion import FUSED, fuse_positions, fuse_types
from ecgtune.delineators.voting import agreement_of, gathered, muted
from ecgtune.io.recording import Recording
from ecgtune.species import human_fs_of


class Peaks(NamedTuple):
    """`fused_numbers` are as in a `Delineation`."""

    lead: str
    r_peaks: np.ndarray
    types: np.ndarray
    fused_numbers: np.ndarray


def detected_peaks(
    recording: Recording, detector: str | None, species: str | None, fuse: bool, rate: bool
) -> list[Peaks]:
    """Return each lead's beats, or the fused ones alone. `rate` is as for `find_beats`."""
    human_fs = human_fs_of(recording.fs, species)
    leads = detect_in_leads(recording, detector, species, rate)
    votes = [lead.votes for lead in leads]
    warn_of_odd_beats(recording, human_fs, votes)
    # A single lead has no vote to lose.
    faults = lead_faults(recording.signal, votes, human_fs) if len(votes) > 1 else [""]
    agreement = agreement_of(muted(votes, [*map(bool, faults)], human_fs), human_fs)
    numbers = np.arange(len(agreement.groups), dtype=float)
    positions = [lead.positions for lead in votes]
    types = [lead.types for lead in leads]

    def whole(samples: np.ndarray) -> np.ndarray:
        return np.rint(samples).astype(np.int64).clip(0, len(recording.signal) - 1)

    if not fuse:
        in_leads = agreement.in_leads(numbers, votes)
        return [*map(Peaks, recording.leads, map(whole, positions), types, in_leads)]
    warn_of_disagreement(recording, votes, agreement)
    r_peaks = fuse_positions(positions, human_fs, agreement.heard)
    weights = gathered([lead.sqi for lead in votes], agreement.heard)
    fused_types = fuse_types(gathered(types, agreement.heard), weights)
    return [Peaks(FUSED, whole(r_peaks), fused_types, numbers)]
