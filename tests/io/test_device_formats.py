"""Exports of laboratory systems and wearables, and the general formats that hold them."""

import gzip
import sys
import weakref

import edfio
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import text_exports as exports
import vendor_files as files
import wfdb
from scipy.io import savemat
from text_exports import ECG, PULSE, rows
from vendor_files import FS

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.cohort.sheet import read_entries
from ecgtune.io.read import as_recording
from ecgtune.io.read_marks import read_mark_set

pytestmark = pytest.mark.filterwarnings("ignore:.*skipped:ecgtune.EcgtuneWarning")

ARABIC = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")
TICKS = {"clock": "S_Timestamp_RAW", "unit": "ticks"}
# Each gives its text, the name of its one lead, and its unit.
EXPORTS = {
    "labchart": (exports.labchart(), "ECG", "mV"),
    "labchart without times": (exports.labchart("{ecg}\t{pulse}"), "ECG", "mV"),
    "labchart with dates": (exports.labchart("{t}\t31/01/2024\t{ecg}\t{pulse}"), "ECG", "mV"),
    "labchart with decimal commas": (exports.labchart().replace(".", ","), "ECG", "mV"),
    "biopac": (exports.biopac(), "ECG (.5 - 35 Hz)", "mV"),
    "biopac's bare counts": (
        exports.biopac("CH1\tCH2\t\n2000\t2000\t", "{ecg}\t{pulse}\t"), "ECG (.5 - 35 Hz)", "mV",
    ),
    "counts under a cut header": ("fs: 500\nCH1,CH2\n2000,2000\n" + rows("{ecg},{pulse}"), "CH1", ""),
    "opensignals": (exports.opensignals(), "ECG", ""),
    "opensignals without sensors": (exports.opensignals(["RAW", "RAW"]), "A1", ""),
    "shimmer": (exports.shimmer(), "S_ECG_LL-RA_24BIT_CAL", "mV"),
    "shimmer's ticks": (
        exports.shimmer(**TICKS, times=lambda k: k * 32768 / FS % 2**16), "S_ECG_LL-RA_24BIT_CAL", "mV",
    ),
    "shimmer after an empty column": (
        "".join(f",{line}\n" for line in exports.shimmer().splitlines()[1:]), "S_ECG_LL-RA_24BIT_CAL", "mV",
    ),
    "shimmer with an empty channel": (
        exports.shimmer().replace(",128,", ",,"), "S_ECG_LL-RA_24BIT_CAL", "mV",
    ),
    "withings": (exports.withings(), "I", "uV"),
    "samsung with tabs": (("Notes,\n" + exports.samsung()).replace(",", "\t"), "I", "mV"),
    "samsung": (exports.samsung(), "I", "mV"),
    "samsung with semicolons": (exports.samsung().replace(",", ";"), "I", "mV"),
    "bard": (exports.bard(), "II", ""),
    "biosppy": (exports.biosppy(), "ECG", "mV"),
    "apple": (exports.apple(), "I", "uV"),
    "apple in swedish": (
        exports.apple("Samplingsfrekvens,500,000\u00a0hertz", "Avledning,Avledning I", "Enhet,µV",
                    lambda text: text.replace(".", ",").replace("-", "−")), "I", "uV",
    ),
    "apple in japanese": (exports.apple("サンプルレート,500ヘルツ", "誘導,第Ⅰ誘導", "単位,µV"), "I", "uV"),
    "apple in russian": (exports.apple("Частота,500 герц", "Отведение,I", "Единица,мкВ"), "I", "uV"),
    "apple in arabic": (
        exports.apple("معدل,٥٠٠ هرتز", "اتجاه,١", "وحدة,م", lambda text: text.translate(ARABIC)), "I", "uV",
    ),
    "polar's logger": (
        "Phone timestamp;sensor timestamp [ns];ecg [uV]\n" + "".join(
            f"2024-01-31T12:00:{10 + k / FS - k // 73 % 3:06.3f};{6 * 10**17 + 2 * 10**6 * k};{uv}\n"
            for k, uv in enumerate(1000 * ECG)), "ecg", "uV",
    ),
    "rows of two measurements": (
        "time,type,value_mv\n" + rows("{t},ECG,{ecg}\n{t},PPG,{pulse}"), "ECG", "mV",
    ),
    "rows of numbered channels": (
        "time,channel,value\n" + rows("{t},1,{pulse}\n{t},2,{ecg}"), "channel 2", "",
    ),
    "rows with only a heart rate": (
        "time,ecg,hr\n" + rows("{t},{ecg},").replace("\n1.0,", "\n0.999,,71\n1.0,"), "ecg", "",
    ),
    "phases are not measurements": (
        "time,type,value\n" + rows("{t},rest,{ecg}").replace("rest", "walk", 700), "value", "",
    ),
    "one row": ("fs = 500\n" + files.listed(ECG) + "\n", "0", ""),
    "one row of decimal commas": ("fs = 500\n" + files.listed(ECG, ";").replace(".", ","), "0", ""),
    "a row for each channel": (
        f"time {files.listed(np.arange(len(ECG)) / FS, ' ')}\nII {files.listed(ECG, ' ')}\n"
        f"pleth {files.listed(PULSE, ' ')}\n", "II", "",
    ),
    "a line break in a name": ('time,"II\r(mV)"\n' + rows("{t},{ecg}"), "II", "mV"),
    "a unit above the table": ("fs: 500\nUnits: millivolts\nII\n" + rows("{ecg}"), "II", "mV"),
    "a patient above the table": (f"fs: 500\nName,{files.NAME}\n" + rows("{ecg},{pulse}"), "0", ""),
}  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "ecg.dat").write_bytes(text.encode())
        return ecgtune.read_recording(tmp_path / "ecg.dat", **options)

    return read


