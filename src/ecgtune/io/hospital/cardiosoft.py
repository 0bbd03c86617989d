"""GE CardioSoft and CASE XML: a resting strip, or the full disclosure of an exercise test."""

from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.hospital.leads import Lead, microvolt_lead, source_of_leads
from ecgtune.io.hospital.machine import identifiers_of
from ecgtune.io.hospital.xml import figures_under, listed_samples, number_in, read_xml
from ecgtune.io.limits import check_rate
from ecgtune.io.recording import Identifiers, Source

_FIGURES = (
    "VentricularRate", "PQInterval", "QRSDuration", "QTInterval", "QTCInterval",
    "PAxis", "RAxis", "TAxis",
)  # fmt: skip
# An exercise test gives each limb lead a single character.
_SHORT_NAMES = {"1": "I", "2": "II", "3": "III", "R": "aVR", "L": "aVL", "F": "aVF"}
_MOMENT = ("Year", "Month", "Day", "Hour", "Minute", "Second")


def open_file(path: Path) -> Source:
    root = read_xml(path)
    machine = figures_under(root.find("RestingECGMeasurements"), *_FIGURES)
    return replace(_rhythm(root, path), machine=machine, identify=lambda: _identifiers(root))


def _identifiers(root: Element) -> Identifiers:
    moment = (root.findtext(f"ObservationDateTime/{part}") for part in _MOMENT)
    return identifiers_of(root.findtext("PatientInfo/PID"), *moment)


def _rhythm(root: Element, path: Path) -> Source:
    strip = root.find("StripData")
    disclosure = root.find("FullDisclosure")
    if strip is not None and strip.find("WaveformData") is not None:
        return _source(strip, _leads_of_strip(strip))
    if disclosure is not None and disclosure.findtext("FullDisclosureData", "").strip():
        return _source(disclosure, _leads_of_disclosure(disclosure))
    if strip is not None and (stages := strip.findall("Strip")):
        warn(f"{path.name}: it has no full disclosure; read the first of its {len(stages)} strips")
        return _source(strip, _leads_of_strip(stages[0]))
    raise EcgtuneError("it holds no rhythm strip; export it from CardioSoft with its strip data")


def _source(part: Element, leads: list[tuple[str, np.ndarray]]) -> Source:
    microvolts = number_in(part, "Resolution", 0)
    if len({len(counts) for _, counts in leads}) > 1:
        raise EcgtuneError("its leads differ in length; export it again")
    return source_of_leads(
        [_in_full(microvolt_lead(name, counts, microvolts)) for name, counts in leads],
        number_in(part, "SampleRate"),
    )


def _in_full(lead: Lead) -> Lead:
    name = _SHORT_NAMES.get(lead.name.strip())
    return replace(lead, name=name, alias=lead.name.strip()) if name else lead


def _leads_of_strip(strip: Element) -> list[tuple[str, np.ndarray]]:
    return [(w.get("lead", ""), listed_samples(w.text)) for w in strip.findall("WaveformData")]


def _leads_of_disclosure(disclosure: Element) -> list[tuple[str, np.ndarray]]:
    """The leads take turns, a second or a sample at a time. The right reading is the smooth one."""
    names = disclosure.findtext("LeadOrder", "").strip(" ,\t\n").split(",")
    counts = listed_samples(disclosure.findtext("FullDisclosureData"))
    readings = []
    for turn in (round(check_rate(number_in(disclosure, "SampleRate"))), 1):
        whole = len(counts) - len(counts) % (turn * len(names))
        if whole > len(names):
            turns = counts[:whole].reshape(-1, len(names), turn)
            readings.append(turns.swapaxes(0, 1).reshape(len(names), -1))
    if not readings:
        return []
    smoothest = min(readings, key=lambda leads: abs(np.diff(leads)).mean())
    return list(zip(names, smoothest, strict=True))
