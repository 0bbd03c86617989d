"""SCP-ECG (EN 1064, ISO 11073-91064). Section 1, with the patient's details, is read only on request."""

import binascii
import struct
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.hospital import huffman, scp_hand_held
from ecgtune.io.hospital.leads import LEAD_CODES, Lead, source_of_leads, undo_differences
from ecgtune.io.hospital.scp_details import figures_in, identifiers_in
from ecgtune.io.limits import check_size, check_unpacked
from ecgtune.io.recording import Source

# The sections' numbers.
_POINTERS = 0
_PATIENT = 1
_HUFFMAN = 2
_LEADS = 3
_BEATS = 4
_REFERENCE = 5
_RHYTHM = 6
_FIGURES = 7
_RECORD_HEADER_BYTES = 6
_SECTION_HEADER_BYTES = 16
_POINTER = struct.Struct("<HII")
_LEADS_HEADER = struct.Struct("BB")
_LEAD_RANGE = struct.Struct("<IIB")
_BEATS_HEADER = struct.Struct("<2xHH")
_SUBTRACTED_ZONE = struct.Struct("<HIII")
_PROTECTED_ZONE = struct.Struct("<II")
_CRC_START = 0xFFFF
_US_PER_S = 1e6
# The bits that fill a last byte may decode to as many values.
_MOST_PADDING = 16
_DAMAGED = "its SCP-ECG sections are damaged or cut short; copy the file again"


class Waveforms(NamedTuple):
    """Section 5 or 6: each lead's counts, their size, and the time between them."""

    leads: list[np.ndarray]
    nanovolts: int
    interval_us: int
    is_bimodal: bool


class Beats(NamedTuple):
    """Section 4, in samples from zero: the reference beat's fiducial point; the start, fiducial
    point and last sample of each beat that it was subtracted from; the zones not decimated."""

    fiducial: int
    subtracted: np.ndarray
    protected: np.ndarray


def open_file(path: Path) -> Source:
    try:
        return _source(path)
    except struct.error:
        raise EcgtuneError(_DAMAGED) from None


def _source(path: Path) -> Source:
    data = path.read_bytes()
    sections = _sections(data, path)
    if _RHYTHM not in sections or _LEADS not in sections:
        raise EcgtuneError(
            "it is SCP-ECG without a resting rhythm strip; export it with one, or as EDF"
        )
    count, flags = _LEADS_HEADER.unpack_from(sections[_LEADS])
    codes = sections.get(_HUFFMAN, b"")
    if _counts_from_zero(data) and scp_hand_held.is_dummy_table(codes):
        return source_of_leads(*scp_hand_held.prince_leads(sections[_RHYTHM], count))
    ranges = _entries(_LEAD_RANGE, sections[_LEADS], _LEADS_HEADER.size, count)
    if not ranges or any(last < first for first, last, _ in ranges):
        raise EcgtuneError(_DAMAGED)
    origin = min(first for first, _, _ in ranges)
    size = max(last for _, last, _ in ranges) - origin + 1
    check_size(size, count)
    check_unpacked(4 * size * count, path.stat().st_size)
    is_hand_held = scp_hand_held.is_dummy_table(codes)
    tables = huffman.read_tables(codes) if codes and not is_hand_held else None
    rhythm = _waveforms(sections[_RHYTHM], count, tables)
    if is_hand_held:
        rhythm = rhythm._replace(leads=[*map(scp_hand_held.centred, rhythm.leads)])
    is_subtracted = flags & 1
    interval_us = rhythm.interval_us
    if is_subtracted or rhythm.is_bimodal:
        if _REFERENCE not in sections or _BEATS not in sections:
            raise EcgtuneError(
                "its compression needs a reference beat that it lacks; export it plain"
            )
        reference = _waveforms(sections[_REFERENCE], count, tables)
        beats = _beats(sections[_BEATS], origin)
        interval_us = reference.interval_us
    factor, rest = divmod(rhythm.interval_us, interval_us)
    if rest or (factor != 1 and not rhythm.is_bimodal):
        raise EcgtuneError("its reference beat and its rhythm differ in rate; export it plain")
    if factor > 1:
        warn(f"{path.name}: outside the QRS it keeps only one sample in {factor}")
    signal = np.full((count, size), np.nan, np.float32)
    for samples, counts, (first, last, _) in zip(signal, rhythm.leads, ranges, strict=True):
        length = last - first + 1
        if factor > 1:
            counts = _undecimated(counts, length, factor, beats.protected - (first - origin))
        # Writers differ by one in how they number the last sample.
        if len(counts) < length - 1:
            raise EcgtuneError("a lead holds fewer samples than it states; copy the file again")
        counts = counts[:length]
        samples[first - origin :][: len(counts)] = counts * (rhythm.nanovolts / 1000 or 1)
    if is_subtracted:
        _add_reference(signal, reference, beats)
    unit = "uV" if rhythm.nanovolts else ""
    leads = [
        Lead(
            LEAD_CODES.get(code, "ECG" if is_hand_held else ""), samples, unit=unit, missing=np.nan
        )
        for samples, (_, _, code) in zip(signal, ranges, strict=True)
    ]
    return replace(
        source_of_leads(leads, _rate(interval_us)),
        machine=figures_in(_details(data, _FIGURES)),
        identify=lambda: identifiers_in(_details(data, _PATIENT)),
    )


def _rate(interval_us: int) -> float:
    """300 Hz is stored as 3333 µs, and 150 Hz as 6667 or 6666."""
    fs = _US_PER_S / interval_us
    is_whole = abs(_US_PER_S / round(fs) - interval_us) < 1
    return round(fs) if is_whole else fs


