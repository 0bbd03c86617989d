"""Which of a file's channels to delineate, and at what rate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.lazy import LONG, LazyArray, view
from ecgtune.io.limits import LOWEST_FS, check_length, check_rate, check_size
from ecgtune.io.names import Kind, chest_leads, is_montage, kind_of, lead_key, standard_name
from ecgtune.io.recognition import Look, looks_of
from ecgtune.io.recording import Channel, Recording, Source
from ecgtune.io.stretch import WHOLE, Stretch
from ecgtune.io.units import unit_of

__all__ = ["Leads", "find_lead", "lead_key", "select"]

# Names, or numbers from zero.
Leads = str | int | Sequence[str | int] | None
_MOST_LISTED = 16
_AXES = ["x", "y", "z"]


def select(
    source: Source,
    name: str,
    fs: float | None = None,
    leads: Leads = None,
    stretch: Stretch = WHOLE,
) -> Recording:
    """Load a stretch of the `leads` named, or else of all channels but those that are no ECG."""
    channels = _completed(source.channels)
    wanted = [] if leads is None else np.atleast_1d(leads).tolist()
    if wanted:
        candidates = list(dict.fromkeys(find_lead(channels, lead) for lead in wanted))
    else:
        candidates = _candidates(channels)
    groups = _by_rate(channels, candidates)
    for group in groups:
        rate = _agreed_rate(channels[group[0]].fs, fs, source.fs_tolerance)
        rows = stretch.rows(channels[group[0]].size, rate)
        signal = _signal_of(source, group, rows, rate)
        is_named = np.array([bool(wanted) or channels[k].kind is Kind.ECG for k in group])
        looks = np.full(len(group), Look.ECG) if is_named.all() else looks_of(signal, rate)
        if is_named.any() or Look.ECG in looks:
            kept = _leads_among(channels, group, is_named, looks)
            if doubtful := np.array(group)[kept & ~is_named & (looks != Look.ECG)].tolist():
                warn(
                    f"{name}: kept {_listed(channels, doubtful)}, which may be a bad lead or no "
                    "ECG at all; choose the leads with --lead"
                )
            break
        if group is groups[0]:
            fastest = group, rate, rows, signal, looks
    else:
        group, rate, rows, signal, looks = fastest
        kept = _best_without_ecg(channels, candidates, looks)
        warn(
            f"{name}: no channel is named as an ECG or looks like one at {rate:g} Hz; "
            "check the file and the rate, and choose with --lead"
        )
    chosen = np.array(group)[kept].tolist()
    if not kept.all():
        signal = view(signal, columns=kept)
    _warn_of_skipped(channels, candidates if wanted else None, group, chosen, name)
    names = tuple(channels[k].name for k in chosen)
    units = tuple(unit_of(channels[k].name, channels[k].unit) for k in chosen)
    after = channels[chosen[0]].size - rows.stop
    return Recording(
        signal, rate, names, name, source.companions, tuple(chosen), units, rows.start, after
    )


def find_lead(channels: Sequence[Channel], wanted: str) -> int:
    """Return the channel of that name or alias, in any usual spelling, or else of that number."""
    wanted = str(wanted)
    names = [channel.name for channel in channels]
    aliases = [channel.alias or channel.name for channel in channels]
    for spelling in (str, lead_key, standard_name):
        for known in (names, aliases):
            if (key := spelling(wanted)) in (keys := [spelling(name) for name in known]):
                return keys.index(key)
    if wanted.isdecimal() and int(wanted) < len(names):
        return int(wanted)
    raise EcgtuneError(f"there is no lead {wanted!r}; choose from {', '.join(names)}")


def _leads_among(
    channels: list[Channel], group: list[int], is_named: np.ndarray, looks: np.ndarray
) -> np.ndarray:
    """Beside an ECG, a channel is left out only on evidence that it is something else."""
    is_ecg = is_named | (looks == Look.ECG)
    if is_montage([channel.name for channel in channels]):
        return is_ecg
    # Flutter is as smooth as a pulse wave, but then so are the named leads.
    is_like_named = (looks[:, None] == looks[is_named]).all(axis=1) & is_named.any()
    kept = is_ecg | (looks == Look.UNCLEAR) | is_like_named
    # Three axes of which none is an ECG are an accelerometer's, not Frank's leads.
    is_axis = np.array([channels[k].name.casefold() in _AXES for k in group])
    return kept & ~is_axis if is_axis.sum() == len(_AXES) and not is_ecg[is_axis].any() else kept


def _best_without_ecg(
    channels: list[Channel], candidates: list[int], looks: np.ndarray
) -> np.ndarray:
    """A very noisy ECG or ventricular flutter looks like none, so whatever might be one is read."""
    kept = looks != Look.MARKER
    if len(candidates) == len(channels):
        return kept if kept.any() else ~kept
    if not kept.any() or (len(candidates) > 1 and is_montage([c.name for c in channels])):
        raise _no_ecg(channels)
    return kept


def _signal_of(source: Source, group: list[int], rows: slice, fs: float) -> Any:
    """Return an array, or a `LazyArray` of a long file."""
    size = rows.stop - rows.start
    if source.on_demand and size * len(group) > LONG:
        check_length(size, len(group), fs)
        return LazyArray(source.load, range(rows.start, rows.stop), group, len(group))
    check_size(size, len(group), fs)
    return source.load(group, rows)


def _completed(channels: list[Channel]) -> list[Channel]:
    """Give each channel a name of its own, and a kind."""
    names = _numbered([channel.name.strip() or str(k) for k, channel in enumerate(channels)])
    aliases = _numbered([channel.alias for channel in channels])
    chest = dict.fromkeys(chest_leads(names), Kind.ECG)
    return [
        Channel(
            name, c.size, c.fs, c.unit, c.kind or chest.get(name) or kind_of(name, c.unit),
            c.alias and alias,
        )
        for c, name, alias in zip(channels, names, aliases, strict=True)
    ]  # fmt: skip


def _numbered(names: list[str]) -> list[str]:
    seen: dict[str, int] = {}
    distinct = []
    for name in names:
        seen[name] = seen.get(name, 0) + 1
        distinct.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return distinct


def _candidates(channels: list[Channel]) -> list[int]:
    taken = (Kind.ECG, Kind.PERHAPS, *[Kind.UNKNOWN] * (not _unknown_are_electrodes(channels)))
    candidates = [k for k, channel in enumerate(channels) if channel.kind in taken]
    if not candidates:
        raise _no_ecg(channels)
    return [k for k in candidates if (channels[k].fs or LOWEST_FS) >= LOWEST_FS] or candidates


def _unknown_are_electrodes(channels: list[Channel]) -> bool:
    """An EEG or a catheter study that names its ECG has no other, though all pick up the heart."""
    names_ecg = any(channel.kind is Kind.ECG for channel in channels)
    has_unknown = any(channel.kind is Kind.UNKNOWN for channel in channels)
    return names_ecg and has_unknown and is_montage([channel.name for channel in channels])


def _by_rate(channels: list[Channel], candidates: list[int]) -> list[list[int]]:
    """Group the channels that can be read together: named ECGs first, then the fastest."""
    groups: dict[tuple[float, int], list[int]] = {}
    for k in candidates:
        groups.setdefault((channels[k].fs or 0, channels[k].size), []).append(k)

    def merit(shape: tuple[float, int]) -> tuple[bool, float, int]:
        return any(channels[k].kind is Kind.ECG for k in groups[shape]), *shape

    return [groups[shape] for shape in sorted(groups, key=merit, reverse=True)]


def _no_ecg(channels: list[Channel]) -> EcgtuneError:
    return EcgtuneError(
        f"no channel is an ECG ({_listed(channels, range(len(channels)))}); "
        "name one with --lead to use it anyway"
    )


def _warn_of_skipped(
    channels: list[Channel],
    wanted: list[int] | None,
    group: list[int],
    chosen: list[int],
    name: str,
) -> None:
    """`group` are the channels that were loaded and judged."""
    reasons: dict[str, list[int]] = {}
    for k in wanted or range(len(channels)):
        if k in chosen:
            continue
        if k in group:
            reason = "channels that do not look like an ECG: {}"
        elif not wanted and channels[k].kind is Kind.OTHER:
            reason = "channels that are not ECG: {}"
        elif not wanted and channels[k].kind is Kind.UNKNOWN and _unknown_are_electrodes(channels):
            reason = "{}, not named as ECG"
        else:
            reason = "{}, of another rate or length"
        reasons.setdefault(reason, []).append(k)
    if reasons:
        said = "; ".join(reason.format(_listed(channels, ks)) for reason, ks in reasons.items())
        warn(f"{name}: skipped {said}; choose any with --lead")


def _listed(channels: list[Channel], numbers: Sequence[int]) -> str:
    listed = ", ".join(channels[k].name for k in numbers[:_MOST_LISTED])
    more = len(numbers) - _MOST_LISTED
    return f"{listed} and {more} more" if more > 0 else listed


def _agreed_rate(stated: float | None, given: float | None, tolerance: float) -> float:
    if stated is None:
        if given is None:
            raise EcgtuneError("the sampling rate is not stated; give it with --fs (fs in Python)")
        return check_rate(given)
    if given is not None and abs(check_rate(given) - stated) > tolerance * stated:
        raise EcgtuneError(
            f"the rate given, {given:g} Hz, contradicts its own {stated:g} Hz; leave --fs out"
        )
    return check_rate(stated if given is None else given)
