"""ISHNE Holter files (Badilini 1998): a header, then 16-bit samples with the leads interleaved."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.hospital.leads import microvolt_lead, source_of_leads
from ecgtune.io.hospital.machine import identifiers_of, terminated_text
from ecgtune.io.lazy import mapped_array, view
from ecgtune.io.names import TWELVE_LEADS
from ecgtune.io.recording import Identifiers, Source

_HEADER_BYTES = 522
_MOST_LEADS = 12
# Where the header's fields start.
_SIZES_AT = 10
_PATIENT_ID_AT = 108
_DATE_AT = 138
_TIME_AT = 150
_LEADS_AT = 156
_RESOLUTIONS_AT = 206
_RATE_AT = 272
# Codes 0 and 1 are leads without a name.
_LEADS = dict(enumerate(("X", "Y", "Z", *TWELVE_LEADS, "ES", "AS", "AI"), 2))


def open_file(path: Path) -> Source:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    if len(header) < _HEADER_BYTES:
        raise EcgtuneError("its ISHNE header is cut short; copy the file again")
    notes_bytes, stated = struct.unpack_from("<II", header, _SIZES_AT)
    count, *codes = struct.unpack_from("<13h", header, _LEADS_AT)
    nanovolts = struct.unpack_from("<12h", header, _RESOLUTIONS_AT)
    (fs,) = struct.unpack_from("<H", header, _RATE_AT)
    # The header also states where the samples start, but some writers get that wrong.
    start = _HEADER_BYTES + notes_bytes
    if not 0 < count <= _MOST_LEADS or start + 2 * count > size:
        raise EcgtuneError("its ISHNE header is damaged, or no samples follow; copy the file again")
    held = (size - start) // (2 * count)
    # Writers state the samples of one lead or of all, and some a nominal length.
    if stated > held and stated != held * count:
        warn(f"{path.name}: it holds {held:,} of the {stated:,} samples that its header states")
    counts = mapped_array(path, np.memmap(path, "<i2", "r", start, (held, count)), axis=0)
    leads = [
        microvolt_lead(_LEADS.get(codes[k], ""), view(counts, columns=k), nanovolts[k] / 1000)
        for k in range(count)
    ]
    return replace(source_of_leads(leads, fs), identify=lambda: _identifiers(header))


def _identifiers(header: bytes) -> Identifiers:
    (patient_id,) = struct.unpack_from("20s", header, _PATIENT_ID_AT)
    day, month, year = struct.unpack_from("<3h", header, _DATE_AT)
    clock = struct.unpack_from("<3h", header, _TIME_AT)
    return identifiers_of(terminated_text(patient_id), year, month, day, *clock)
