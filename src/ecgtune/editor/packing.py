"""A signal in few bytes, so that a cohort can hold a page for every recording."""

import base64
import zlib
from typing import Any

import numpy as np

from ecgtune.dsp.arrays import median_of_rows, or_zero
from ecgtune.io.recording import Recording
from ecgtune.io.units import MILLIVOLTS
from ecgtune.measures.median_beat import MedianBeat

_GAP = -32768
_LARGEST_COUNT = 32767
# A QRS of 1 mV is kept in steps of 4 µV, about what an ECG machine stores.
_STEPS_IN_A_BEAT = 256
_BEAT_WINDOW_S = 2


def packed_signal(
    recording: Recording, stretch: range, median: MedianBeat | None
) -> dict[str, Any]:
    """Return the `leads`, their `samples` as counts of each one's `step`, and the `median` beat."""
    first = stretch.start - recording.first_sample
    samples = np.array(recording.signal[first : first + len(stretch)].T, float, order="C")
    samples[~np.isfinite(samples)] = np.nan
    levels, heights = _levels_and_heights(samples, recording.fs)
    steps = heights / _STEPS_IN_A_BEAT
    leads = [
        {
            "name": name,
            "unit": unit,
            "millivolts": MILLIVOLTS.get(unit),
            "step": step,
            "height": top,
        }
        for name, unit, step, top in zip(
            recording.leads, recording.units, steps, heights, strict=True
        )
    ]
    cycle = median and {"centre": median.centre, "samples": _packed_counts(median.cycle.T, steps)}
    samples -= levels[:, None]
    return {"leads": leads, "samples": _packed_counts(samples, steps), "median": cycle}


def packed(content: bytes, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> str:
    packer = zlib.compressobj(strategy=strategy)
    return base64.b64encode(packer.compress(content) + packer.flush()).decode()


def _levels_and_heights(samples: np.ndarray, fs: float) -> tuple[np.ndarray, np.ndarray]:
    """Return each lead's usual middle and range, over windows that hold a beat and are not flat."""
    count = max(int(samples.shape[1] / fs / _BEAT_WINDOW_S), 1)
    starts = np.arange(count) * samples.shape[1] // count
    lows = np.fmin.reduceat(samples, starts, axis=1)
    highs = np.fmax.reduceat(samples, starts, axis=1)
    middles, ranges = np.where(highs > lows, [(highs + lows) / 2, highs - lows], np.nan)
    levels, heights = median_of_rows(middles.T), median_of_rows(ranges.T)
    is_flat = np.isnan(heights)
    levels[is_flat] = or_zero(np.fmin.reduce(lows[is_flat], axis=1))
    heights[is_flat] = 1
    return levels, heights


def _packed_counts(samples: np.ndarray, steps: np.ndarray) -> str:
    """Deflate the 16-bit differences of leads × samples: all their low bytes, then the high ones."""
    scaled = np.rint(samples / steps[:, None]).clip(-_LARGEST_COUNT, _LARGEST_COUNT)
    counts = np.where(np.isnan(scaled), _GAP, scaled).astype(np.int16).ravel()
    changes = np.diff(counts, prepend=np.int16(0))
    # The sign goes in the lowest bit, so that a small fall has no high byte either.
    folded = ((changes << 1) ^ (changes >> 15)).astype("<u2")
    return packed(folded.view(np.uint8).reshape(-1, 2).T.tobytes(), zlib.Z_RLE)
