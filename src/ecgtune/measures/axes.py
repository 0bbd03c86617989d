"""The direction of each wave in the frontal plane."""

import functools

import numpy as np

from ecgtune.measures.marked_beat import MarkedBeat, UnmeasurableError

_ROOT_3 = np.sqrt(3)
# What each lead sees of a vector to the left and one to the feet (Einthoven, Goldberger).
_LIMB_LEADS = {
    "I": (1, 0),
    "II": (1 / 2, _ROOT_3 / 2),
    "III": (-1 / 2, _ROOT_3 / 2),
    "aVR": (-3 / 4, -_ROOT_3 / 4),
    "aVL": (3 / 4, -_ROOT_3 / 4),
    "aVF": (0, _ROOT_3 / 2),
    "-aVR": (3 / 4, _ROOT_3 / 4),
}
# Noise, and taking each lead's median alone, leave up to this share of the limb leads unexplained.
_UNEXPLAINED = 0.1
# Two leads whose shapes differ by less than this share cannot give each other's gain.
_ALIKE = 0.03


def axis_deg(beat: MarkedBeat, wave: str) -> float:
    """Return the angle of the wave's vector: 0° points left, and 90° to the feet."""
    if _directions(beat.names) < 2:
        raise UnmeasurableError("fewer than two leads are named as limb leads")
    leads, gains = _limb_leads(beat)
    if _directions(tuple(beat.names[k] for k in leads)) < 2:
        raise UnmeasurableError("fewer than two limb leads can be used")
    samples = beat.between(*beat.bounds(wave))[:, leads] * gains
    left, down = _views(tuple(beat.names[k] for k in leads))[1] @ _net(samples, wave)
    return float(np.degrees(np.arctan2(down, left)))


def _net(samples: np.ndarray, wave: str) -> np.ndarray:
    """Return how far each lead's wave points up rather than down."""
    if wave == "qrs":
        # By area, a slow end or a shifted J point would outweigh a tall R wave.
        return samples.max(axis=0).clip(min=0) + samples.min(axis=0).clip(max=0)
    if wave == "p":
        # The atria's own recovery lowers the PR segment by a good part of a P wave's height.
        samples = samples - (samples[0] + samples[-1]) / 2
    return samples.sum(axis=0)


def _directions(names: tuple[str, ...]) -> int:
    return len({name.lstrip("-") for name in names if name in _LIMB_LEADS})


def _limb_leads(beat: MarkedBeat) -> tuple[list[int], np.ndarray]:
    """Return the leads to use, and the gains that put them on one scale.

    Some databases scale each lead to a range of its own. II = I + III then gives the gains back.
    """
    leads = beat.comparable(_LIMB_LEADS)
    by_name = {beat.names[k]: k for k in leads}
    if {"I", "II", "III"} <= set(by_name) and not _share_a_scale(beat, leads, 1):
        bipolar = [by_name[name] for name in ("I", "III", "II")]
        *parts, whole = beat.cycle.T[bipolar]
        fitted, _, rank, _ = np.linalg.lstsq(np.transpose(parts), whole, rcond=_ALIKE)
        gains = np.append(fitted, 1)
        if rank == 2 and (gains > 0).all() and _share_a_scale(beat, bipolar, gains):
            return bipolar, gains
    return leads, np.ones(len(leads))


def _share_a_scale(beat: MarkedBeat, leads: list[int], gains: np.ndarray | float) -> bool:
    """Tell whether one moving vector explains all these leads."""
    samples = (beat.cycle[:, leads] * gains).T
    views, inverse = _views(tuple(beat.names[k] for k in leads))
    unexplained = samples - views @ inverse @ samples
    return bool(np.linalg.norm(unexplained) < _UNEXPLAINED * np.linalg.norm(samples))


@functools.lru_cache
def _views(names: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return the matrix from the heart's vector to these leads, and the one back."""
    views = np.array([_LIMB_LEADS[name] for name in names])
    return views, np.linalg.pinv(views)
