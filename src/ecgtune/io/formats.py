"""The formats that ecgtune knows, and how it tells them apart.

To add one, write a module with `open_file(path) -> Source | None` and give it a line in `FORMATS`.
A reader that returns None passes the file on to the next format that fits.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from ecgtune.errors import EcgtuneError
from ecgtune.io.encodings import encoding_shown
from ecgtune.io.packing import head_of

_HEAD_BYTES = 1 << 15


@dataclass(frozen=True)
class Format:
    """`signature` matches a file's start, which is in UTF-8 if it is text. `module` is under
    `ecgtune.io`, and is imported only when needed. `suffixes` count where no signature fits.
    """

    name: str
    module: str
    signature: bytes
    suffixes: str = ""
    extra: str = ""


@dataclass(frozen=True)
class Refusal:
    """A format that is known and not read. A folder's files are tried if they `hold_signals`."""

    name: str
    signature: bytes
    way_out: str
    holds_signals: bool = True


def _xml(root: str) -> bytes:
    """Match the root element, after any declaration, comments and document type."""
    prologue = r"(?>\s*(?:<!--.*?-->|<[?!][^<>]*>?|\]\s*>))*+\s*"
    return rf"{prologue}<(?:\w+:)?(?i:{root})[\s>/]".encode()


_HDF5 = rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n"
_ZIP = rb"PK\x03\x04"
WFDB = Format("WFDB", "wfdb.reader", b"", ".hea")
TEXT = Format("text", "text.signals", b"", ".csv .tsv .txt")
# fmt: off
FORMATS = (
    Format("GE MUSE XML", "hospital.muse", _xml("RestingECG")),
    Format("GE CardioSoft XML", "hospital.cardiosoft", _xml("CardiologyXML")),
    Format("Philips Sierra XML", "hospital.sierra", _xml("restingecgdata")),
    Format("HL7 aECG", "hospital.aecg", _xml("AnnotatedECG")),
    Format("DICOM", "hospital.dicom", rb".{128}DICM|[\x02\x08]\0[\0-\x16]\0(UL|CS|UI|OB|.\0\0\0)", ".dcm"),
    Format("SCP-ECG", "hospital.scp", rb".{8}\0\0.{6}(SCPECG|.{6}\0\0.{4}[\x06\x07]\0\0\0)", ".scp"),
    Format("ISHNE", "hospital.ishne", rb"ISHNE1\.0"),
    Format("Kardia ATC", "devices.kardia", rb"ALIVE\0\0\0", ".atc"),
    Format("EDF", "general.edf", rb"(0 {7}|\xffBIOSEMI).{176}\d[\d ]{7}", ".edf .bdf .rec"),
    Format("BIOPAC .acq", "devices.acq", rb"\0\0([\x1e-\xff]\0\0\0..\0\0|\0\0\0[\x1e-\xff]\0\0)", ".acq", extra="biopac"),
    Format("Excel", "general.spreadsheet", _ZIP, ".xlsx"),
    Format("NumPy", "general.numpy", rb"\x93NUMPY|" + _ZIP, ".npy .npz"),
    Format("OpenSignals HDF5", "devices.opensignals_hdf5", _HDF5),
    Format("HDF5", "general.hdf5", _HDF5, ".h5 .hdf5"),
    Format("MATLAB", "general.matlab", rb"MATLAB .{117}(\0\x01IM|\x01\0MI)", ".mat"),
    Format("Parquet", "general.parquet", rb"PAR1", ".parquet"),
    Format("OpenSignals text", "devices.opensignals", rb"\W*OpenSignals Text File Format"),
    Format("BioSPPy text", "devices.biosppy", rb"\W*Simple Text Format"),
    Format("LabChart text", "devices.labchart", rb"(?=.*ChannelTitle=)(.*?[\r\n])?\"?Interval="),
    Format("BIOPAC text", "devices.biopac", rb".*?sec/sample\W+\d+ channels?"),
    Format("Bard EP text", "devices.bard", rb"\W*\[Header\].*Channels exported"),
    Format("Shimmer CSV", "devices.shimmer", rb"(?=.*?Time_?[sS]tamp).*?[_\t,](UNCAL|CAL)\b"),
    Format("Fitbit CSV", "devices.fitbit", rb"(?i).{,1000}?waveform[_ ]samples"),
    Format("Withings CSV", "devices.withings", rb"(?i)(?=.{,1000}?\bsignal\b).{,1000}?\bwearposition\b"),
    Format("Apple Watch CSV", "devices.apple", rb".{,2000}?(Watch\d+[,.]\d|\n[^\n]{1,99}[,;\t]\"?51\d[^\n]*?[^\W\d])"),
)
_AS_EDF = "export it as EDF or text with the program that wrote it"
REFUSALS = (
    Refusal("Mortara ELI XML", _xml("ECG") + rb".*UNITS_PER_MV", "export it as DICOM or HL7 aECG"),
    Refusal("GE Sapphire XML", _xml("sapphire"), "export it as MUSE XML, DICOM or HL7 aECG"),
    Refusal("Schiller XML", _xml("SchillerEDI"), "export it as DICOM or HL7 aECG"),
    Refusal("MFER", rb"@ MFR ", "convert it to EDF, as BioSig's save2gdf does"),
    Refusal("GDF", rb"GDF [0-3]\.\d", "open it with MNE and pass the Raw, or convert it to EDF"),
    Refusal("FIF", rb"\0\0\0d\0\0\0\x1f", "open it with MNE and pass the Raw, or convert it to EDF"),
    Refusal("BrainVision", rb"Brain ?Vision .{,20}Data", "open it with MNE and pass the Raw"),
    Refusal("XDF", rb"XDF:", "load it with pyxdf and pass the ECG's samples"),
    Refusal("LabChart binary", rb"CFWB", "export it from LabChart as text"),
    Refusal("ISHNE annotations", rb"ANN  1\.0", "give the recording, which ends in .ecg", holds_signals=False),
    Refusal("Apple Health's export", _xml("HealthData"), "give a file from its folder electrocardiograms", holds_signals=False),
    Refusal("a web page", _xml("html"), "download the recording itself", holds_signals=False),
    Refusal("an SVG picture", _xml("svg"), "export the samples, as a picture holds none", holds_signals=False),
    Refusal("XML of another kind", rb"\s*<\?xml|" + _xml(r"[\w.-]+") + rb".*</", "export it as HL7 aECG, DICOM or EDF", holds_signals=False),
    Refusal("JSON", rb"\s*(\[\s*)?\{\s*\"", "save the samples as CSV, or pass them as an array", holds_signals=False),
    Refusal("a PDF", rb"%PDF", "export the samples, as a printout holds none", holds_signals=False),
    Refusal("a picture", rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", "export the samples, as a picture holds none", holds_signals=False),
    Refusal("an old Office file", rb"\xd0\xcf\x11\xe0", "save it as .xlsx or CSV, without a password", holds_signals=False),
    Refusal("an OpenDocument file", _ZIP + rb".{26}mimetype", "save it as .xlsx or CSV", holds_signals=False),
    Refusal("a WAV file", rb"RIFF....WAVE", _AS_EDF, holds_signals=False),
    Refusal("a Python pickle", rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\]]", "save the samples as .npy, which runs no code", holds_signals=False),
    Refusal("an archive", _ZIP + rb"|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!|.{257}ustar", "unpack it", holds_signals=False),
    Refusal("a Git LFS pointer", rb"version https://git-lfs", "fetch the file with git lfs pull"),
)
# fmt: on
SUFFIXES = tuple(suffix for known in (WFDB, TEXT, *FORMATS) for suffix in known.suffixes.split())


