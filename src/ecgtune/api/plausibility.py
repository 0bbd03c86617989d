"""Warnings about beats that should not be believed."""

from collections.abc import Mapping

import numpy as np

from ecgtune.dsp.bursts import burst_rate_bpm
from ecgtune.dsp.cleaning import clean
from ecgtune.dsp.gaps import overlaps
from ecgtune.errors import warn
from ecgtune.io.recording import Recording
from ecgtune.marks import UNUSABLE_QUALITY

_PLAUSIBLE_BPM = (30, 200)
_TOO_FAST_BPM = 240
_SAMPLE_S = 8
_MOST_DISAGREEMENT = 0.2


def warn_of_odd_beats(
    recording: Recording,
    human_fs: float,
    peaks: Mapping[str, np.ndarray],
    sqi: Mapping[str, np.ndarray],
) -> None:
    """`human_fs` is the sampling rate at which the recording was read as a person's."""
    is_human = human_fs == recording.fs
    check = f"check that the sampling rate is {recording.fs:g} Hz"
    animal = "; for an animal, give its species (--species)" if is_human else ", and the species"
    if empty := [name for name, at in peaks.items() if not len(at)]:
        warn(
            f"{recording.name}: found no beats in lead {', '.join(empty)}; "
            f"check that it holds an ECG at {recording.fs:g} Hz"
        )
    usable = [name for name, own in sqi.items() if 2 * (own > UNUSABLE_QUALITY).sum() > len(own)]
    if unusable := [name for name in peaks if name not in usable + empty]:
        warn(
            f"{recording.name}: most beats in lead {', '.join(unusable)} cannot be measured; "
            "it is too noisy, or no ECG"
        )
    rr = np.concatenate([np.diff(at) for at in peaks.values()])
    bpm = 60 * human_fs / np.median(rr) if len(rr) else np.nan
    # The detector misses beats that come faster than a person's, so its rate alone cannot tell.
    bursts = _burst_rate(recording, human_fs, (usable or list(peaks))[0])
    if bursts > _TOO_FAST_BPM:
        bpm = bursts
    if bpm < _PLAUSIBLE_BPM[0] or bpm > _PLAUSIBLE_BPM[1]:
        hint = animal if bpm > _PLAUSIBLE_BPM[1] or not is_human else ""
        rate = bpm * recording.fs / human_fs
        warn(f"{recording.name}: the heart rate comes to {rate:.0f} bpm; {check}{hint}")


def warn_of_disagreement(recording: Recording, leads: Mapping[str, float]) -> None:
    """`leads` gives the share of the beats on which each lead that has any is outvoted."""
    if odd := [
        f"{name} ({share:.0%})" for name, share in leads.items() if share > _MOST_DISAGREEMENT
    ]:
        warn(
            f"{recording.name}: the leads disagree on which beats there are, and lead {', '.join(odd)} "
            "is outvoted on many; look at the picture, or choose leads"
        )


def _burst_rate(recording: Recording, human_fs: float, lead: str) -> float:
    size = round(_SAMPLE_S * human_fs)
    start = max(len(recording.signal) - size, 0) // 2
    sample = recording.signal[start : start + size, recording.leads.index(lead)]
    cleaned = clean(sample, human_fs)
    # Beside the silence of a gap, every wave would count as a burst.
    at = cleaned.to_input(np.arange(len(cleaned.signal)))
    return burst_rate_bpm(cleaned.signal[~overlaps(cleaned.long_gaps, at, at)])
