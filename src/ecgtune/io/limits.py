"""What ecgtune takes, checked before anything large is read."""

import math

from ecgtune.errors import EcgtuneError

LOWEST_FS = 50
HIGHEST_FS = 20_000
# Rates within this share of each other are the same.
RATE_TOLERANCE = 1e-3
# Patches record for up to 30 days, and 12-lead Holters for days at 1000 Hz.
MOST_SAMPLES = 20_000_000_000
LONGEST_DAYS = 60
# Of what is held in memory at once.
MOST_LOADED_SAMPLES = 1_000_000_000
MOST_LEADS = 256
DAY_S = 86_400
LARGEST_TEXT_BYTES = 4 << 30
LARGEST_XML_BYTES = 512 << 20
MOST_XML_TAGS = 2_000_000
# Signals shrink about tenfold at best, and zeros a thousandfold.
MOST_EXPANSION = 100
ALWAYS_UNPACKED_BYTES = 16 << 20
LARGEST_UNPACKED_BYTES = 4 << 30


def check_rate(fs: float) -> float:
    try:
        rate = float(fs)
    except (TypeError, ValueError):
        rate = math.nan
    if not LOWEST_FS <= rate <= HIGHEST_FS:
        raise EcgtuneError(
            f"a sampling rate of {fs} is outside {LOWEST_FS} to {HIGHEST_FS} Hz; "
            "give it in samples per second, or resample the recording"
        )
    return rate


def check_length(samples: int, leads: int, fs: float = math.inf) -> None:
    """Refuse a recording that is too large even to go through in parts."""
    if samples == 0 or leads == 0:
        raise EcgtuneError("there are no samples; give a recording that holds some")
    if leads > MOST_LEADS:
        raise EcgtuneError(
            f"{leads} leads of {samples} samples exceed the limit of {MOST_LEADS} leads; "
            "give samples × leads (transpose it if need be), or choose some leads"
        )
    if samples * leads > MOST_SAMPLES or samples / fs > LONGEST_DAYS * DAY_S:
        raise EcgtuneError(
            f"{samples:,} samples in {leads} leads exceed the limit of {MOST_SAMPLES:,} values or "
            f"{LONGEST_DAYS} days; choose fewer leads, or a stretch with --start and --end"
        )


def check_size(samples: int, leads: int, fs: float = math.inf) -> None:
    """Refuse a signal that is too large to load at once."""
    check_length(samples, leads, fs)
    if samples * leads > MOST_LOADED_SAMPLES:
        raise EcgtuneError(
            f"{samples:,} samples in {leads} leads exceed the limit of {MOST_LOADED_SAMPLES:,} values "
            "in memory; read a stretch, or analyse it as a WFDB, EDF or ISHNE file, which go in parts"
        )


def check_unpacked(unpacked: int, packed: int, largest: float = LARGEST_UNPACKED_BYTES) -> None:
    """Refuse a file of `packed` bytes whose compressed content takes `unpacked`."""
    limit = int(min(max(MOST_EXPANSION * packed, ALWAYS_UNPACKED_BYTES), largest))
    if unpacked > limit:
        raise EcgtuneError(
            f"its compressed content exceeds the limit of {limit >> 20} MiB for a file of its size; "
            "if you trust it, save it without compression"
        )
