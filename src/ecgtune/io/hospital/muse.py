"""GE MUSE XML (restecg.dtd): a median beat and a rhythm strip, each lead in Base64."""

import re
import zlib
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.hospital.leads import Lead, source_of_leads
from ecgtune.io.hospital.machine import identifiers_of
from ecgtune.io.hospital.xml import decoded, figures_under, number_in, read_xml
from ecgtune.io.limits import check_rate
from ecgtune.io.names import standard_name
from ecgtune.io.recording import Identifiers, Source

_FIGURES = (
    "VentricularRate", "PRInterval", "QRSDuration", "QTInterval", "QTCorrected",
    "PAxis", "RAxis", "TAxis",
)  # fmt: skip


def open_file(path: Path) -> Source:
    root = read_xml(path)
    strips = [
        waveform
        for waveform in root.iter("Waveform")
        if waveform.findtext("WaveformType", "").strip().lower() == "rhythm"
    ]
    if not strips:
        raise EcgtuneError("it holds no rhythm strip; export it from MUSE with its waveforms")
    strip = max(strips, key=lambda waveform: sum(map(len, waveform.itertext())))
    if len(strips) > 1:
        warn(f"{path.name}: read only the largest of its {len(strips)} rhythm strips")
    fs = check_rate(number_in(strip, "SampleBase") * 10 ** number_in(strip, "SampleExponent", 0))
    leads = [_lead(data, fs, path) for data in strip.iter("LeadData")]
    first = min((lead.start for lead in leads), default=0)
    source = source_of_leads([replace(lead, start=lead.start - first) for lead in leads], fs)
    # A physician may have edited the figures that are not the original ones.
    machine = figures_under(root.find(".//OriginalRestingECGMeasurements"), *_FIGURES)
    machine = machine or figures_under(root.find(".//RestingECGMeasurements"), *_FIGURES)
    return replace(source, machine=machine, identify=lambda: _identifiers(root))


def _identifiers(root: Element) -> Identifiers:
    """MUSE writes the month first. An edited export may start with the year."""
    date = re.findall(r"\d+", root.findtext(".//TestDemographics/AcquisitionDate", ""))
    if date and len(date[-1]) == 4:
        date.insert(0, date.pop())
    clock = re.findall(r"\d+", root.findtext(".//TestDemographics/AcquisitionTime", ""))
    return identifiers_of(root.findtext(".//PatientDemographics/PatientID"), *date, *clock)


def _lead(data: Element, fs: float, path: Path) -> Lead:
    name = standard_name(data.findtext("LeadID", ""))
    stored = decoded(data.findtext("WaveFormData"))
    width = int(number_in(data, "LeadSampleSize", 2))
    count = number_in(data, "LeadSampleCountTotal", 0)
    if width not in (1, 2, 4) or len(stored) % width or len(stored) < count * width:
        raise EcgtuneError(f"lead {name} holds fewer samples than it states; export it again")
    if number_in(data, "LeadDataCRC32", 0) % 2**32 not in (0, zlib.crc32(stored)):
        warn(f"{path.name}: lead {name} fails its checksum, so it was edited or damaged")
    scale = number_in(data, "LeadAmplitudeUnitsPerBit", 0)
    return Lead(
        name,
        np.frombuffer(stored, f"<i{width}"),
        scale or 1,
        data.findtext("LeadAmplitudeUnits", "uV").strip() if scale else "",
        start=round(number_in(data, "LeadTimeOffset", 0) * fs / 1000),
    )
