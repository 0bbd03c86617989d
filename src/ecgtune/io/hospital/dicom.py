"""DICOM waveforms (PS3.3 C.10.9): the multiplex group that holds the rhythm."""

import re
import warnings
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pydicom
from pydicom.dataset import Dataset
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian
from pydicom.waveforms import multiplex_array

from ecgtune.errors import EcgtuneError, silenced, warn
from ecgtune.io.hospital.leads import LEAD_CODES, Lead, source_of_leads
from ecgtune.io.hospital.machine import (
    identifiers_of,
    machine_figures,
    number_or_nan,
    parts_of_stamp,
)
from ecgtune.io.limits import check_size
from ecgtune.io.names import Kind, kind_of, standard_name
from ecgtune.io.packing import check_stream
from ecgtune.io.recording import Identifiers, Source

_ECG_CLASSES = "1.2.840.10008.5.1.4.1.1.9.1."
_PREAMBLE_BYTES = 128
_MAGIC = b"DICM"
# After those comes an element of 12 bytes, which gives the length of the rest of the meta data.
_META_START = _PREAMBLE_BYTES + len(_MAGIC) + 12
_LONGEST_BEAT_S = 2
_SINGLE_BEAT = re.compile(r"median|average|represent|typical|template|beat", re.I)
# A lead's number, as SCP-ECG and as IEEE 11073 write it.
_LEAD_CODE = re.compile(r"(?:5\.6\.3-9-|2:)(\d+)")
# A figure's codes in SCP-ECG and in IEEE 11073.
_FIGURE_CODES = {
    "heart_rate_bpm": ("5.10.2.5-1", "2:16016"),
    "rr_ms": ("5.10.2.1-3", "2:16168", "2:16000"),
    "pr_ms": ("5.13.5-7", "2:15872"),
    "qrs_ms": ("5.13.5-9", "2:16156"),
    "qt_ms": ("5.13.5-11", "2:16160"),
    "qtc_ms": ("5.10.2.5-5", "2:15876", "2:16164", "2:15880"),
    "p_axis_deg": ("5.10.3-11", "2:16128"),
    "qrs_axis_deg": ("5.10.3-13", "2:16132"),
    "t_axis_deg": ("5.10.3-15", "2:16136"),
}
_FIGURES = {code: name for name, codes in _FIGURE_CODES.items() for code in codes}
_SIGNAL_TAGS = ["SOPClassUID", "WaveformSequence", "WaveformAnnotationSequence"]
_IDENTIFYING_TAGS = ["PatientID", "AcquisitionDateTime", "ContentDate", "ContentTime"]


def open_file(path: Path) -> Source:
    # pydicom quotes the values that it finds irregular, a patient's among them.
    with warnings.catch_warnings(action="ignore"), silenced("pydicom"):
        _check_deflated(path)
        dataset = pydicom.dcmread(path, force=True, specific_tags=[*_SIGNAL_TAGS])
        groups = list(dataset.get("WaveformSequence") or ())
        if not groups:
            raise EcgtuneError(
                "it is DICOM without a waveform, such as an image or a PDF; "
                "export the ECG as a DICOM waveform"
            )
        rhythms = [k for k, group in enumerate(groups) if not _is_single_beat(group)]
        if not rhythms:
            raise EcgtuneError("it holds only a median beat; export the ECG with its rhythm strip")
        best = groups[max(rhythms, key=lambda k: _merit(groups[k]))]
        leads: list[Lead] = []
        left_out = 0
        for k in sorted(rhythms, key=lambda k: groups[k] is not best):
            is_new = not set(_names(groups[k])) & {lead.name for lead in leads}
            if is_new and _timing(groups[k]) == _timing(best):
                leads += _leads(dataset, k)
            else:
                left_out += 1
        all_ecg = str(dataset.get("SOPClassUID", "")).startswith(_ECG_CLASSES)
        fs = float(best.SamplingFrequency)
        machine = _figures(dataset)
    if left_out:
        warn(f"{path.name}: left out {left_out} of its waveform groups, and read the longest ECG")
    source = source_of_leads(leads, fs, all_ecg)
    return replace(source, machine=machine, identify=lambda: _identifiers(path))


def _figures(dataset: Dataset) -> dict[str, float]:
    """An annotation names its channels in pairs of group and channel, where 0 is every channel."""
    stated: dict[str, float] = {}
    # pydicom parses an element when it is first read, and has many errors for a damaged one.
    with suppress(Exception):
        for note in dataset.get("WaveformAnnotationSequence") or ():
            name = _FIGURES.get(str(_first(note, "ConceptNameCodeSequence").get("CodeValue")))
            channels = np.ravel(note.get("ReferencedWaveformChannels", ()))[1::2]
            if name and np.count_nonzero(channels) != 1:
                unit = str(_first(note, "MeasurementUnitsCodeSequence").get("CodeValue", ""))
                stated.setdefault(name, number_or_nan(note.get("NumericValue"), unit))
    return machine_figures(stated)