def assert_is_ecg(recording, lead, unit):
    assert (recording.fs, recording.leads, recording.units) == (FS, (lead,), (unit,))
    scale = {"uV": 1000, "V": 1e-3}.get(unit, 1)
    np.testing.assert_allclose(recording.signal[:, 0] / scale, ECG, atol=1e-6)


@pytest.mark.parametrize("form", EXPORTS)
def test_text_exports(read, form):
    text, lead, unit = EXPORTS[form]
    assert_is_ecg(read(text), lead, unit)


@pytest.mark.parametrize(
    ("text", "former"),
    [
        (exports.biopac(), "CH1"),
        (exports.opensignals(), "2"),
        (exports.biosppy(), "Simple Text Format"),
        (exports.shimmer().replace("no_units,mV", "no_units,no_units"), "no_units#2"),
        (EXPORTS["rows of two measurements"][0], "value_mv"),
    ],
    ids=lambda value: value[:20],
)
def test_the_names_that_version_0_1_gave_still_choose_the_lead(read, text, former):
    np.testing.assert_allclose(read(text, leads=former).signal[:, 0], ECG)


def test_labchart_blocks_are_kept_apart_in_one_unit(read):
    with pytest.warns(EcgtuneWarning, match="joined its 2 blocks"):
        recording = read(exports.labchart() + exports.labchart("{t}\t{uv}\t{pulse}", "µV"))
    np.testing.assert_allclose(recording.signal[:, 0], np.r_[ECG, [np.nan] * FS, ECG])


def test_a_slower_channel_fills_every_other_row(read):
    lines = [f"{'' if k % 2 else ecg},{PULSE[k]}," for k, ecg in enumerate(ECG)]
    recording = read(exports.biopac("CH1,CH2,\n1000,2000,", "").rstrip() + "\n" + "\n".join(lines))
    assert recording.fs == FS / 2
    np.testing.assert_equal(recording.signal[:, 0], ECG[::2])


@pytest.mark.parametrize("row", ["{},{}", "{};{}", "{}\t{}", '"{}","{}"', "{},{},"])
@pytest.mark.parametrize("as_number", [str, int])
def test_a_german_apple_file_split_at_its_decimal_commas(read, row, as_number):
    microvolts = 1000 * ECG + np.arange(len(ECG)) % 1000 / 1000 + 2000
    halves = (f"{value:.3f}".split(".") for value in microvolts)
    separator = next(c for c in row if c in ",;\t")
    header = 'Gerät|"Watch5,1"\nMessrate|512|508 Hertz\n\nAbleitung|Ableitung I\nEinheit|µV\n\n'
    samples = "".join(row.format(whole, as_number(part)) + "\n" for whole, part in halves)
    recording = read(header.replace("|", separator) + samples)
    assert (recording.fs, recording.leads, recording.units) == (512.508, ("I",), ("uV",))
    np.testing.assert_allclose(recording.signal[:, 0], microvolts)


