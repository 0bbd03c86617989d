"""Philips Sierra XML, versions 1.03 and 1.04, plain or compressed with XLI.

`sierraecg` undoes XLI's LZW stage. Its own reader gives no resolution, keeps the calibration pulse
and unpacks without a limit.
"""

import re
import struct
from dataclasses import replace
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from sierraecg.lzw import LzwDecoder

from ecgtune.errors import EcgtuneError
from ecgtune.io.hospital.leads import microvolt_lead, source_of_leads, undo_differences
from ecgtune.io.hospital.machine import identifiers_of
from ecgtune.io.hospital.xml import (
    attribute,
    decoded,
    figures_under,
    listed_samples,
    number,
    number_in,
    read_xml,
)
from ecgtune.io.limits import MOST_LEADS, check_rate, check_size, check_unpacked
from ecgtune.io.names import LIMB_LEADS, TWELVE_LEADS, standard_name
from ecgtune.io.recording import Identifiers, Source

_ABOUT = "dataacquisition/signalcharacteristics"
_AXES = ("pfrontaxis", "qrsfrontaxis", "tfrontaxis")
# Where the figures are in version 1.04, and in 1.03.
_FIGURES = {
    ".//interpretation/globalmeasurements": ("heartrate", "print", "qrsdur", "qtint", "qtcb"),
    ".//interpretationmeasurements": (
        "heartrate",
        "meanprint",
        "meanqrsdur",
        "meanqtint",
        "meanqtc",
    ),
}
_LZW_BITS = 10
_CHUNK_HEADER = struct.Struct("<I2xh")
_DIFFERENCE_BIAS = 64
_CUT_SHORT = "its waveforms hold fewer samples than it states; export it again"


def open_file(path: Path) -> Source:
    root = read_xml(path)
    waveforms = root.find(".//parsedwaveforms")
    if waveforms is None or not (waveforms.text or "").strip():
        raise EcgtuneError("it holds no rhythm strip; export the ECG with its waveforms")

    def stated(name: str, *tags: str) -> float:
        texts = [waveforms.get(name), *(root.findtext(f"{_ABOUT}/{tag}") for tag in tags)]
        return number(next(filter(None, texts), None), name, 0)

    fs = check_rate(stated("samplespersecond", "samplingrate"))
    names = _lead_names(root, waveforms)
    size = round(number(waveforms.get("durationperchannel"), "duration") * fs / 1000)
    check_size(max(size, 0), len(names))
    check_unpacked(2 * size * len(names), path.stat().st_size)
    counts = _counts(waveforms, len(names), size) - round(stated("signaloffset", "signaloffset"))
    if tuple(names[: len(LIMB_LEADS)]) == LIMB_LEADS:
        _restore_limb_leads(counts)
    microvolts = stated("resolution", "resolution", "signalresolution")
    leads = [microvolt_lead(*lead, microvolts) for lead in zip(names, counts, strict=True)]
    found = (figures_under(root.find(place), *tags, *_AXES) for place, tags in _FIGURES.items())
    machine = next(filter(None, found), {})
    return replace(source_of_leads(leads, fs), machine=machine, identify=lambda: _identifiers(root))


def _identifiers(root: Element) -> Identifiers:
    moment = " ".join(attribute(root, "dataacquisition", part) for part in ("date", "time"))
    patient_id = root.findtext(".//generalpatientdata/patientid")
    return identifiers_of(patient_id, *re.findall(r"\d+", moment))


def _lead_names(root: Element, waveforms: Element) -> list[str]:
    if labels := waveforms.get("leadlabels", "").split():
        count = int(number(waveforms.get("numberofleads"), "numberofleads", len(labels)))
        return [*map(standard_name, labels[:count])]
    # Version 1.03 names only the set of leads.
    count = min(int(number_in(root, f"{_ABOUT}/numberchannelsallocated")), MOST_LEADS + 1)
    sets = {root.findtext(f"{_ABOUT}/{tag}", "").strip() for tag in ("acquisitiontype", "leadset")}
    known = TWELVE_LEADS if sets & {"STD-12", "10-WIRE"} else ()
    return [*known, *[""] * count][:count]


def _counts(waveforms: Element, leads: int, size: int) -> np.ndarray:
    """Return lead × sample."""
    method = waveforms.get("compression") or waveforms.get("compressmethod") or "Uncompressed"
    is_compressed = (
        method != "Uncompressed" and waveforms.get("compressflag", "").lower() != "false"
    )
    if is_compressed and method != "XLI":
        raise EcgtuneError("its waveforms are compressed, but not with XLI; export them plain")
    if is_compressed:
        return _from_xli(decoded(waveforms.text), leads, size)
    if waveforms.get("dataencoding") == "Plain":
        counts = listed_samples(waveforms.text)
    else:
        counts = np.frombuffer(decoded(waveforms.text), "<i2")
    if len(counts) < leads * size:
        raise EcgtuneError(_CUT_SHORT)
    return counts[: leads * size].reshape(leads, size).astype(np.int32)


def _from_xli(data: bytes, leads: int, size: int) -> np.ndarray:
    """Each lead is LZW of its high bytes and then its low bytes, which hold second differences."""
    counts = np.zeros((leads, size), np.int32)
    at = 0
    for lead in counts:
        if at + _CHUNK_HEADER.size > len(data):
            raise EcgtuneError(_CUT_SHORT)
        length, first_difference = _CHUNK_HEADER.unpack_from(data, at)
        at += _CHUNK_HEADER.size + length
        # A chunk may be padded, but not to twice its size.
        most = 4 * size
        unpacked = bytes(islice(iter(LzwDecoder(data[at - length : at], _LZW_BITS).read, -1), most))
        if not 2 * size - 1 <= len(unpacked) < most:
            raise EcgtuneError("its compressed waveforms are damaged; export it again")
        high, low = np.frombuffer(unpacked + bytes(len(unpacked) % 2), np.uint8).reshape(2, -1)
        codes = (high.astype(np.int32) << 8) + low
        differences = np.r_[codes[:2], -first_difference, _DIFFERENCE_BIAS - codes[2:-1]]
        lead[:] = undo_differences(differences, 2)[:size]
    return counts


def _restore_limb_leads(counts: np.ndarray) -> None:
    """III, aVR, aVL and aVF are stored as what I and II fail to predict, unless already restored."""
    i, ii, iii, avr, avl, avf = counts[: len(LIMB_LEADS)]
    if abs(iii - (ii - i)).sum() < abs(iii).sum():
        return
    iii[:] = ii - i - iii
    avr[:] = -avr - (i + ii) // 2
    avl[:] = (i - iii) // 2 - avl
    avf[:] = (ii + iii) // 2 - avf
