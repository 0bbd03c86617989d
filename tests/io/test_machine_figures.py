"""What a hospital's file says beside its samples."""

import io
import struct
from math import nan

import pandas as pd
import pytest
import vendor_files as files
from pydicom import examples

import ecgtune
from ecgtune.io.hospital.scp_details import figures_in

WRITERS = {
    "muse": files.muse,
    "cardiosoft": files.cardiosoft,
    "sierra 1.03": lambda: files.sierra("1.03", compressed=False),
    "sierra 1.04": lambda: files.sierra(compressed=False),
    "aecg": files.aecg,
    "dicom": files.dicom,
    "dicom with IEEE codes": lambda: files.dicom("2:"),
    "scp": files.scp,
    "ishne": files.ishne,
}


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "ecg").write_bytes(content)
        return tmp_path / "ecg"

    return saved


@pytest.mark.parametrize("kind", WRITERS)
def test_figures_are_read_and_identifiers_only_on_request(kind, saved):
    path = saved(WRITERS[kind]())
    recording = ecgtune.read_recording(path)
    figures = recording.machine and tuple(recording.machine.values())
    assert figures == (None if kind == "ishne" else files.FIGURES)
    assert recording.identifiers is None
    asked = ecgtune.read_recording(path, identifiers=True).identifiers
    assert asked == (files.NUMBER, "2024-01-02T12:00:05")


def test_a_real_dicom_file_gives_its_rate_by_its_rr():
    recording = ecgtune.read_recording(examples.get_path("waveform"), identifiers=True)
    assert tuple(recording.machine.values()) == (61.1, 161, 75, 368, 370, 74, 52, 57)
    assert recording.identifiers.recorded_at == "2013-01-25T10:59:19"


def test_what_makes_no_sense_is_empty_and_the_signal_is_still_read(saved):
    content = files.muse()
    for good, bad in {
        ">170<": ">0<",
        ">55<": ">32767<",
        ">402<": ">n/a<",
        "01-02": "13-45",
    }.items():
        content = content.replace(good.encode(), bad.encode())
    recording = ecgtune.read_recording(saved(content.replace(b">-20<", b">265<")), identifiers=True)
    expected = [71, nan, 90, 370, nan, nan, -95, 0]
    assert list(recording.machine.values()) == pytest.approx(expected, nan_ok=True)
    assert recording.identifiers == (files.NUMBER, "")


def test_an_old_scp_section_without_a_p_wave():
    section = struct.pack("<BBHH5H3h", 1, 0, 800, 29999, 29999, 29999, 300, 390, 670, 29999, 40, 30)
    expected = [75, nan, 90, 370, nan, nan, 40, 30]
    assert list(figures_in(section).values()) == pytest.approx(expected, nan_ok=True)


def test_damaged_scp_figures_are_left_out(saved):
    assert ecgtune.read_recording(saved(files.scp()[:-9])).machine is None


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
def test_the_summary_names_the_patient_only_on_request(saved, command):
    path = saved(files.muse())
    _, plain, _ = command("summarize", path)
    _, asked, _ = command("summarize", path, "--identifiers")
    assert files.NUMBER not in plain and "2024" not in plain
    row = pd.read_csv(io.StringIO(asked), dtype={"patient_id": str}).iloc[0]
    assert (row["machine_qt_ms"], row["patient_id"]) == (370, files.NUMBER)
    assert ecgtune.summarize(ecgtune.read_recording(path))["machine_pr_ms"].item() == 170
