"""Synthetic recordings with chosen RR intervals, and beats that no network had to find."""

from types import SimpleNamespace

import numpy as np

from ecgtune.datasets.synthetic import synthesize
from ecgtune.marks import BEAT_TYPES, P_PEAK, R_PEAK, no_marks
from ecgtune.measures.rhythm import Rhythm

FS = 250
NOISE_MV = 0.01


def ecg_with(rr_s):
    """Return one lead in mV, and its R peaks in seconds. No RR may be under 0.7 s."""
    model = synthesize(3, FS, noise_mv=0)
    peak = round(model.marks[0][1, R_PEAK])
    before, after = round(0.25 * FS), round(0.42 * FS)
    peaks = np.rint(FS * np.cumsum([0.5, *rr_s])).astype(int)
    signal = np.random.default_rng(0).normal(0, NOISE_MV, FS * (peaks[-1] // FS + 2))
    for at in peaks:
        signal[at - before : at + after] += model.recording.signal[peak - before : peak + after, 0]
    return signal, peaks / FS


def breathing(beats, depth_s=0.04):
    return 0.85 + depth_s * np.sin(np.arange(beats) * 2 * np.pi / 5.3)


def rhythm_of(rr_s, types="N", has_p=True, clean=True, premature=False):
    """Each argument is one value or one for each beat. A sample lasts 1 ms, and the first RR is unknown."""
    count = len(rr_s)
    marks = no_marks(count)
    marks[:, R_PEAK] = at = np.rint(1000 * np.cumsum(rr_s))
    marks[:, P_PEAK] = np.where(has_p, at - 150, np.nan)
    clean = np.resize(clean, count)
    beats = SimpleNamespace(
        marks=marks,
        positions=at,
        quality=clean.astype(float),
        rr=(rr := np.diff(at, prepend=np.nan)),
        ms={"rr": rr},
        types=np.resize([BEAT_TYPES.index(kind) for kind in types], count),
        premature=np.resize(premature, count),
    )
    settings = SimpleNamespace(model=SimpleNamespace(method="unet"))
    delineation = SimpleNamespace(human_fs=1000, speed=1, size=at[-1] + 500, settings=settings)
    return Rhythm(delineation, beats, clean)
