"""The sampling rate and the missing rows that a column of times, or of sample numbers, shows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgtune.errors import EcgtuneError
from ecgtune.io.limits import HIGHEST_FS, LOWEST_FS, check_size

_LONG = 1.55
_SIX_DIGITS = 1e-5
_FEWEST_JUMPS = 2
_SHORTEST_PACKET = 4
_LONGEST_PACKET = 512
_PACKETS_TO_CATCH_UP = 8
# In packets. A usual delay of a whole one would be a loss.
_LONGEST_USUAL_DELAY = 0.9
_FEWEST_WAITS = 5
_UNITS_S = (1, 1e-3, 1e-6, 1e-9)
# As shares: how far off a figure may be by rounding, and by jitter.
_ROUNDING = 0.01
_JITTER = 0.1
# What this share of the steps does is the clock's habit, not a loss.
_HABITUAL = 0.05
_ALL_BUT_LOSSES = 0.99


@dataclass(frozen=True)
class Clock:
    """A rate if there is one, how far off it may be as a share, and each row's sample if some are missing."""

    fs: float | None
    tolerance: float = 0
    samples: np.ndarray | None = None


def clock_of(times: np.ndarray, unit_s: float | None) -> Clock:
    """Without a unit, steps of 1 count samples and give no rate."""
    rows = np.flatnonzero(~np.isnan(times))
    steps = np.diff(times[rows])
    if (steps < 0).any():
        if clock := _clock_of_packets(_filled(times, rows), unit_s):
            return clock
        raise EcgtuneError(
            f"the time goes backwards at row {rows[1:][steps < 0][0] + 1} of the data; "
            "sort the rows or split the file"
        )
    # Coarse clocks repeat a time, so only the rows where it changes tell anything.
    rows = rows[1:][steps > 0] if (steps == 0).any() else rows
    if len(rows) < 2:
        return Clock(None)
    # So it is with times of arrival, where many rows come at once.
    steps = np.diff(times[rows])
    waits = steps > _LONG * np.median(steps)
    if waits.sum() >= _FEWEST_WAITS and np.median(steps[waits]) * waits.sum() > steps[~waits].sum():
        rows = rows[1:][waits]
    steps = np.diff(times[rows])
    counts = np.diff(rows)
    regular = _skips_nothing(steps / counts)
    period = steps[regular].sum() / counts[regular].sum()
    dropped = np.zeros(len(times))
    dropped[rows[1:][~regular]] = np.rint(steps / period - counts)[~regular]
    rounding = np.ptp(steps[regular] - period * counts[regular]) * (1 + np.count_nonzero(~regular))
    return _clock(period, unit_s, rounding / steps[regular].sum(), dropped)


def _clock(period: float, unit_s: float | None, error: float, dropped: np.ndarray) -> Clock:
    """`error` is the period's, as a share. `dropped` counts the samples lost before each row."""
    samples = None
    if dropped.any():
        check_size(int(len(dropped) + dropped.sum()), 1)
        samples = np.arange(len(dropped)) + np.cumsum(dropped).astype(int)
    if unit_s is None and period == 1:
        return Clock(None, samples=samples)
    # The allowed rates span less than a factor of 1000, so at most one unit fits.
    lowest_fs = (1 - _ROUNDING) * LOWEST_FS
    fitting = (unit for unit in _UNITS_S if lowest_fs <= 1 / (period * unit) <= HIGHEST_FS)
    fs = 1 / (period * (unit_s or next(fitting, 1)))
    tolerance = error + _SIX_DIGITS
    rounded = (rate for rate in (round(fs), round(fs, 2)) if abs(rate - fs) <= tolerance * fs)
    return Clock(float(next(rounded, fs)), tolerance, samples)


def _filled(times: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Let the times of the `rows` that have one run on through the others."""
    if len(rows) == len(times):
        return times
    even = np.median(np.diff(times[rows]) / np.diff(rows)) * np.arange(len(times))
    return even + np.interp(np.arange(len(times)), rows, (times - even)[rows])


def _clock_of_packets(times: np.ndarray, unit_s: float | None) -> Clock | None:
    """Read times that are even within each packet and jump between packets, stamped on arrival.

    A packet may be late, but the next ones catch up. A delay that lasts is a lost packet.
    """
    steps = np.diff(times)
    usual = np.median(steps)
    jumps = np.flatnonzero(abs(steps - usual) > usual / 2) + 1
    if usual <= 0 or len(jumps) < _FEWEST_JUMPS:
        return None
    # Some packets come on time by chance, which makes a jump seem to span two.
    length = np.quantile(np.diff(jumps), q=0.25, method="lower")
    if not _SHORTEST_PACKET <= length <= _LONGEST_PACKET:
        return None
    # Rounded times alternate between two steps. Exact ones have one, and small jumps besides.
    within = np.delete(steps, np.r_[jumps - 1, jumps[0] % length - 1 : len(steps) : length])
    period = within.mean()
    delays = times[np.r_[0, jumps]] - period * np.r_[0, jumps]
    padded = np.pad(delays, (0, _PACKETS_TO_CATCH_UP - 1), "edge")
    lasting = sliding_window_view(padded, _PACKETS_TO_CATCH_UP).min(axis=1)
    lost = np.rint(np.diff(lasting) / (length * period))
    late = (delays - lasting) / (length * period)
    if (
        (lost < 0).any()
        or late.max() > _PACKETS_TO_CATCH_UP
        or np.median(late) > _LONGEST_USUAL_DELAY
    ):
        return None
    dropped = np.zeros(len(times))
    dropped[jumps] = lost * length
    error = np.ptp(within) / (length * period * np.sqrt(len(times) / length))
    return _clock(period, unit_s, error, dropped)


def _skips_nothing(periods: np.ndarray) -> np.ndarray:
    """Tell the steps over which no row was lost. A long step may also be the clock's own doing."""
    low, usual, high = np.quantile(periods, q=(0.1, 0.5, 0.75), method="lower")
    long = periods > _LONG * usual
    # 800 Hz in whole milliseconds goes 1, 1, 1, 2.
    is_one_digit = abs(np.log10(usual) - round(np.log10(usual))) < _ROUNDING
    often_doubles = long.mean() > _HABITUAL and np.median(periods[long]) < (2 + _JITTER) * usual
    often_lags = np.mean(periods > (1 + 2 * _JITTER) * usual) > _HABITUAL
    is_jittering = often_lags and high - low > _JITTER * usual
    if (is_one_digit and often_doubles) or is_jittering:
        return periods <= _LONG * np.quantile(periods, _ALL_BUT_LOSSES, method="lower")
    return ~long