@pytest.mark.parametrize(("stated", "millivolts"), [("5mv ", 5), (".5mV", 0.5), ("200uv", 0.2)])
def test_bards_range_is_that_of_16_bits(read, stated, millivolts):
    recording = read(exports.bard(f"Range: {stated}\n"))
    assert (recording.leads, recording.units) == (("II",), ("mV",))
    np.testing.assert_allclose(recording.signal[:, 0], ECG * millivolts / 32768, rtol=1e-6)


def test_withings_recordings_are_joined_in_one_unit(read):
    readings = [("ECG", FS, 0, 1000 * ECG), ("Phonocardiogram", FS, 3, PULSE), ("ECG", FS, 3, ECG)]
    with pytest.warns(EcgtuneWarning, match="joined its 2 blocks|left out 2 of its rows"):
        recording = read(exports.withings(*readings, ("ECG", 300, 1, ECG)))
    np.testing.assert_allclose(recording.signal[:, 0] / 1000, np.r_[ECG, [np.nan] * FS, ECG], 1e-6)
    with pytest.warns(EcgtuneWarning, match="line 2 holds fewer samples"):
        read(exports.withings(("ECG", FS, 1, ECG[:1000])))


@pytest.mark.parametrize("fmt", ["16", "212"])
@pytest.mark.parametrize(
    ("spelling", "encoding", "unit"),
    [
        ("µV", "utf-8", "uV"),
        ("μV", "utf-8", "uV"),
        ("µV", "latin-1", "uV"),
        ("μV", "shift-jis", "uV"),
        ("мкВ", "utf-8", "uV"),
        ("¤V", "utf-8", ""),
    ],
)
def test_a_wfdb_unit_beyond_ascii(tmp_path, fmt, spelling, encoding, unit):
    counts = files.COUNTS["II"][:, None]
    wfdb.wrsamp(
        "a", FS, ["uV"], ["II"], d_signal=counts, fmt=[fmt], adc_gain=[1], baseline=[0],
        write_dir=str(tmp_path),
    )  # fmt: skip
    header = tmp_path / "a.hea"
    header.write_text(header.read_text().replace("uV", spelling), encoding)
    recording = ecgtune.read_recording(header)
    assert (recording.leads, recording.units) == (("II",), (unit,))
    np.testing.assert_equal(recording.signal, counts)


def test_no_file_stays_mapped_as_windows_could_not_delete_it(tmp_path, monkeypatch):
    maps = []

    def load(*arguments, load=np.load, **options):
        maps.append(weakref.ref(mapped := load(*arguments, **options)))
        return mapped

    monkeypatch.setattr(np, "load", load)
    np.save(tmp_path / "a.npy", ECG)
    with pytest.raises(EcgtuneError, match="rate is not stated") as _error_with_its_frames:
        ecgtune.read_recording(tmp_path / "a.npy")
    assert [mapped() for mapped in maps] == [None]


def test_shimmer_with_its_times_emptied_needs_only_the_rate(read):
    with pytest.raises(EcgtuneError, match="rate is not stated"):
        read(text := exports.shimmer(times=lambda k: ""))
    assert_is_ecg(read(text, fs=FS), "S_ECG_LL-RA_24BIT_CAL", "mV")


def test_fitbit(read):
    recording = read(exports.fitbit())
    assert recording.fs == 250
    np.testing.assert_equal(recording.signal[:, 0], files.COUNTS["II"][::2])


@pytest.mark.parametrize("digits", [3, 6])
@pytest.mark.parametrize("lost", [(), (11,), (5, 6, 20)])
def test_packets_stamped_on_arrival(read, random, lost, digits):
    packets = np.arange(len(ECG)) // 73
    times = np.arange(len(ECG)) / 130 + random.uniform(0, 0.15, packets[-1] + 1)[packets]
    kept = ~np.isin(packets, lost)
    lines = [f"{t:.{digits}f},{ecg}\n" for t, ecg in zip(times[kept], ECG[kept], strict=True)]
    lines[30] = f",{ECG[30]}\n"
    recording = read("time_s,ecg\n" + "".join(lines))
    assert recording.fs == 130
    np.testing.assert_equal(recording.signal[:, 0], np.where(kept, ECG, np.nan))


