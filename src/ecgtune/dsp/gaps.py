"""Stretches that hold no ECG: missing, flat or clipped samples."""

from typing import NamedTuple

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.dsp.chunks import Samples, chunks_of, floats

_CLIPPED_S = 0.1
_FLAT_S = 0.5
# A signal without noise is flat between all its beats, and only a longer stretch is a fault.
_NOISELESS_FLATS_PER_S = 0.4
_NOISELESS_FLAT_S = 2.5
# Beyond this many times the usual range, a value is an artefact that could overflow.
_LARGEST = 1e3
# The usual range comes from about this many samples, less a fiftieth of them at each end.
_SAMPLES = 2000
_TAIL_PARTS = 50


class Survey(NamedTuple):
    """What cleaning must know of the whole lead. `unit` is its usual range.

    `gaps` are rows of first sample and the one after the last. `banks` has the values beside each.
    """

    centre: float
    unit: float
    gaps: np.ndarray
    banks: np.ndarray


class _Scan(NamedTuple):
    """Of one chunk: every nth sample, the still runs and their values, and the extreme values."""

    sample: np.ndarray
    runs: np.ndarray
    values: np.ndarray
    extremes: np.ndarray


def survey(signal: Samples, fs: float) -> Survey:
    """Go through a lead once, a chunk at a time."""
    scans = [_scan(signal, rows, fs) for rows in chunks_of(len(signal))]
    whole = scans[0] if len(scans) == 1 else _Scan(*map(np.concatenate, zip(*scans, strict=True)))
    centre, unit = _centre_and_range(signal, whole.sample)
    gaps = _gaps_among(whole, centre, len(signal), fs)
    return Survey(centre, unit, gaps, _banks(signal, gaps, centre))


def normalised(signal: Samples, lead: Survey, rows: slice) -> np.ndarray:
    """Return some rows as float32, free of unit and offset, with straight lines across the gaps."""
    first = lead.gaps[:, 1].searchsorted(rows.start)
    own = slice(first, lead.gaps[:, 0].searchsorted(rows.stop))
    gaps = lead.gaps[own] - rows.start
    return _scaled(floats(signal[rows]), lead.centre, 1 / lead.unit, gaps, lead.banks[own])


