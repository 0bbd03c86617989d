"""Every way in which a hospital's file may store the same ECG must give the same twelve leads."""

import gzip
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sierraecg
import vendor_files as files
from pydicom import dcmread, examples, uid
from vendor_files import FS, SIGNAL

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.io.folders import recordings_in
from ecgtune.io.names import TWELVE_LEADS

CASES = Path(__file__).parents[3] / "shared" / "cases" / "files"
WRITERS = {
    "muse": files.muse,
    "muse in another encoding than it declares": lambda: files.muse("utf-16"),
    "gzipped muse": lambda: gzip.compress(files.muse()),
    "cardiosoft": files.cardiosoft,
    "cardiosoft's disclosure by seconds": lambda: files.cardiosoft(FS),
    "cardiosoft's disclosure by samples": lambda: files.cardiosoft(1),
    "aecg": files.aecg,
    "dicom": files.dicom,
    "dicom with IEEE codes": lambda: files.dicom("2:", uid.ImplicitVRLittleEndian),
    "deflated dicom": lambda: files.dicom(syntax=uid.DeflatedExplicitVRLittleEndian),
    "dicom without a preamble": lambda: files.dicom()[132:],
    "scp": files.scp,
    "scp with first differences": lambda: files.scp(files.default_huffman, 1),
    "scp with its own tables": lambda: files.scp(files.own_huffman, 2),
    "scp less a reference beat": lambda: files.scp(files.default_huffman, 2, subtracted=True),
    "ishne": files.ishne,
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        # The name says nothing of the format, or the wrong thing.
        (tmp_path / "ecg.txt").write_bytes(content)
        return ecgtune.read_recording(tmp_path / "ecg.txt", **options)

    return read


@pytest.mark.parametrize("form", WRITERS)
def test_twelve_leads_in_microvolts(read, form):
    recording = read(WRITERS[form]())
    assert (recording.fs, recording.leads, recording.units) == (FS, TWELVE_LEADS, ("uV",) * 12)
    np.testing.assert_allclose(recording.signal, SIGNAL, atol=1e-3)


@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize(("version", "encoding"), [("1.03", "utf-8"), ("1.04.01", "utf-16")])
def test_sierra_loses_its_calibration_pulse(read, version, encoding, compressed):
    recording = read(files.sierra(version, compressed, encoding))
    assert (recording.leads, recording.units[0]) == (TWELVE_LEADS, "uV")
    # A quiet baseline just before the pulse goes with it.
    assert 0 <= len(SIGNAL) - len(recording.signal) < 0.1 * FS
    np.testing.assert_equal(recording.signal, SIGNAL[: len(recording.signal)])


def test_a_converted_file_loses_the_pulse_too_but_not_a_flat_end(read):
    counts = np.column_stack(files.with_pulse())
    assert abs(len(read(files.ishne(counts, range(5, 17))).signal) - len(SIGNAL)) < 0.1 * FS
    counts[len(SIGNAL) :] = 0
    assert len(read(files.ishne(counts, range(5, 17))).signal) == len(counts)


@pytest.mark.parametrize("flat_s", [2, 7])
def test_a_pulse_goes_however_long_the_flat_before_it(read, flat_s):
    counts = np.column_stack(files.with_pulse())
    counts = np.insert(counts, [len(SIGNAL)] * flat_s * FS, 0, axis=0)
    assert abs(len(read(files.ishne(counts, range(5, 17))).signal) - len(SIGNAL)) < 0.1 * FS
    counts[: len(SIGNAL)] = 0
    flat = read(files.ishne(counts, range(5, 17))).signal
    assert len(flat) == len(counts) - 150 and abs(flat).max() <= 2 * files.MICROVOLTS


def test_cardiosofts_short_names_of_limb_leads(read):
    content = files.cardiosoft(500).replace(b"<LeadOrder>I,II,", b"<LeadOrder>I,2,")
    assert read(content).leads == TWELVE_LEADS
    assert read(content, leads="2").leads == ("II",)


@pytest.mark.parametrize(
    ("content", "leads", "same"),
    [
        (files.pc80b(), ("ECG",), [1]),
        (files.prince(["II"]), ("ECG",), [1]),
        (files.prince(), TWELVE_LEADS[:6], [0, 1, 2]),
    ],
    ids=["pc80b", "prince with one lead", "prince"],
)
def test_scp_of_hand_held_devices(read, content, leads, same):
    recording = read(content)
    assert (recording.fs, recording.leads, recording.units[0]) == (150, leads, "uV")
    np.testing.assert_equal(recording.signal[:, : len(same)], SIGNAL[:, same])


def test_sierraecg_reads_the_same(read, tmp_path):
    ours = read(files.sierra()).signal
    theirs = [
        lead.samples[: len(ours)] for lead in sierraecg.read_file(str(tmp_path / "ecg.txt")).leads
    ]
    np.testing.assert_equal(ours, files.MICROVOLTS * np.column_stack(theirs))


def test_a_real_dicom_file():
    recording = ecgtune.read_recording(path := examples.get_path("waveform"))
    assert (recording.fs, recording.leads) == (1000, TWELVE_LEADS)
    np.testing.assert_equal(recording.signal, dcmread(path).waveform_array(0))


def test_bimodal_scp_is_restored_and_says_what_it_lost(read):
    with pytest.warns(EcgtuneWarning, match="one sample in 4"):
        recording = read(files.scp(files.default_huffman, 1, subtracted=True, factor=4))
    assert recording.fs == FS
    assert abs(recording.signal - SIGNAL).mean() < 8
    peak = SIGNAL[:, 1].argmax()
    np.testing.assert_equal(recording.signal[peak - 30 : peak + 30], SIGNAL[peak - 30 : peak + 30])


def test_leads_that_follow_one_another_keep_their_times(read):
    recording = read(files.aecg([(["V1", "II"], 0, 750), (["V4"], 750, 2000), (["II"], 0, 2000)]))
    expected = SIGNAL[:, [1, 6, 9]].astype(float)
    expected[750:, 1] = expected[:750, 2] = np.nan
    assert recording.leads == ("II", "V1", "V4")
    np.testing.assert_equal(recording.signal, expected)


def test_a_holter_with_unnamed_leads_and_a_lead_off(read):
    counts = np.column_stack([files.COUNTS["II"]] * 2)
    counts[100:200, 1] = -32768
    recording = read(files.ishne(counts, (0, 1)))
    assert recording.leads == ("0", "1")
    np.testing.assert_equal(np.isnan(recording.signal), counts == -32768)
    with pytest.warns(EcgtuneWarning, match="holds 1,900 of the 2,000"):
        read(files.ishne(counts, (0, 1))[:-400])


def test_limb_leads_follow_from_any_two(read):
    counts = np.column_stack([files.COUNTS["III"], files.COUNTS["II"]])
    np.testing.assert_equal(read(files.ishne(counts, (7, 6))).signal, SIGNAL[:, :6])


def test_kardia_with_six_leads(read):
    recording = read(files.kardia())
    assert (recording.fs, recording.leads) == (FS, TWELVE_LEADS[:6])
    np.testing.assert_equal(recording.signal, SIGNAL[:, :6])


@pytest.mark.parametrize("writer", [files.scp, files.kardia])
def test_a_wrong_checksum_is_reported(read, writer):
    content = bytearray(writer())
    content[-100] ^= 1
    with pytest.warns(EcgtuneWarning, match="checksum"):
        read(bytes(content))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: files.dicom(groups=["MEDIAN BEAT"]), "only a median beat"),
        (lambda: files.dicom(groups=[]), "DICOM without a waveform"),
        (lambda: files.muse().replace(b">Rhythm<", b">Median<"), "no rhythm strip"),
        (lambda: files.muse()[:9000], "XML is damaged or cut short"),
        (lambda: files.scp()[:9000], "cut short"),
        (
            lambda: b'<?xml version="1.0"?><ECG><CHANNEL UNITS_PER_MV="400"/></ECG>',
            "Mortara.*export",
        ),
        (lambda: b'<?xml version="1.0"?>\n<other>\n1\n2\n3\n</other>', "XML of another kind"),
        (lambda: b"@ MFR Standard 12 leads ECG\0\0", "MFER.*EDF"),
        (lambda: b"%PDF-1.7\n", "PDF.*export the samples"),
    ],
)
def test_refusals_name_the_format_or_the_cause(read, content, cause):
    with pytest.raises(EcgtuneError, match=cause):
        read(content())