class Start:
    """A file's first bytes, as stored and, if they may be text, in UTF-8."""

    def __init__(self, path: Path) -> None:
        self.stored = head_of(path, _HEAD_BYTES)
        self.encoding = encoding_shown(self.stored)
        as_text = self.stored.decode(self.encoding, "replace").encode() if self.encoding else b""
        # Small 16-bit samples pass for UTF-16, so the stored bytes always count.
        self._forms = {self.stored, as_text}

    def formats(self) -> list[Format]:
        return [known for known in FORMATS if self._fits(known.signature)]

    def refusal(self) -> Refusal | None:
        return next((known for known in REFUSALS if self._fits(known.signature)), None)

    def _fits(self, signature: bytes) -> bool:
        return any(re.match(signature, form, re.S) for form in self._forms)


def last_resort(path: Path, start: Start) -> Format:
    """Return the format to try where no signature led to a reader, or refuse the file by name."""
    if refusal := start.refusal():
        raise EcgtuneError(f"it is {refusal.name}, which ecgtune does not read; {refusal.way_out}")
    if start.encoding:
        return TEXT
    suffix = path.suffix.lower()
    if named := [known for known in FORMATS if suffix in known.suffixes.split()]:
        return named[0]
    if suffix == ".dat":
        raise EcgtuneError("it holds binary data; if it is a WFDB record, put its .hea beside it")
    if suffix == ".adicht":
        raise EcgtuneError("it is LabChart's own format; export it from LabChart as text")
    raise EcgtuneError(f"it holds binary data of no format that ecgtune knows; {_AS_EDF}")