def _identifiers(path: Path) -> Identifiers:
    with warnings.catch_warnings(action="ignore"), silenced("pydicom"):
        dataset = pydicom.dcmread(path, force=True, specific_tags=[*_IDENTIFYING_TAGS])
        patient_id, acquired, date, time = (dataset.get(tag) or "" for tag in _IDENTIFYING_TAGS)
    return identifiers_of(patient_id, *parts_of_stamp(acquired or f"{date}{time}"))


def _check_deflated(path: Path) -> None:
    with path.open("rb") as file:
        file.seek(_PREAMBLE_BYTES)
        if file.read(len(_MAGIC)) != _MAGIC:
            return
        meta = read_file_meta_info(path)
        if meta.get("TransferSyntaxUID") == DeflatedExplicitVRLittleEndian:
            file.seek(_META_START + meta.FileMetaInformationGroupLength)
            check_stream(file, path.stat().st_size, wbits=-zlib.MAX_WBITS)


def _is_single_beat(group: Dataset) -> bool:
    is_brief = _seconds(group) < _LONGEST_BEAT_S
    is_derived = group.get("WaveformOriginality") == "DERIVED"
    is_named = _SINGLE_BEAT.search(str(group.get("MultiplexGroupLabel", "")))
    return is_brief and bool(is_derived or is_named)


def _seconds(group: Dataset) -> float:
    return group.NumberOfWaveformSamples / float(group.SamplingFrequency)


def _merit(group: Dataset) -> tuple[bool, float, int, bool]:
    leads = sum(kind_of(name) is Kind.ECG for name in _names(group))
    return leads > 0, round(_seconds(group)), leads, group.get("WaveformOriginality") == "ORIGINAL"


def _timing(group: Dataset) -> tuple[float, ...]:
    offset_ms = float(group.get("MultiplexGroupTimeOffset") or 0)
    return offset_ms, float(group.SamplingFrequency), group.NumberOfWaveformSamples


def _names(group: Dataset) -> list[str]:
    names = []
    for channel in group.ChannelDefinitionSequence:
        source = _first(channel, "ChannelSourceSequence")
        code = _LEAD_CODE.fullmatch(str(source.get("CodeValue", "")))
        written = standard_name(str(source.get("CodeMeaning") or channel.get("ChannelLabel") or ""))
        names.append(LEAD_CODES.get(int(code[1]), written) if code else written)
    return names


def _leads(dataset: Dataset, number: int) -> list[Lead]:
    group = dataset.WaveformSequence[number]
    check_size(group.NumberOfWaveformSamples, group.NumberOfWaveformChannels)
    if group.WaveformSampleInterpretation in ("MB", "AB"):
        raise EcgtuneError("it is a DICOM audio waveform; give an ECG")
    stated_bits = (
        group.NumberOfWaveformSamples * group.NumberOfWaveformChannels * group.WaveformBitsAllocated
    )
    if 8 * len(group.get("WaveformData") or b"") < stated_bits:
        raise EcgtuneError("its waveform holds fewer samples than it states; copy the file again")
    counts = multiplex_array(dataset, number, as_raw=True)
    is_little_endian = dataset.original_encoding[1] is not False
    if not is_little_endian:
        counts = counts.byteswap()
    missing = _padding(group, counts.dtype, is_little_endian)
    leads = []
    for name, channel, samples in zip(
        _names(group), group.ChannelDefinitionSequence, counts.T, strict=True
    ):
        sensitivity = float(channel.get("ChannelSensitivity") or 0)
        scale = (sensitivity or 1) * float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
        unit = str(_first(channel, "ChannelSensitivityUnitsSequence").get("CodeValue", ""))
        unit = unit.replace("[", "").replace("]", "") if sensitivity else ""
        baseline = float(channel.get("ChannelBaseline") or 0)
        leads.append(Lead(name, samples, scale, unit, baseline, missing=missing))
    return leads


def _padding(group: Dataset, dtype: np.dtype, is_little_endian: bool) -> float:
    """Return the value that stands for no sample. One near zero is an ordinary sample too."""
    stored = group.get("WaveformPaddingValue")
    if not isinstance(stored, bytes):
        return np.nan
    order: Literal["little", "big"] = "little" if is_little_endian else "big"
    value = int.from_bytes(stored[: dtype.itemsize], order, signed=dtype.kind == "i")
    return value if abs(value) > np.iinfo(dtype).max / 2 else np.nan


def _first(dataset: Dataset, sequence: str) -> Dataset:
    return (dataset.get(sequence) or [Dataset()])[0]
