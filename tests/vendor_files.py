"""Writers of XML and binary formats, each after its specification and with an invented patient."""

import base64
import binascii
import io
import struct
import zlib

import numpy as np
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.uid import ExplicitVRLittleEndian

import ecgtune
from ecgtune.io.names import TWELVE_LEADS

NAME, NUMBER, BORN = "Quillfeather", "90417733", "19510203"
# What each machine printed: the rate, PR, QRS, QT, QTc, and the P, QRS and T axes.
FIGURES = (71, 170, 90, 370, 402, 55, -20, 0)
FS = 500
MICROVOLTS = 5
_II, _V2 = np.rint(ecgtune.example().signal[:2000].T * 1000 / MICROVOLTS / 4).astype(int) * 4
_I = (_II - _V2) // 4 * 2
COUNTS = dict(
    zip(
        TWELVE_LEADS,
        [_I, _II, _II - _I, -(_I + _II) // 2, _I - _II // 2, _II - _I // 2]
        + [((5 - k) * _V2 + k * _II) // 5 for k in range(6)],
        strict=True,
    )
)
STORED = ("I", "II", "V1", "V2", "V3", "V4", "V5", "V6")
SIGNAL = MICROVOLTS * np.column_stack(list(COUNTS.values()))
SCP_CODES = dict(zip(TWELVE_LEADS, (1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), strict=True))


def as_bytes(counts):
    return np.asarray(counts).astype("<i2").tobytes()


def listed(counts, separator=","):
    return separator.join(map(str, counts))


def elements(tags, values=FIGURES):
    pairs = zip(tags.split(), values, strict=True)
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in pairs)


def muse(encoding="latin-1"):
    def waveform(kind, size):
        leads = ""
        for name in STORED:
            data = as_bytes(COUNTS[name][:size])
            leads += (
                f"<LeadData><LeadSampleCountTotal>{size}</LeadSampleCountTotal>"
                f"<LeadAmplitudeUnitsPerBit>{MICROVOLTS},00</LeadAmplitudeUnitsPerBit>"
                f"<LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits><LeadID>{name.lower()}</LeadID>"
                f"<LeadDataCRC32>{zlib.crc32(data)}</LeadDataCRC32>"
                f"<WaveFormData>\n{base64.encodebytes(data).decode()}</WaveFormData></LeadData>\n"
            )
        return (
            f"<Waveform><WaveformType>{kind}</WaveformType><SampleBase>{FS}</SampleBase>"
            f"<SampleExponent>0</SampleExponent>{leads}</Waveform>"
        )

    tags = "VentricularRate PRInterval QRSDuration QTInterval QTCorrected PAxis RAxis TAxis"
    details = (
        "<TestDemographics><AcquisitionTime>12:00:05</AcquisitionTime>"
        "<AcquisitionDate>01-02-2024</AcquisitionDate></TestDemographics>"
        f"<RestingECGMeasurements>{elements(tags, [99] * 8)}</RestingECGMeasurements>"
        f"<OriginalRestingECGMeasurements>{elements(tags)}</OriginalRestingECGMeasurements>"
    )
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<!DOCTYPE RestingECG SYSTEM "restecg.dtd">\n'
        f"<RestingECG><PatientDemographics><PatientID>{NUMBER}</PatientID>"
        f"<PatientLastName>{NAME}é\x02</PatientLastName><DateofBirth>{BORN}</DateofBirth>"
        f"</PatientDemographics>{details}"
        f"{waveform('Median', 600)}{waveform('Rhythm', 2000)}</RestingECG>"
    ).encode(encoding)


def cardiosoft(turn=None):
    """A resting strip, or full disclosure in which the leads take turns of `turn` samples."""
    about = f"<SampleRate units='Hz'>{FS}</SampleRate><Resolution>{MICROVOLTS}</Resolution>"
    median = f"<MedianSamples>{about}<WaveformData lead='I'>1,2,3</WaveformData></MedianSamples>"
    if turn:
        counts = np.array([COUNTS[name] for name in STORED]).reshape(8, -1, turn).swapaxes(0, 1)
        body = (
            f"<FullDisclosure>{about}<LeadOrder>{listed(STORED)}</LeadOrder>"
            f"<FullDisclosureData>\n\t{listed(counts.ravel())},</FullDisclosureData></FullDisclosure>"
        )
    else:
        leads = (
            f"<WaveformData lead='{n}'>\n\t{listed(c)}</WaveformData>" for n, c in COUNTS.items()
        )
        body = f"<StripData>{about}{''.join(leads)}</StripData>"
    median += elements(
        "VentricularRate PQInterval QRSDuration QTInterval QTCInterval PAxis RAxis TAxis"
    )
    moment = elements("Hour Minute Second Day Month Year", (12, 0, 5, 2, 1, 2024))
    body += f"<ObservationDateTime>{moment}</ObservationDateTime>"
    return (
        f"<CardiologyXML><PatientInfo><PID>{NUMBER}</PID><FamilyName>{NAME}</FamilyName></PatientInfo>"
        f"<RestingECGMeasurements>{median}</RestingECGMeasurements>{body}</CardiologyXML>"
    ).encode()


