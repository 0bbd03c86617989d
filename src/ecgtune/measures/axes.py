"""The direction of each wave in the frontal plane."""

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
# Einthoven's law holds if it misses by less than this share of lead II and its two parts.
_LAW_TOLERANCE = 0.03


def axis_deg(beat: MarkedBeat, wave: str) -> float:
    """Return the angle of the wave's vector: 0° points left, and 90° to the feet."""
    if _directions(beat.names) < 2:
        raise UnmeasurableError("fewer than two leads are named as limb leads")
    leads, gains = _limb_leads(beat)
    if _directions(tuple(beat.names[k] for k in leads)) < 2:
        raise UnmeasurableError("fewer than two limb leads can be used")
    samples = beat.between(*beat.bounds(wave))[:, leads] * gains
    views = [_LIMB_LEADS[beat.names[k]] for k in leads]
    left, down = np.linalg.lstsq(views, _net(samples, wave), rcond=None)[0]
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
    if {"I", "II", "III"} <= set(by_name):
        bipolar = [by_name[name] for name in ("I", "III", "II")]
        terms = beat.cycle[:, bipolar] * (1, 1, -1)
        fitted, _, rank, _ = np.linalg.lstsq(terms[:, :2], -terms[:, 2], rcond=_LAW_TOLERANCE)
        gains = np.append(fitted, 1)
        if rank == 2 and (gains > 0).all() and _cancel(terms * gains) and not _cancel(terms):
            return bipolar, gains
    return leads, np.ones(len(leads))


def _cancel(terms: np.ndarray) -> bool:
    return bool(np.linalg.norm(terms.sum(axis=1)) < _LAW_TOLERANCE * np.linalg.norm(terms))
