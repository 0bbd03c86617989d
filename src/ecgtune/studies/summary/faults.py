"""Synthetic faults, put into real 12-lead ECGs, and how often the verdict still says `good`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfilt

from ecgtune.delineators.fusion import fuse_marks
from ecgtune.io.model_files import Model
from ecgtune.io.recording import Annotated, Recording
from ecgtune.marks import P_ON, QRS_ON
from ecgtune.studies.files import write_tables
from ecgtune.studies.summary.measuring import held_out, summary_of

Random = np.random.Generator
# From a lead, its times in seconds, and the usual range of the recording's leads.
LeadFault = Callable[[np.ndarray, np.ndarray, float, Random], np.ndarray]
_SINUS = ("sinus rhythm", "sinus irregularity", "sinus bradycardia")
_AMPLIFIER_HZ = 150


def summary_faults(
    rdb: Path, model: Path, tables: list[Path], most: int, seed: int, synthetic: bool
) -> None:
    """Take at `most` so many held-out ECGs in a resting sinus rhythm."""
    thresholds, random = Model.load(model), np.random.default_rng(seed)
    records = [record for record in held_out(rdb) if record.notes[0] in _SINUS]
    rows = []
    for k in np.linspace(0, len(records) - 1, min(most, len(records))).astype(int):
        for fault, recording, spoilt in _with_faults(records[k], random):
            summary = summary_of(recording, thresholds)
            named = set(np.flatnonzero(summary.delineation.is_bad_lead))
            flags = {
                "good": summary.verdict.verdict == "good",
                "just the spoilt leads named": named == set(spoilt),
                "sampling rate blamed": "sampling rate" in summary.verdict.reason,
                "paced": summary.beats.paced.any(),
            }
            rows.append(
                {"synthetic fault": fault}
                | {f"{name}, %": 100 * bool(flags[name]) for name in flags}
            )
    faults = pd.DataFrame(rows).groupby("synthetic fault", sort=False)
    table = faults.size().rename("ECGs").to_frame().join(faults.mean().round(1))
    write_tables({"faults": table.reset_index()}, tables, synthetic)


def _with_faults(record: Annotated, random: Random) -> Iterator[tuple[str, Recording, list[int]]]:
    """Yield each fault's name, the recording with it, and the leads that it spoils."""
    whole = record.recording
    yield "none", whole, []
    yield "sampling rate doubled", replace(whole, fs=2 * whole.fs), []
    yield "sampling rate halved", replace(whole, fs=whole.fs / 2), []
    yield "one lead flat", *_spoilt(whole, _flat, 1, random)
    for name, fault in _LEAD_FAULTS.items():
        yield f"2 to 6 leads {name}", *_spoilt(whole, fault, int(random.integers(2, 7)), random)
    marks = fuse_marks([own for own in record.marks.values() if len(own)], whole.fs)
    for name, mark in (("ventricular", QRS_ON), ("atrial", P_ON)):
        yield f"{name} spikes", _with_spikes(whole, marks[:, mark], random), []


def _spoilt(
    whole: Recording, fault: LeadFault, count: int, random: Random
) -> tuple[Recording, list[int]]:
    signal = whole.signal.astype(float)
    seconds = np.arange(len(signal)) / whole.fs
    leads = random.choice(len(whole.leads), count, replace=False).tolist()
    for k in leads:
        signal[:, k] = fault(signal[:, k], seconds, _usual_range(whole), random)
    return replace(whole, signal=signal), leads


def _usual_range(whole: Recording) -> float:
    return float(np.median(np.ptp(whole.signal, axis=0)))


def _flat(lead: np.ndarray, seconds: np.ndarray, size: float, random: Random) -> np.ndarray:
    return np.zeros(len(lead))


def _saturated(lead: np.ndarray, seconds: np.ndarray, size: float, random: Random) -> np.ndarray:
    """An offset drives the amplifier to its limit for a third of the time or more, and decays."""
    start, length = random.uniform((0, 1 / 3), (0.4, 0.6)) * seconds[-1]
    offset = 4 * size * np.exp(start + length - seconds) * (seconds > start)
    return (lead + offset).clip(-3 * size, 3 * size)


def _detached(lead: np.ndarray, seconds: np.ndarray, size: float, random: Random) -> np.ndarray:
    """Hum, noise and a random walk take the ECG's place."""
    hum, noise, walk = size * random.uniform(0, (1, 0.3, 0.03))
    steps = random.standard_normal(len(lead))
    return hum * np.sin(2 * np.pi * 50 * seconds) + noise * steps + walk * steps.cumsum()


def _drifting(lead: np.ndarray, seconds: np.ndarray, size: float, random: Random) -> np.ndarray:
    height, hz, phase = random.uniform((1, 0.1, 0), (4, 0.5, 1))
    return lead + height * size * np.sin(2 * np.pi * (hz * seconds + phase))


def _with_spikes(whole: Recording, at: np.ndarray, random: Random) -> Recording:
    """Add spikes of 5 to 50% of the usual range. The beats keep their shape, as real ones do not."""
    pulses = np.zeros(len(whole.signal))
    pulses[at[~np.isnan(at)].astype(int)] = 1
    amplifier = butter(2, _AMPLIFIER_HZ, fs=whole.fs, output="sos")
    spikes = sosfilt(amplifier, pulses) / sosfilt(amplifier, np.eye(1, 10)[0]).max()
    height = 0.05 * 10 ** random.uniform() * _usual_range(whole)
    gains = height * random.standard_normal(len(whole.leads))
    return replace(whole, signal=whole.signal + np.outer(spikes, gains))


_LEAD_FAULTS: dict[str, LeadFault] = {
    "flat": _flat,
    "saturated": _saturated,
    "detached": _detached,
    "drifting": _drifting,
}