def test_polar_sensor_logger(read):
    lines = [
        f"2024-01-31T12:00:{k // 73 * 0.56:06.3f};{599636646177065964 + 7692308 * k};"
        f"{7.692308 * k:.6f};{ecg}\n"
        for k, ecg in enumerate(ECG)
    ]
    recording = read(
        "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n" + "".join(lines)
    )
    assert (recording.fs, recording.leads, recording.units) == (130, ("ecg",), ("uV",))
    np.testing.assert_equal(recording.signal[:, 0], ECG)


def test_shimmer_with_formatted_times_and_status(read):
    names = ["Timestamp_FormattedUnix", "ECG_EMG_Status1", "ECG_LL-RA_24BIT", "ECG_RESP_24BIT"]
    text = '"sep=\t"\n' + "".join(f"Shimmer_B64E_{name}_CAL\t" for name in names)
    text += "\nyyyy/mm/dd hh:mm:ss.000\tno_units\tmV\tmV\t\n"
    for k, (ecg, pulse) in enumerate(zip(ECG, PULSE, strict=True)):
        text += f"2024/01/31 12:00:{k / FS:06.3f}\t128.0\t{ecg}\t{pulse}\t\n"
    assert_is_ecg(read(text), "Shimmer_B64E_ECG_LL-RA_24BIT_CAL", "mV")


def test_rows_of_another_measurement_whatever_the_labels_spelling(read):
    lines = rows("{t},ECG,{ecg}").splitlines(keepends=True)
    lines[5] = lines[5].replace("ECG", "ecg.")
    lines.insert(9, "0.017,Heart Rate,71\n")
    with pytest.warns(EcgtuneWarning, match="left out line 2|skipped the rows"):
        assert_is_ecg(read("time,source,value\n,,-\n" + "".join(lines)), "ECG", "")


def test_a_long_edf_file_is_read_in_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr("ecgtune.io.general.edf._PIECE_BYTES", 160)
    signal = edfio.EdfSignal(ECG.astype(float), FS, label="ECG")
    edfio.Edf([signal], data_record_duration=0.1).write(tmp_path / "a.edf")
    found = ecgtune.read_recording(tmp_path / "a.edf").signal[:, 0]
    np.testing.assert_equal(found, edfio.read_edf(tmp_path / "a.edf").signals[0].data.astype("f4"))


def test_an_edf_without_a_range_holds_counts(tmp_path):
    signal = edfio.EdfSignal(
        ECG / 1e3, FS, label="ECG", physical_dimension="mV", physical_range=(-77, 88)
    )
    content = edfio.Edf([signal]).to_bytes().replace(b"-77     88 ", b"88      88 ")
    (tmp_path / "a.edf").write_bytes(content)
    recording = ecgtune.read_recording(tmp_path / "a.edf")
    assert recording.units == ("",)
    np.testing.assert_equal(recording.signal[:, 0], signal.digital)


def test_recordings_end_to_end_are_not_packets(read):
    with pytest.raises(EcgtuneError, match="backwards"):
        read("time,ecg\n" + rows("{t},{ecg}") * 4)


def test_opensignals_hdf5(tmp_path):
    with h5py.File(tmp_path / "a", "w") as file:
        file.create_group("00:01").attrs["sampling rate"] = FS
        file["00:01/raw/nSeq"] = np.arange(len(ECG))[:, None]
        for number, sensor, samples in ((2, "BVP", PULSE), (10, "ECG", ECG)):
            file[f"00:01/raw/channel_{number}"] = samples[:, None]
            file[f"00:01/raw/channel_{number}"].attrs["sensor"] = np.bytes_(sensor)
    assert_is_ecg(ecgtune.read_recording(tmp_path / "a"), "ECG", "")


def test_a_missing_library_is_named_with_its_extra(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "ecgtune.io.devices.acq", raising=False)
    monkeypatch.setitem(sys.modules, "bioread", None)
    (tmp_path / "a").write_bytes(b"\0\0\0\0\0\x84\0\0" + bytes(999))
    with pytest.raises(EcgtuneError, match=r"BIOPAC.*ecgtune\[biopac\]"):
        ecgtune.read_recording(tmp_path / "a")


