"""Synthetic cases from lead II of patients that no network trained on, and signals that are no ECG."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ecgtune.marks import FS, VENTRICULAR
from ecgtune.training.augmentation import rhythms
from ecgtune.training.augmentation.noise import not_an_ecg
from ecgtune.training.augmentation.rhythms import Complex, Random
from ecgtune.training.augmentation.strips import AT, END, ONSET, TYPE, Strip

_LEAD_II = 1
_PAUSE_S = 10
_SPIKE_TO_QRS_S = 0.2
_T_DELAY_S = 0.35
_RUN_RR_S, _RUN_S = 0.3, 3
_NO_ECG_S, _NO_ECG_STRIPS = 60, 20


def ventricular_donors(strips: Sequence[Strip]) -> list[Complex]:
    """Return the middle ventricular beat of each strip that has any, from its first lead."""
    ectopics = [(strip, strip.beats[strip.beats[:, TYPE] == VENTRICULAR]) for strip in strips]
    return [rhythms.complex_of(s.signal[0], own[len(own) // 2]) for s, own in ectopics if len(own)]


def hard_cases(strip: Strip, donor: Complex, random: Random) -> dict[str, Strip]:
    strip = _repeated(replace(strip, signal=strip.signal[_LEAD_II]))
    at, numbers = strip.beats[:, AT], np.arange(len(strip.beats))
    height, middle = rhythms.qrs_height(strip), len(strip.signal) / 2
    spikes = strip.beats[:, ONSET] - _SPIKE_TO_QRS_S * FS
    start = strip.beats[len(at) // 2, END]
    run = (start, start + _RUN_S * FS)
    return {
        "unchanged": strip,
        "standstill of 10 s": rhythms.blocked(strip, abs(at - middle) < _PAUSE_S * FS / 2, random),
        "2:1 block": rhythms.blocked(strip, numbers % 2 == 1, random),
        "atrial spikes, 3 × the QRS": rhythms.with_spikes(strip, spikes, 3 * height, random),
        "ventricular run at 200 bpm": rhythms.with_run(
            strip, run, _RUN_RR_S * FS, donor, 1.5 * height, random
        ),
        "T wave 350 ms late": rhythms.with_other_t(strip, 1, _T_DELAY_S * FS, evenly=False),
        "ectopics, 4 × the QRS": rhythms.with_ectopics(
            strip, numbers % 7 == 3, donor, 4 * height, random
        ),
    }


def without_an_ecg(motion: np.ndarray, random: Random) -> Iterator[tuple[str, np.ndarray]]:
    size = min(_NO_ECG_S * FS, len(motion))
    for start in np.linspace(0, len(motion) - size, _NO_ECG_STRIPS).astype(int):
        yield "electrode motion alone", motion[start : start + size]
        made = not_an_ecg(size, random) + 0.005 * random.standard_normal(size)
        yield "pulse wave, calibration or breathing", made


def _repeated(strip: Strip) -> Strip:
    """Join the marked beats three times over, so that there is room for a pause."""
    start, stop = strip.beats[[0, -1], END].astype(int).clip(max=len(strip.signal) - 1)
    piece = strip.signal[start:stop] - np.linspace(
        strip.signal[start], strip.signal[stop], stop - start
    )
    shifts = [(turn * len(piece) - start) * np.array([1, 1, 1, 0]) for turn in range(3)]
    beats = np.vstack([strip.beats[1:] + shift for shift in shifts])
    return Strip(np.tile(piece, 3).astype(np.float32), beats, np.array([0, 3 * len(piece)]))