def overlaps(gaps: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return which of the spans, both ends included, touch a gap. NaN touches none."""
    if not len(gaps):
        return np.zeros(np.shape(ends), bool)
    following = np.searchsorted(gaps[:, 1], starts, side="right")
    return np.append(gaps[:, 0], np.inf)[following] <= ends


def merged(gaps: np.ndarray) -> np.ndarray:
    """Join the sorted gaps that touch."""
    return _joined(gaps, gaps[1:, 0] > gaps[:-1, 1])[0] if len(gaps) else gaps


def _joined(runs: np.ndarray, apart: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join each run to the next unless they are `apart`. Also tell which runs come first."""
    firsts, lasts = np.append(True, apart), np.append(apart, True)
    return np.column_stack([runs[firsts, 0], runs[lasts, 1]]), firsts


def _scan(signal: Samples, rows: slice, fs: float) -> _Scan:
    shortest = max(round(_CLIPPED_S * fs), 2)
    size = rows.stop - rows.start
    # Looking this far ahead, a run is seen even where a seam cuts it into two short ones.
    chunk = floats(signal[rows.start : rows.stop + shortest])
    runs = _still_runs(chunk, shortest)
    runs = runs[: runs[:, 0].searchsorted(size)]
    stride = len(signal) // _SAMPLES + 1
    sample = chunk[-rows.start % stride : size : stride].astype(float)
    extremes = _extremes(chunk) if len(runs) or size < len(signal) else chunk[:0]
    return _Scan(sample, runs + rows.start, chunk[runs[:, 0]], extremes)


def _extremes(chunk: np.ndarray) -> np.ndarray:
    """Return the lowest and the highest finite value, if there is any."""
    finite = chunk[np.isfinite(chunk)]
    return np.array([finite.min(), finite.max()]) if len(finite) else finite


def _centre_and_range(signal: Samples, sample: np.ndarray) -> tuple[float, float]:
    sample = np.sort(sample[np.isfinite(sample)])
    if not len(sample):
        chunks = (floats(signal[rows]) for rows in chunks_of(len(signal)))
        sample = np.sort(np.concatenate([chunk[np.isfinite(chunk)] for chunk in chunks]))
    if not len(sample):
        return 0.0, 1.0
    centre = (sample[len(sample) // 2] + sample[(len(sample) - 1) // 2]) / 2
    tail = len(sample) // _TAIL_PARTS
    return float(centre), float(sample[-1 - tail] - sample[tail] or sample[-1] - sample[0] or 1)


def _gaps_among(scan: _Scan, centre: float, size: int, fs: float) -> np.ndarray:
    if not len(scan.runs):
        return scan.runs
    # Runs overlap only where two chunks have seen the same one.
    runs, firsts = _joined(scan.runs, scan.runs[1:, 0] >= scan.runs[:-1, 1])
    values = scan.values[firsts].astype(float)
    missing = ~np.isfinite(values)
    rails = scan.extremes.min(initial=np.inf), scan.extremes.max(initial=-np.inf)
    clipped = np.isin(values, rails) & (values != centre)
    noiseless = np.count_nonzero(values == centre) > max(_NOISELESS_FLATS_PER_S * size / fs, 1)
    flat = np.diff(runs).ravel() / fs >= (_NOISELESS_FLAT_S if noiseless else _FLAT_S)
    return merged(runs[missing | clipped | flat])


def _banks(signal: Samples, gaps: np.ndarray, centre: float) -> np.ndarray:
    """A gap at an end of the lead has its one bank on both sides."""
    if not len(gaps) or gaps[0, 1] - gaps[0, 0] == len(signal):
        return np.full(gaps.shape, centre)
    beside = gaps - (1, 0)
    outside = (beside < 0) | (beside == len(signal))
    return signal[np.where(outside, beside[:, ::-1], beside)].astype(float)


def _still_runs(signal: np.ndarray, shortest: int) -> np.ndarray:
    """Return every run of missing values, and of at least `shortest` equal ones."""
    runs = np.empty((0, 2), np.int64)
    if count := _count_still_runs(signal, shortest, runs):
        runs = np.empty((count, 2), np.int64)
        _count_still_runs(signal, shortest, runs)
    return runs


@kernel
def _count_still_runs(signal: np.ndarray, shortest: int, runs: np.ndarray) -> int:
    """Also write as many of them as `runs` has room for."""
    count = 0
    size = len(signal)
    stride = max(shortest // 2, 1)
    done = 0
    any_missing = 0
    for i in range(size):
        any_missing += signal[i] - signal[i] != 0
    for block in range(0, size, stride):
        # A long run covers a whole block, so most blocks are passed over after a look at their ends.
        if not any_missing and signal[block] != signal[min(block + stride, size) - 1]:
            continue
        values = signal[block : block + stride]
        equal = 0
        missing = 0
        for i in range(len(values)):
            equal += values[i] == values[0]
            missing += values[i] - values[i] != 0
        if equal < len(values) and not missing:
            continue
        i = max(block, done)
        while i < min(block + stride, size):
            start = i
            known = np.isfinite(signal[i])
            while known and start > 0 and signal[start - 1] == signal[i]:
                start -= 1
            while i < size and (
                signal[i] == signal[start] if known else not np.isfinite(signal[i])
            ):
                i += 1
            if not known or i - start >= shortest:
                if count < len(runs):
                    runs[count, 0] = start
                    runs[count, 1] = i
                count += 1
        done = i
    return count


@kernel
def _scaled(
    signal: np.ndarray, centre: float, gain: float, gaps: np.ndarray, banks: np.ndarray
) -> np.ndarray:
    out = np.empty(len(signal), np.float32)
    for i in range(len(signal)):
        out[i] = _limited((signal[i] - centre) * gain)
    for gap in range(len(gaps)):
        start, stop = gaps[gap, 0], gaps[gap, 1]
        before = _limited((banks[gap, 0] - centre) * gain)
        after = _limited((banks[gap, 1] - centre) * gain)
        for i in range(max(start, 0), min(stop, len(out))):
            out[i] = before + (after - before) * (i - start + 1) / (stop - start + 1)
    return out


@inlined
def _limited(value: float) -> float:
    return np.float64(np.float32(min(max(value, -_LARGEST), _LARGEST)))