def _entries(entry: struct.Struct, section: bytes, start: int, count: int) -> list[tuple]:
    return [entry.unpack_from(section, start + k * entry.size) for k in range(count)]


def _pointers(data: bytes) -> list[tuple[int, int, int]]:
    """Return each section's number, length and first byte, from 1."""
    number, length = struct.unpack_from("<2xHI", data, _RECORD_HEADER_BYTES)
    if number != _POINTERS:
        raise EcgtuneError(_DAMAGED)
    pointers = data[_RECORD_HEADER_BYTES:][_SECTION_HEADER_BYTES:length]
    pointers = pointers[: len(pointers) - len(pointers) % _POINTER.size]
    return list(_POINTER.iter_unpack(pointers))


def _counts_from_zero(data: bytes) -> bool:
    """A section repeats its number in its third and fourth bytes."""
    starts = [first for number, length, first in _pointers(data) if length and number == _RHYTHM]
    return any(data[at + 2 : at + 4] == _RHYTHM.to_bytes(2, "little") for at in starts[:1])


def _details(data: bytes, wanted: int) -> bytes:
    """Return the contents of a section that the signal does not need, or nothing if it is damaged."""
    for number, length, first in _pointers(data):
        section = data[first - 1 : first - 1 + length] if number == wanted else b""
        if len(section) > _SECTION_HEADER_BYTES:
            checksum, own_number, own_length = struct.unpack_from("<HHI", section)
            is_sound = own_number == wanted and _is_intact(section[:own_length], checksum)
            return section[_SECTION_HEADER_BYTES:] if is_sound else b""
    return b""


def _is_intact(section: bytes, checksum: int) -> bool:
    return checksum in (0, binascii.crc_hqx(section[2:], _CRC_START))


def _sections(data: bytes, path: Path) -> dict[int, bytes]:
    """Return the contents of the sections that hold the signal, by their number."""
    sections = {}
    is_from_zero = _counts_from_zero(data)
    for number, length, first in _pointers(data):
        if not length or not _HUFFMAN <= number <= _RHYTHM or number in sections:
            continue
        section = data[first if is_from_zero else first - 1 :][:length]
        checksum, own_number, own_length = struct.unpack_from("<HHI", section)
        if own_number != number or len(section) < min(length, own_length):
            raise EcgtuneError(_DAMAGED)
        if not is_from_zero and not _is_intact(section[:own_length], checksum):
            warn(f"{path.name}: section {number} fails its checksum, so it was edited or damaged")
        sections[number] = section[_SECTION_HEADER_BYTES:]
    return sections


def _waveforms(section: bytes, count: int, tables: list[huffman.Table] | None) -> Waveforms:
    header = struct.Struct(f"<HHBB{count}H")
    nanovolts, interval_us, order, bimodal, *lengths = header.unpack_from(section)
    at = header.size
    if order > 2 or not interval_us or at + sum(lengths) > len(section):
        raise EcgtuneError(_DAMAGED)
    leads = []
    for length in lengths:
        data = section[at : at + length]
        at += length
        values = huffman.decode(data, tables) if tables else np.frombuffer(data, "<i2", length // 2)
        leads.append(undo_differences(values, order))
    return Waveforms(leads, nanovolts, interval_us, is_bimodal=bimodal == 1)


def _beats(section: bytes, origin: int) -> Beats:
    fiducial, count = _BEATS_HEADER.unpack_from(section)
    zones = _entries(_SUBTRACTED_ZONE, section, _BEATS_HEADER.size, count)
    # Only beats of type 0 are like the reference. One that was left whole has no end.
    subtracted = [zone for kind, *zone in zones if kind == 0 and zone[2]]
    rest = section[_BEATS_HEADER.size + count * _SUBTRACTED_ZONE.size :]
    has_protected = len(rest) >= count * _PROTECTED_ZONE.size
    protected = _entries(_PROTECTED_ZONE, rest, 0, count) if has_protected else []
    return Beats(
        fiducial - 1,
        np.array(subtracted, np.int64).reshape(-1, 3) - origin,
        np.array(protected, np.int64).reshape(-1, 2) - origin,
    )


def _undecimated(counts: np.ndarray, length: int, factor: int, protected: np.ndarray) -> np.ndarray:
    """Undo bimodal compression, where a value outside the QRS is the mean of `factor` samples."""
    places = []
    at = 0
    for first, last in [*protected[protected[:, 1] > 0].clip(0, length - 1), (length, length - 1)]:
        if first < at or last < first - 1:
            raise EcgtuneError(_DAMAGED)
        means = (first - at) // factor
        places.append(at + factor * np.arange(means) + (factor - 1) / 2)
        # Samples too few for a mean are stored as they are.
        places.append(np.arange(at + means * factor, last + 1))
        at = last + 1
    known = np.concatenate(places)
    if not len(counts) or not -factor < len(counts) - len(known) <= _MOST_PADDING:
        raise EcgtuneError("its bimodal compression does not add up; export it without compression")
    return np.interp(np.arange(length), known[: len(counts)], counts[: len(known)])


def _add_reference(signal: np.ndarray, reference: Waveforms, beats: Beats) -> None:
    length = min(map(len, reference.leads))
    beat = np.array([lead[:length] for lead in reference.leads]) * (reference.nanovolts / 1000 or 1)
    added = 0
    for first, fiducial, last in beats.subtracted:
        shift = fiducial - beats.fiducial
        start = max(first, shift, 0)
        stop = min(last + 1, shift + length, signal.shape[1])
        if start < stop:
            signal[:, start:stop] += beat[:, start - shift : stop - shift]
            added += stop - start
        if added > 2 * signal.shape[1]:
            raise EcgtuneError(_DAMAGED)
