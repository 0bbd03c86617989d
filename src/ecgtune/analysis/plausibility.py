"""Warnings about beats that should not be believed."""

from collections.abc import Sequence

import numpy as np

from ecgtune.delineators.voting import Agreement, Votes
from ecgtune.dsp.arrays import median
from ecgtune.dsp.bursts import burst_rate_bpm
from ecgtune.dsp.cleaning import clean
from ecgtune.dsp.gaps import overlaps
from ecgtune.errors import warn
from ecgtune.io.recording import Recording
from ecgtune.marks import UNUSABLE_QUALITY

# At a person's time scale. The verdict uses it too.
PLAUSIBLE_BPM = (30, 220)
_TOO_FAST_BPM = 240
_SAMPLE_S = 8
_MOST_DISAGREEMENT = 0.2


def warn_of_odd_beats(recording: Recording, human_fs: float, votes: Sequence[Votes]) -> None:
    """`human_fs` is the sampling rate at which the recording was read as a person's."""
    leads = dict(zip(recording.leads, votes, strict=True))
    is_human = human_fs == recording.fs
    check = f"check that the sampling rate is {recording.fs:g} Hz"
    animal = "; for an animal, give its species (--species)" if is_human else ", and the species"
    if empty := [name for name, lead in leads.items() if not len(lead.positions)]:
        warn(
            f"{recording.name}: found no beats in lead {', '.join(empty)}; "
            f"check that it holds an ECG at {recording.fs:g} Hz"
        )
    usable = [name for name, lead in leads.items() if _is_mostly_usable(lead.sqi)]
    if unusable := [name for name in leads if name not in usable + empty]:
        warn(
            f"{recording.name}: most beats in lead {', '.join(unusable)} cannot be measured; "
            "it is too noisy, or no ECG"
        )
    rr = np.concatenate([lead.positions[1:] - lead.positions[:-1] for lead in votes])
    bpm = 60 * human_fs / median(rr) if len(rr) else np.nan
    # The detector misses beats that come faster than a person's, so its rate alone cannot tell.
    bursts = _burst_rate(recording, human_fs, (usable or list(leads))[0])
    if bursts > _TOO_FAST_BPM:
        bpm = bursts
    if bpm < PLAUSIBLE_BPM[0] or bpm > PLAUSIBLE_BPM[1]:
        hint = animal if bpm > PLAUSIBLE_BPM[1] or not is_human else ""
        rate = bpm * recording.fs / human_fs
        warn(f"{recording.name}: the heart rate comes to {rate:.0f} bpm; {check}{hint}")


def warn_of_disagreement(
    recording: Recording, votes: Sequence[Votes], agreement: Agreement
) -> None:
    if odd := [
        f"{name} ({share:.0%})"
        for name, lead, share in zip(recording.leads, votes, agreement.disagreement, strict=True)
        if len(lead.positions) and share > _MOST_DISAGREEMENT
    ]:
        warn(
            f"{recording.name}: the leads disagree on which beats there are, and lead {', '.join(odd)} "
            "is outvoted on many; look at the picture, or choose leads"
        )


def _is_mostly_usable(sqi: np.ndarray) -> bool:
    return bool(2 * np.count_nonzero(sqi > UNUSABLE_QUALITY) > len(sqi))


def _burst_rate(recording: Recording, human_fs: float, lead: str) -> float:
    size = round(_SAMPLE_S * human_fs)
    start = max(len(recording.signal) - size, 0) // 2
    sample = recording.signal[start : start + size, recording.leads.index(lead)]
    cleaned = clean(sample, human_fs)
    # Beside the silence of a gap, every wave would count as a burst.
    at = cleaned.to_input(np.arange(len(cleaned.signal)))
    return burst_rate_bpm(cleaned.signal[~overlaps(cleaned.long_gaps, at, at)])
