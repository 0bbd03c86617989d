"""All that the delineator needs of a lead and that no parameter changes."""

from typing import NamedTuple

import numpy as np

from ecgtune.compiled import kernel, summing_kernel
from ecgtune.dsp.arrays import fill, spacings
from ecgtune.dsp.neighbours import pr_repeats
from ecgtune.dsp.wavelets import REACH, a_trous, modulus_maxima
from ecgtune.marks import FS, MARKS

# No wave is sought farther than this from its beat.
BEAT_REACH = round(1.4 * FS)
MARGIN = BEAT_REACH + REACH

# `before` and `after` are the room up to the neighbouring beat or the signal's end. All in samples.
# `repeats` is how well the stretch before the QRS correlates with the neighbouring beats'.
BEAT = np.dtype([("at", "i8"), ("rr", "i8"), ("before", "i8"), ("after", "i8"), ("repeats", "f8")])
# How many partners a slope remembers.
PARTNERS = 4
_QRS_REACH = round(0.12 * FS)
_NOISE_SPAN = round(0.2 * FS)


class Scale(NamedTuple):
    """One scale of the transform, its modulus maxima ("slopes"), and its figures for each beat.

    The rest spares the individuals of a population from repeating each other's work. Each slope
    remembers a few that it was paired with, as `partner`, and how far after it their peak lies.
    `next_slope` gives the first slope at or after each sample, and `descent` for how many samples
    the modulus falls before and after each slope, or -1 until that is first asked.
    """

    values: np.ndarray
    finer: np.ndarray
    slope_at: np.ndarray
    slope: np.ndarray
    partner: np.ndarray
    peak_after: np.ndarray
    next_slope: np.ndarray
    descent: np.ndarray
    rms: np.ndarray


class Lead(NamedTuple):
    """A signal whose isoelectric level is zero, its beats, and the scales that hold the slopes."""

    signal: np.ndarray
    beats: np.ndarray
    scale2: Scale
    scale4: Scale
    scale5: Scale
    noise: np.ndarray


def describe_beats(signal: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Return the beats' records. The first beat borrows the second's RR; a lone one gets 1 s."""
    beats = np.zeros(len(positions), BEAT)
    room = spacings(positions, 0, len(signal) - 1)
    gaps = room[1:-1]
    beats["at"] = positions
    beats["rr"] = np.concatenate([gaps[:1], gaps]) if len(gaps) else FS
    beats["before"] = np.minimum(room[:-1], BEAT_REACH)
    beats["after"] = np.minimum(room[1:], BEAT_REACH)
    beats["repeats"] = pr_repeats(signal, positions)
    return beats


def excerpt(signal: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut out a run of beats with enough margin that their marks stay the same."""
    start = max(beats["at"][0] - MARGIN, 0)
    moved = beats.copy()
    moved["at"] -= start
    return signal[start : beats["at"][-1] + MARGIN], moved


def transform(signal: np.ndarray, beats: np.ndarray) -> Lead:
    scales = a_trous(signal, levels=5)

    def scale(level: int) -> Scale:
        values = scales[level - 1]
        at = modulus_maxima(values)
        return Scale(
            values,
            scales[level - 2],
            at,
            values.take(at),
            np.full(PARTNERS * len(at), -1, np.int32),
            np.empty(PARTNERS * len(at)),
            _next_slopes(at, len(values)),
            np.full((len(at), 2), -1, np.int32),
            _rms(values, beats),
        )

    return Lead(signal, beats, scale(2), scale(4), scale(5), _noise(scales[0], beats))


def blank_marks(lead: Lead, individuals: int) -> np.ndarray:
    """Return room for marks: beat × individual × mark, in samples from the beat's position.

    A search passes a whole population, which works through one beat while it is in the cache.
    """
    return np.full((len(lead.beats), individuals, len(MARKS)), np.nan, np.float32)


@kernel
def _next_slopes(at: np.ndarray, size: int) -> np.ndarray:
    """Counting the slopes so far takes no branch."""
    passed = np.empty(size + 1, np.int32)
    fill(passed, 0)
    for position in at:
        passed[position + 1] = 1
    count = 0
    for i in range(len(passed)):
        count += passed[i]
        passed[i] = count
    return passed


@summing_kernel
def _rms(values: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return the RMS over one RR interval around each beat: a third before it, the rest after."""
    rms = np.empty(len(beats))
    for b, beat in enumerate(beats):
        start = beat.at - min(beat.rr // 3, beat.before)
        span = values[start : beat.at + min(2 * beat.rr // 3, beat.after) + 1]
        total = 0.0
        for i in range(len(span)):
            total += span[i] * span[i]
        rms[b] = np.sqrt(total / len(span))
    return rms


@summing_kernel
def _noise(finest: np.ndarray, beats: np.ndarray) -> np.ndarray:
    """Return the finest scale's mean modulus in the 200 ms after each QRS."""
    noise = np.empty(len(beats))
    for b, beat in enumerate(beats):
        span = finest[beat.at + _QRS_REACH : beat.at + min(_QRS_REACH + _NOISE_SPAN, beat.after)]
        total = 0.0
        for i in range(len(span)):
            total += abs(span[i])
        noise[b] = total / max(len(span), 1)
    return noise
