"""Leads that hold no measurable ECG for most of a recording."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.voting import Votes
from ecgtune.io.recording import Recording
from ecgtune.marks import UNUSABLE_QUALITY


def lead_faults(recording: Recording, votes: Sequence[Votes], human_fs: float) -> list[str]:
    """Return what is wrong with each lead, in a word or two; nothing for a sound one."""
    return [*map(_fault, votes)]


def _fault(lead: Votes) -> str:
    if not len(lead.positions):
        return "no beats"
    return "" if 2 * np.count_nonzero(lead.sqi > UNUSABLE_QUALITY) > len(lead.sqi) else "noisy"
