"""Animals' ECGs, read as if they had been recorded that many times slower."""

from ecgtune.errors import EcgtuneError
from ecgtune.registry import Registry

# About how many times faster than a person's the animal's heart works, by its rate and its QRS.
SPEEDS = Registry("species", {"human": 1, "dog": 1.5, "rabbit": 3, "rat": 5, "mouse": 7})
_LOWEST_RATE = 50


def human_fs_of(fs: float, species: str | None) -> float:
    """Return the sampling rate at which this species' ECG runs at a person's pace."""
    name = "human" if species is None else str(species).lower()
    if name != "human" and fs < (needed := _LOWEST_RATE * SPEEDS[name]):
        raise EcgtuneError(
            f"{fs:g} Hz is too slow for a {name}'s QRS; record at {needed:g} Hz or more"
        )
    return fs / SPEEDS[name]