def test_gzipped_text(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(exports.labchart().encode()))
    assert_is_ecg(ecgtune.read_recording(tmp_path / "a.csv.gz"), "ECG", "mV")


def write_workbook(path, *sheets):
    book = openpyxl.Workbook(write_only=True)
    for lines in sheets:
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


def test_a_workbook(tmp_path):
    times = pd.date_range("2024-01-31", periods=len(ECG), freq="2ms").to_pydatetime()
    table = [["Export"], [], ["time", "II"], ["", "mV"], *zip(times, ECG, strict=True)]
    path = write_workbook(tmp_path / "a.xlsx", [["Notes"]], table)
    with pytest.warns(EcgtuneWarning, match="only sheet 2 of 2"):
        assert_is_ecg(ecgtune.read_recording(path), "II", "mV")


def test_marks_and_sample_sheets_in_workbooks(tmp_path):
    marks = [["Lead", "R peak", "T off"], ["II", 1010.0], ["II", 1510, 1700]]
    found = read_mark_set(write_workbook(tmp_path / "m.xlsx", [["Notes"]], marks)).leads["II"]
    np.testing.assert_equal(found[:, [5, 10]], [[1010, np.nan], [1510, 1700]])
    sheet = write_workbook(
        tmp_path / "s.xlsx", [["Path", "Subject", "Rate"], ["a.csv", "007", 500]]
    )
    (entry,) = read_entries(sheet, tmp_path / "out")
    assert (entry.recording, entry.columns["subject"], entry.fs) == ("a.csv", "007", 500)


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "u4", "u8", "f2"])
@pytest.mark.parametrize("suffix", ["npy", "npz", "mat", "h5", "parquet"])
def test_small_and_unsigned_samples(tmp_path, dtype, suffix):
    counts = (np.rint((ECG - ECG.min()) * 170) - 128 * (dtype == "i1")).astype(dtype)
    variables = {"x": counts, "good": counts > 40}
    path = tmp_path / f"a.{suffix}"
    if suffix == "h5":
        with h5py.File(path, "w") as file:
            file.update(variables)
    else:
        {
            "npy": lambda: np.save(path, counts),
            "npz": lambda: np.savez_compressed(path, **variables),
            "mat": lambda: savemat(path, variables, do_compression=True),
            "parquet": lambda: pd.DataFrame(variables).to_parquet(path),
        }[suffix]()
    np.testing.assert_equal(ecgtune.read_recording(path, FS).signal, counts[:, None])


@pytest.mark.parametrize(("gain", "unit"), [(1, "mV"), (200, "")])
def test_names_and_units_in_a_matlab_struct(tmp_path, gain, unit):
    header = {"desc": ["ABP", "II"], "units": np.array(["mmHg", "mV"], object), "freq": FS}
    signal = np.column_stack([PULSE, ECG])
    savemat(tmp_path / "a.mat", {"signal": signal, "header": header | {"gain": [gain, gain]}})
    assert_is_ecg(ecgtune.read_recording(tmp_path / "a.mat"), "II", unit)
    assert ecgtune.read_recording(tmp_path / "a.mat", leads="signal1").leads == ("II",)


@pytest.mark.parametrize("physical", [True, False])
def test_wfdb_record(tmp_path, physical):
    wfdb.wrsamp(
        "a", FS, ["mmHg", "mV"], ["ABP", "II"], np.column_stack([PULSE, ECG]), fmt=["16"] * 2,
        adc_gain=[1000] * 2, baseline=[7] * 2, write_dir=str(tmp_path),
    )  # fmt: skip
    assert_is_ecg(as_recording(wfdb.rdrecord(tmp_path / "a", physical=physical)), "II", "mV")
    with pytest.raises(EcgtuneError, match="not rdheader"):
        as_recording(wfdb.rdheader(str(tmp_path / "a")))


@pytest.mark.parametrize(("name", "kind"), [("X1", "ecg"), ("EKG", "eeg")])
def test_mne_raw(name, kind):
    mne = pytest.importorskip("mne")
    info = mne.create_info(["Cz", name, "STI"], FS, ["eeg", kind, "stim"])
    raw = mne.io.RawArray(np.array([PULSE, ECG / 1000, ECG]), info, verbose=False)
    assert_is_ecg(as_recording(raw), name, "V")