def bytes_of_bits(bits):
    return np.packbits(np.frombuffer(bits.encode(), np.uint8) - ord("0")).tobytes()


def lzw(data):
    table = {bytes([k]): k for k in range(256)}
    codes, word = [], b""
    for byte in data:
        if word + bytes([byte]) not in table:
            codes.append(table[word])
            if len(table) < 1023:
                table[word + bytes([byte])] = len(table)
            word = b""
        word += bytes([byte])
    return bytes_of_bits("".join(f"{code:010b}" for code in [*codes, table[word], 1023]))


def xli(counts):
    errors = -np.diff(counts, 2)
    codes = np.r_[counts[:2], errors[1:] + 64, 64].astype(">i2")
    packed = lzw(codes.view(np.uint8).reshape(-1, 2).T.tobytes())
    return struct.pack("<IHh", len(packed), 1, errors[0]) + packed


def with_pulse():
    """Philips' leads all end with the same pulse, give or take a count."""
    pulse = np.repeat([0, 1000 // MICROVOLTS, 0], [350, 100, 50])
    noise = np.random.default_rng(0).integers(0, 2, (len(COUNTS), len(pulse)))
    return [np.r_[lead, pulse + own] for lead, own in zip(COUNTS.values(), noise, strict=True)]


def sierra(version="1.04", compressed=True, encoding="utf-16"):
    leads = with_pulse()
    if compressed:
        i, ii, iii, avr, avl, avf = leads[:6]
        leads[2:6] = ii - i - iii, -avr - (i + ii) // 2, (i - iii) // 2 - avl, (ii + iii) // 2 - avf
    # The carts keep room for 16 leads.
    data = b"".join(map(xli, leads + [0 * leads[0]] * 4)) if compressed else as_bytes(leads)
    axes = "pfrontaxis qrsfrontaxis tfrontaxis"
    if version == "1.03":
        figures = elements(f"heartrate meanprint meanqrsdur meanqtint meanqtc {axes}")
        figures = f"<interpretationmeasurements>{figures}</interpretationmeasurements>"
        about = f"<signalresolution>{MICROVOLTS}</signalresolution>"
        attributes = f'compressflag="{compressed}" compressmethod="XLI"'
    else:
        figures = elements(f"heartrate print qrsdur qtint qtcb {axes}")
        figures = f"<globalmeasurements>{figures}</globalmeasurements>"
        about = f"<resolution>{MICROVOLTS}</resolution>"
        attributes = f'numberofleads="12" leadlabels="{listed(TWELVE_LEADS, " ")}"'
        attributes += ' compression="XLI"' * compressed
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n'
        '<restingecgdata xmlns="http://www3.medical.philips.com"><documentinfo>'
        f"<documenttype>PhilipsECG</documenttype><documentversion>{version}</documentversion>"
        '</documentinfo><dataacquisition date="2024-01-02" time="12:00:05">'
        f"<signalcharacteristics><samplingrate>{FS}</samplingrate>"
        f"{about}<acquisitiontype>STD-12</acquisitiontype>"
        "<numberchannelsallocated>12</numberchannelsallocated></signalcharacteristics>"
        f"</dataacquisition><patient><generalpatientdata><patientid>{NUMBER}</patientid>"
        f"<lastname>{NAME}</lastname></generalpatientdata></patient>"
        f"<interpretations><interpretation>{figures}</interpretation></interpretations><waveforms>"
        f'<parsedwaveforms dataencoding="Base64" durationperchannel="5000" {attributes}>'
        f"{base64.encodebytes(data).decode()}</parsedwaveforms></waveforms></restingecgdata>"
    ).encode(encoding)


def aecg(sets=((STORED[::-1], 0, 2000),)):
    """Each set has its leads, and its first and last sample."""

    def sequences(names, start, stop):
        clock = (
            '<component><sequence><code code="TIME_ABSOLUTE"/><value>'
            f'<head value="202401311200{start / FS:06.3f}"/><increment value="2" unit="ms"/>'
            "</value></sequence></component>"
        )
        leads = "".join(
            f'<component><sequence><code code="MDC_ECG_LEAD_{name.upper()}"/><value>'
            f'<origin value="-0.5" unit="mV"/><scale value="{MICROVOLTS}" unit="uV"/>'
            f"<digits>{listed(COUNTS[name][start:stop] + 500 // MICROVOLTS, ' ')}</digits>"
            "</value></sequence></component>"
            for name in names
        )
        return f"<component><sequenceSet>{clock}{leads}</sequenceSet></component>"

    def annotation(code, inside):
        return (
            f'<component><annotation><code code="MDC_ECG_{code}"/>{inside}</annotation></component>'
        )

    # One beat's QT comes first, and the whole ECG's is in seconds.
    notes = annotation("BEAT", annotation("TIME_PD_QT", '<value value="555" unit="ms"/>'))
    notes += annotation("TIME_PD_QT", f'<value value="{FIGURES[3] / 1000}" unit="s"/>')
    codes = ["HEART_RATE", *(f"TIME_PD_{name}" for name in ("PR", "QRS", "QTU", "QTc"))]
    codes += [f"ANGLE_{wave}_FRONT" for wave in ("P", "QRS", "T")]
    units = ["bpm", *["ms"] * 4, *["deg"] * 3]
    for code, value, unit in zip(codes, FIGURES, units, strict=True):
        notes += annotation(code, f'<value value="{value}" unit="{unit}"/>')
    return (
        '<?xml version="1.0"?>\n<!-- <made> by a test -->\n<AnnotatedECG xmlns="urn:hl7-org:v3">'
        '<effectiveTime><low value="20240102120005.000"/></effectiveTime>'
        f'<componentOf><trialSubject><id extension="{NUMBER}"/></trialSubject>'
        f'<name>{NAME}</name><birthTime value="{BORN}"/></componentOf>'
        '<component><series><code code="RHYTHM"/><derivation><derivedSeries>'
        f'<code code="REPRESENTATIVE_BEAT"/>{sequences(STORED, 0, 600)}</derivedSeries></derivation>'
        f"{''.join(sequences(*found) for found in sets)}"
        f"<subjectOf><annotationSet>{notes}</annotationSet></subjectOf></series></component></AnnotatedECG>"
    ).encode()


def dicom(scheme="5.6.3-9-", syntax=ExplicitVRLittleEndian, groups=("MEDIAN BEAT", "RHYTHM")):
    def item(**elements):
        dataset = Dataset()
        dataset.update(elements)
        return dataset

    def group(label):
        size = 2000 if label == "RHYTHM" else 600
        channels = [
            item(
                ChannelSourceSequence=[
                    item(CodeValue=f"{scheme}{SCP_CODES[name]}", CodeMeaning="?")
                ],
                ChannelSensitivity=2 * MICROVOLTS,
                ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
                ChannelSensitivityCorrectionFactor=0.5,
                ChannelBaseline=-k * MICROVOLTS,
            )
            for k, name in enumerate(STORED)
        ]
        counts = np.column_stack([COUNTS[name][:size] + k for k, name in enumerate(STORED)])
        made = item(
            WaveformOriginality="ORIGINAL" if label == "RHYTHM" else "DERIVED",
            NumberOfWaveformChannels=8, NumberOfWaveformSamples=size, SamplingFrequency=FS,
            MultiplexGroupLabel=label, ChannelDefinitionSequence=channels, WaveformBitsAllocated=16,
            WaveformSampleInterpretation="SS",
        )  # fmt: skip
        made.add_new("WaveformPaddingValue", "OW", b"\0\0")
        made.add_new("WaveformData", "OW", as_bytes(counts))
        return made

    dataset = item(
        SOPClassUID="1.2.840.10008.5.1.4.1.1.9.1.1", SOPInstanceUID="1.2.3", PatientName=NAME,
        PatientID=NUMBER, PatientBirthDate=BORN, WaveformSequence=[*map(group, groups)],
    )  # fmt: skip
    codes = {
        "2:": "2:16016 2:15872 2:16156 2:16160 2:15876 2:16128 2:16132 2:16136",
        "5.6.3-9-": "5.10.2.5-1 5.13.5-7 5.13.5-9 5.13.5-11 5.10.2.5-5 5.10.3-11 5.10.3-13 5.10.3-15",
    }[scheme].split()
    # One lead's QT comes first.
    notes = [(codes[3], 555, 2), *zip(codes, FIGURES, [0] * 8, strict=True)]
    dataset.WaveformAnnotationSequence = [
        item(
            ConceptNameCodeSequence=[item(CodeValue=code)],
            NumericValue=value,
            ReferencedWaveformChannels=[1, channel],
        )
        for code, value, channel in notes
    ]
    dataset.AcquisitionDateTime = "20240102120005"
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = syntax
    dataset.save_as(file := io.BytesIO(), enforce_file_format=True)
    return file.getvalue()


def default_huffman(values):
    def code(value):
        if abs(value) <= 8:
            return "1" * abs(value) + "0" + ("" if value == 0 else "01"[value < 0])
        return (
            f"1111111110{value % 256:08b}"
            if abs(value) < 128
            else f"1111111111{value % 65536:016b}"
        )

    return bytes_of_bits("".join(map(code, values.tolist())))


# Table 1 has 0 for zero, 10 for 16 bits and 11 to switch. Table 2 has 0 for 16 bits and 1 to switch back.
OWN_TABLES = (
    struct.pack("<HH" + "BBBhI" * 3, 2, 3, 1, 1, 1, 0, 0, 2, 18, 1, 0, 0b01, 2, 2, 0, 2, 0b11)
    + struct.pack("<H" + "BBBhI" * 2, 2, 1, 17, 1, 0, 0, 1, 1, 0, 1, 1)
)  # fmt: skip


def own_huffman(values):
    codes = ("0" if v == 0 else f"10{v:016b}" if v > 0 else f"110{v % 65536:016b}1" for v in values)
    return bytes_of_bits("".join(codes))


def scp(huffman=None, order=0, subtracted=False, factor=1):
    def waveforms(leads, interval_us, bimodal):
        differences = [np.r_[lead[:order], np.diff(lead, order)] for lead in leads]
        coded = [(huffman or as_bytes)(lead) for lead in differences]
        header = struct.pack("<HHBB", 1000 * MICROVOLTS, interval_us, order, bimodal)
        return header + struct.pack("<8H", *map(len, coded)) + b"".join(coded)

    leads = np.array([COUNTS[name] for name in STORED])
    ranges = b"".join(struct.pack("<IIB", 1, 2000, SCP_CODES[name]) for name in STORED)
    patient = b"\0" + struct.pack("<H", len(NAME) + 1) + NAME.encode() + b"\0"
    patient += struct.pack("<BH9s", 2, 9, NUMBER.encode())
    patient += struct.pack("<BHHBB", 25, 4, 2024, 1, 2) + struct.pack("<BH3B", 26, 3, 12, 0, 5)
    patient += b"\xff\0\0"
    sections = {1: patient, 3: bytes([8, 0x44 | subtracted]) + ranges}
    rate, pr, qrs, qt, qtc, *axes = FIGURES
    # One measured beat, one pacing spike, and the types of three beats.
    sections[7] = struct.pack(
        "<BBHH5H3h", 1, 1, 850, 850, 300 - pr, 230, 300, 300 + qrs, 300 + qt, *axes
    )
    sections[7] += struct.pack("<10xH3x3HBH", 3, rate, rate, qtc, 1, 0)
    if huffman:
        sections[2] = struct.pack("<H", 19999) if huffman is default_huffman else OWN_TABLES
    if subtracted:
        peaks = ecgtune.example_marks()["r_peak"].to_numpy(int)[:4] // 4 * 4
        beat = leads[:, peaks[1] - 120 : peaks[1] + 180].copy()
        zones = b"".join(struct.pack("<HIII", 0, at - 99, at + 1, at + 170) for at in peaks)
        zones += b"".join(struct.pack("<II", at - 39, at + 40) for at in peaks)
        sections[4] = struct.pack("<HHH", 600, 121, len(peaks)) + zones
        sections[5] = waveforms(beat, 2000, 0)
        for at in peaks:
            leads[:, at - 100 : at + 170] -= beat[:, 20:290]
        pieces = np.split(leads, np.column_stack([peaks - 40, peaks + 40]).ravel(), axis=1)
        pieces[::2] = [np.rint(p.reshape(8, -1, factor).mean(axis=2)) for p in pieces[::2]]
        leads = np.hstack(pieces).astype(int)
    sections[6] = waveforms(leads, 2000 * factor, factor > 1)

    def framed(number, body):
        body += bytes(len(body) % 2)
        reserved = b"" if number else b"SCPECG"
        rest = struct.pack("<HIBB6s", number, 16 + len(body), 20, 20, reserved) + body
        return struct.pack("<H", binascii.crc_hqx(rest, 0xFFFF)) + rest

    pointers, content = struct.pack("<HII", 0, 136, 7), b""
    for number in range(1, 12):
        section = framed(number, sections[number]) if number in sections else b""
        pointers += struct.pack("<HII", number, len(section), len(section) and 143 + len(content))
        content += section
    rest = struct.pack("<I", 142 + len(content)) + framed(0, pointers) + content
    return struct.pack("<H", binascii.crc_hqx(rest, 0xFFFF)) + rest


def hand_held_scp(sections, origin):
    """Its pointers count from `origin`. Those from 0 come with checksums that are not the standard's."""

    def framed(number, body):
        rest = struct.pack("<HI8x", number, 16 + len(body)) + body
        return struct.pack("<H", binascii.crc_hqx(rest, 0xFFFF * origin)) + rest

    pointers, content = struct.pack("<HII", 0, 56, 6 + origin), b""
    for number, body in sections.items():
        pointers += struct.pack("<HII", number, 16 + len(body), 62 + origin + len(content))
        content += framed(number, body)
    return bytes(6) + framed(0, pointers) + content


def pc80b():
    words = COUNTS["II"] + 2048 + 0x8000 * (np.arange(2000) % 100 == 0)
    rhythm = struct.pack("<HHHH", 1000 * MICROVOLTS, 6666, 0, 4000) + words.astype("<u2").tobytes()
    table = struct.pack("<HHBBBhI", 1, 1, 0, 16, 1, 0, 2048)
    return hand_held_scp({2: table, 3: struct.pack("<BBIIB", 1, 4, 1, 2000, 101), 6: rhythm}, 1)


def prince(names=("I", "II", "III")):
    values = (np.column_stack([COUNTS[name] for name in names]) + 512).reshape(-1, 4)
    words = values[:, :3] + ((values[:, 3:] >> [8, 4, 0] & 0xF) << 10)
    words[::50] += 0x8000
    data = words.astype("<u2").tobytes()
    rhythm = struct.pack("<HHHH", 1000 * MICROVOLTS, 150, 0, len(data)) + data + bytes(60)
    table = struct.pack(">HHBBBhI", 1, 1, 0, 2, 1, 0, 8)
    leads = struct.pack("<BBIIB", len(names), 4, 1, 2000, 5)
    return hand_held_scp({2: table, 3: leads, 6: rhythm}, 0)


def ishne(counts=None, codes=(5, 6, 11, 12, 13, 14, 15, 16)):
    counts = np.column_stack([COUNTS[name] for name in STORED]) if counts is None else counts
    notes = b"odd"
    header = bytearray(522)
    header[:8] = b"ISHNE1.0"
    struct.pack_into("<IIII", header, 10, len(notes), len(counts), 522, 522 + len(notes))
    struct.pack_into("<40x40s20s", header, 28, NAME.encode(), NUMBER.encode())
    struct.pack_into("<9h", header, 138, 2, 1, 2024, 9, 9, 2025, 12, 0, 5)
    struct.pack_into("<13h", header, 156, len(codes), *codes, *[-9] * (12 - len(codes)))
    struct.pack_into("<12h", header, 206, *[1000 * MICROVOLTS] * 12)
    struct.pack_into("<h", header, 272, FS)
    return bytes(header) + notes + as_bytes(counts)


def kardia():
    def block(tag, data):
        framed = tag + struct.pack("<I", len(data)) + data
        return framed + struct.pack("<I", sum(framed))

    tags = (b"ecg ", b"ecg2", b"ecg3", b"ecg4", b"ecg5", b"ecg6")
    return (
        b"ALIVE\0\0\0\4\0\0\0"
        + block(b"info", NUMBER.encode().ljust(264, b"\0"))
        + block(b"fmt ", struct.pack("<BHHB2x", 1, FS, 1000 * MICROVOLTS, 0))
        + block(b"avg ", as_bytes(_I[:450]))
        + b"".join(block(tag, as_bytes(c)) for tag, c in zip(tags, COUNTS.values(), strict=False))
    )