def test_a_folder_is_searched_by_content(tmp_path):
    wanted = {"IM0001": files.dicom(), "a.xml": files.muse(), "b.ECG": files.ishne()}
    others = {"settings.xml": b"<?xml version='1.0'?><a/>", "report.pdf": b"%PDF", "x.bin": b"\0\1"}
    for name, content in (wanted | others).items():
        (tmp_path / name).write_bytes(content)
    assert [path.name for path in recordings_in(tmp_path)] == list(wanted)


@pytest.mark.skipif(not CASES.is_dir(), reason="the shared cases are not on this machine")
def test_the_shared_look_alikes():
    for case in pd.read_csv(CASES / "expected.csv").itertuples():
        fs = 500 if "--fs" in case.fs else None
        if case.file == "code15_style.hdf5":
            with pytest.raises(EcgtuneError, match="several recordings"):
                ecgtune.read_recording(CASES / case.file)
            continue
        with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
            recording = ecgtune.read_recording(CASES / case.file, fs)
        leads = tuple(case.leads.split("|"))
        assert recording.fs == (fs or float(case.fs)), case.file
        assert recording.leads == (TWELVE_LEADS if len(leads) == 8 else leads), case.file
        # Two blocks count twice, and the calibration pulse not at all.
        samples = {"2 x 3000": 6000, "3500": 3000}.get(case.samples) or int(case.samples)
        assert np.isfinite(recording.signal[:, 0]).sum() == samples, case.file


@pytest.mark.skipif(not CASES.is_dir(), reason="the shared cases are not on this machine")
def test_more_shared_look_alikes():
    folder = CASES.with_name("more-files")
    for case in pd.read_csv(folder / "expected.csv").itertuples():
        fs = case.fs if "give the rate" in str(case.note) else None
        with warnings.catch_warnings(action="ignore", category=EcgtuneWarning):
            recording = ecgtune.read_recording(folder / case.file, fs)
        leads = TWELVE_LEADS[:6] if case.leads == "I|II|III" else tuple(case.leads.split("|"))
        found = (recording.fs, recording.leads, len(recording.signal))
        assert found == (case.fs, leads, case.samples), case.file
