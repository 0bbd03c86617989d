"""A recording's arrays. The stages run once, and what follows from them when it is first needed."""

from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from ecgtune.analysis.bad_leads import lead_faults
from ecgtune.analysis.corrections import Corrections, corrected
from ecgtune.analysis.fused import FusedBeats
from ecgtune.analysis.pacing import with_spiked_beats
from ecgtune.analysis.plausibility import warn_of_disagreement, warn_of_odd_beats
from ecgtune.analysis.stages import Settings, delineate_leads
from ecgtune.delineators.fusion import fuse
from ecgtune.delineators.p_waves import fuse_lone_p_waves
from ecgtune.delineators.voting import Agreement, Votes, agreement_of, muted
from ecgtune.errors import warn
from ecgtune.io.corrections import ACCEPTED, AUTOMATIC, REJECTED
from ecgtune.io.recording import Recording
from ecgtune.marks import no_marks
from ecgtune.species import human_fs_of

# The methods look at a beat's neighbours, so a single cycle is shown as this many in a row.
_COPIES = 5


class Delineation:
    """Each lead's beats, and the fused ones with a person's corrections.

    Samples index `recording.signal`. Where that is a stretch, the tables add its `first_sample`.
    """

    def __init__(
        self, recording: Recording, settings: Settings, corrections: Corrections | None = None
    ) -> None:
        self.recording = recording
        self.settings = settings
        self.corrections = corrections
        self.human_fs = human_fs_of(recording.fs, settings.species)
        self.size = len(recording.signal)
        self.leads = delineate_leads(recording, settings)
        self._votes = [lead.votes for lead in self.leads]
        warn_of_odd_beats(recording, self.human_fs, self._votes)
        self.corrections_fit = corrections is None or corrections.fit(self.automatic, self.human_fs)
        if corrections is not None and not self.corrections_fit:
            warn(
                f"{corrections.name}: most of its beats lie where none is found in "
                f"{recording.name}; check that they are this recording's"
            )

    @property
    def speed(self) -> float:
        """How many times faster than a person's the heart works."""
        return self.recording.fs / self.human_fs

    @property
    def is_reviewed(self) -> bool:
        """Whether a person has accepted or rejected it, or confirmed, changed or removed a beat."""
        if (given := self.corrections) is None:
            return False
        if given.decision in (ACCEPTED, REJECTED):
            return True
        return bool((given.statuses[given.inside(self.size)] != AUTOMATIC).any())

    @cached_property
    def lead_faults(self) -> list[str]:
        """What is wrong with each lead, in a word or two; nothing for a sound one."""
        return lead_faults(self.recording.signal, self._votes, self.human_fs)

    @property
    def is_bad_lead(self) -> list[bool]:
        return [*map(bool, self.lead_faults)]

    @property
    def bad_leads(self) -> list[str]:
        return [*compress(self.recording.leads, self.lead_faults)]

    @cached_property
    def agreement(self) -> Agreement:
        return self._agreement_of(self._votes)

    def _agreement_of(self, votes: list[Votes]) -> Agreement:
        if len(votes) == 1:
            return agreement_of(votes, self.human_fs)
        return agreement_of(muted(votes, self.is_bad_lead, self.human_fs), self.human_fs)

    @cached_property
    def automatic(self) -> FusedBeats:
        """The fused beats before any correction."""
        warn_of_disagreement(self.recording, self._votes, self.agreement)
        leads = [lead.beats for lead in self.leads]
        fused = fuse(leads, self.agreement.heard, self.human_fs, self.size)
        fused = with_spiked_beats(fused, self.recording.signal, self.is_bad_lead, self.human_fs)
        return FusedBeats.of(fused, self.recording.fs)

    @cached_property
    def fused(self) -> FusedBeats:
        if self.corrections is None:
            return self.automatic
        return corrected(self.automatic, self.corrections, self.human_fs, self.size)

    @cached_property
    def fused_numbers(self) -> list[np.ndarray]:
        """For each lead's beats, the row of `fused` that is the same heartbeat, or NaN."""
        numbers = np.arange(len(self.agreement.groups), dtype=float)
        if self.corrections is not None:
            origins = self.fused.origins
            numbers[:] = np.nan
            numbers[origins[origins >= 0]] = np.flatnonzero(origins >= 0)
        return self.agreement.in_leads(numbers, self._votes)

    @property
    def lone_p_waves(self) -> list[np.ndarray]:
        """Onset, peak and end of each lead's P waves that no QRS follows."""
        return [lead.lone_p_waves for lead in self.leads]

    @cached_property
    def fused_lone_p_waves(self) -> np.ndarray:
        marks = [lead.beats.marks for lead in self.leads]
        return fuse_lone_p_waves(self.lone_p_waves, marks, self.fused.marks, self.human_fs)

    def mark_cycle(self, cycle: np.ndarray, r_peak: int) -> np.ndarray:
        """Return the marks that the same method gives to one cycle of all leads, such as the median."""
        copies = replace(self.recording, signal=np.tile(cycle, (_COPIES, 1)))
        r_peaks = r_peak + len(cycle) * np.arange(_COPIES, dtype=float)
        settings = replace(self.settings, beats=[r_peaks] * len(self.leads), exact_beats=False)
        leads = delineate_leads(copies, settings)
        groups = self._agreement_of([lead.votes for lead in leads]).heard
        # A flat stretch in the cycle is a gap, which loses beats.
        if len(groups) != _COPIES:
            return no_marks(1)[0]
        fused = fuse([lead.beats for lead in leads], groups, self.human_fs, len(copies.signal))
        return fused.marks[_COPIES // 2] - _COPIES // 2 * len(cycle)
