"""HL7 annotated ECG (aECG): the rhythm series, whose sets of leads may follow one another."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.hospital.leads import Lead, source_of_leads
from ecgtune.io.hospital.machine import (
    identifiers_of,
    machine_figures,
    number_or_nan,
    parts_of_stamp,
)
from ecgtune.io.hospital.xml import attribute, listed_samples, number, read_xml
from ecgtune.io.limits import check_rate, check_size, check_unpacked
from ecgtune.io.names import standard_name
from ecgtune.io.rates import rate_of_period, seconds_per_unit
from ecgtune.io.recording import Identifiers, Source
from ecgtune.io.units import MILLIVOLTS, voltage_unit

# Only differences between moments count.
_EPOCH = datetime(2000, 1, 1)
_FIGURES = {
    "MDC_ECG_HEART_RATE": "heart_rate_bpm",
    "MDC_ECG_TIME_PD_RR": "rr_ms",
    "MDC_ECG_TIME_PD_PR": "pr_ms",
    "MDC_ECG_TIME_PD_QRS": "qrs_ms",
    "MDC_ECG_TIME_PD_QT": "qt_ms",
    "MDC_ECG_TIME_PD_QTC": "qtc_ms",
    "MDC_ECG_ANGLE_P_FRONT": "p_axis_deg",
    "MDC_ECG_ANGLE_QRS_FRONT": "qrs_axis_deg",
    "MDC_ECG_ANGLE_T_FRONT": "t_axis_deg",
}


def open_file(path: Path) -> Source:
    root = read_xml(path)
    # The median beat is a derivedSeries, or a series with another code.
    rhythms = [
        series
        for series in root.iter("series")
        if attribute(series, "code", "code").upper() in ("RHYTHM", "")
    ]
    if not rhythms:
        raise EcgtuneError("it holds no rhythm series; export the ECG with its rhythm waveforms")
    if len(rhythms) > 1:
        warn(f"{path.name}: read only the first of its {len(rhythms)} rhythm series")
    sets = [_read_set(found) for found in rhythms[0].findall("component/sequenceSet")]
    if len({fs for _, fs, _ in sets}) != 1:
        raise EcgtuneError("its rhythm series has no leads, or several rates; export it again")
    fs = sets[0][1]
    first_s = min(start_s for start_s, _, _ in sets)
    pieces = [
        replace(lead, start=round((start_s - first_s) * fs))
        for start_s, _, leads in sets
        for lead in leads
    ]
    source = source_of_leads(_joined(pieces, path) if len(sets) > 1 else pieces, fs)
    return replace(source, machine=_figures(rhythms[0]), identify=lambda: _identifiers(root))


def _figures(series: Element) -> dict[str, float]:
    """Take those of the whole series or of its median beat, and not those of one beat or one lead."""
    stated: dict[str, float] = {}
    for place in (".//annotationSet/component/annotation", ".//derivedSeries//annotation"):
        for note in series.findall(place):
            name = _FIGURES.get(attribute(note, "code", "code").upper())
            bounds = (code.get("code", "") for code in note.findall("support//boundary/code"))
            if name and sum("LEAD" in code for code in bounds) != 1:
                value, unit = (attribute(note, "value", part) for part in ("value", "unit"))
                stated.setdefault(name, number_or_nan(value, unit))
    return machine_figures(stated)


def _identifiers(root: Element) -> Identifiers:
    places = ("effectiveTime/low", "effectiveTime/center", "effectiveTime")
    stamp = next(filter(None, (attribute(root, place, "value") for place in places)), "")
    return identifiers_of(
        attribute(root, ".//trialSubject/id", "extension"), *parts_of_stamp(stamp)
    )


def _read_set(sequences: Element) -> tuple[float, float, list[Lead]]:
    """Return when a set of simultaneous leads starts, its rate and the leads."""
    clock = None
    leads = []
    for sequence in sequences.findall("component/sequence"):
        code = attribute(sequence, "code", "code")
        if code.startswith("TIME"):
            clock = sequence
        elif sequence.find("value/digits") is not None:
            leads.append(_lead(code, sequence))
    if clock is None or (period_s := _seconds(clock, "value/increment")) <= 0:
        raise EcgtuneError("its rhythm series states no time between samples; export it again")
    is_absolute = attribute(clock, "code", "code") == "TIME_ABSOLUTE"
    start_s = _moment(clock) if is_absolute else _seconds(clock, "value/head")
    check_rate(1 / period_s)
    return start_s, rate_of_period(period_s), leads


def _lead(code: str, sequence: Element) -> Lead:
    unit = attribute(sequence, "value/scale", "unit")
    origin = number(attribute(sequence, "value/origin", "value"), "origin", 0)
    origin_unit = voltage_unit(attribute(sequence, "value/origin", "unit"))
    if origin_unit and voltage_unit(unit):
        origin *= MILLIVOLTS[origin_unit] / MILLIVOLTS[voltage_unit(unit)]
    scale = number(attribute(sequence, "value/scale", "value"), "scale", 1)
    counts = listed_samples(sequence.findtext("value/digits"))
    return Lead(standard_name(code), counts, scale, unit, origin)


def _seconds(clock: Element, path: str) -> float:
    value = number(attribute(clock, path, "value"), path.partition("/")[2], 0)
    return value * (seconds_per_unit(attribute(clock, path, "unit")) or 1)


def _moment(clock: Element) -> float:
    """Return a time such as 20240131120000.250 in seconds, or 0 if it was blanked out."""
    found = re.match(r"(\d{14})(\.\d+)?", attribute(clock, "value/head", "value"))
    try:
        moment = datetime.strptime(found[1] if found else "", "%Y%m%d%H%M%S")
    except ValueError:
        return 0
    return (moment - _EPOCH).total_seconds() + float((found and found[2]) or 0)


def _joined(pieces: list[Lead], path: Path) -> list[Lead]:
    """Give each lead all of its pieces. A printout has II for 2.5 s, and again for 10 s."""
    size = max((piece.start + len(piece.counts) for piece in pieces), default=0)
    check_size(size, len({piece.name for piece in pieces}))
    check_unpacked(size * len(pieces), path.stat().st_size)
    leads: dict[str, Lead] = {}
    for piece in pieces:
        values = piece.values(slice(0, size))
        whole = leads.setdefault(
            piece.name, Lead(piece.name, values, unit=piece.unit, missing=np.nan)
        )
        if whole.unit != piece.unit:
            raise EcgtuneError(f"lead {piece.name} changes its unit; export it again")
        np.copyto(whole.counts, values, where=~np.isnan(values))
    return list(leads.values())
