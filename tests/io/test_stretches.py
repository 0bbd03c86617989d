"""A stretch of a file is that part of the whole, and a long file stays on disk."""

import gc
import gzip
import struct
import tempfile
import tracemalloc

import edfio
import h5py
import numpy as np
import pytest
import wfdb

import ecgtune
from ecgtune import EcgtuneError
from ecgtune.io.lazy import LazyArray
from ecgtune.io.read import as_recording

FS = 500
COUNTS = np.rint(200 * ecgtune.example().signal).astype("<i2")


def write_wfdb(folder, counts, fmt="16"):
    about = {"fmt": [fmt] * 2, "adc_gain": [200] * 2, "baseline": [0] * 2, "write_dir": str(folder)}
    wfdb.wrsamp("a", FS, ["mV"] * 2, ["II", "V2"], d_signal=counts, **about)
    return folder / "a.hea"


def write_segments(folder, counts):
    write_wfdb(folder, counts[: len(counts) // 2 - 300])
    part = f"a {len(counts) // 2 - 300}\n"
    (folder / "b.hea").write_text(f"b/3 2 {FS}\n{part}~ 600\n{part}")
    return folder / "b.hea"


def write_edf(folder, counts, whole=edfio.Edf, part=edfio.EdfSignal):
    leads = [part(lead / 200, FS, label=f"ECG {k}") for k, lead in enumerate(counts.T)]
    whole(leads, annotations=[edfio.EdfAnnotation(1, None, "x")]).write(folder / "a")
    return folder / "a"


def write_discontinuous_edf(folder, counts):
    path = write_edf(folder, counts[:-1000])
    last = len(counts) // FS - 3
    moved = path.read_bytes().replace(b"+%d\x14\x14" % last, b"+%d\x14\x14" % (last + 2))
    path.write_bytes(moved.replace(b"EDF+C", b"EDF+D"))
    return path


def write_ishne(folder, counts):
    header = bytearray(b"ISHNE1.0".ljust(522, b"\0"))
    struct.pack_into("<3h", header, 156, 2, 6, 12)
    struct.pack_into("<2h", header, 206, 5000, 5000)
    struct.pack_into("<H", header, 272, FS)
    (folder / "a").write_bytes(header + counts.tobytes())
    return folder / "a"


def write_npy(folder, array):
    np.save(folder / "a.npy", array)
    return folder / "a.npy"


def write_hdf5(folder, **datasets):
    with h5py.File(folder / "a.h5", "w") as file:
        file.update({**datasets, "fs": FS})
    return folder / "a.h5"


def write_csv(folder, counts):
    rows = np.column_stack([np.arange(len(counts)) / FS, counts])
    np.savetxt(
        folder / "a", np.delete(rows, slice(1900, 2100), 0), "%g", header="time II V2", comments=""
    )
    return folder / "a"


def write_wfdb_without_length(folder, counts):
    path = write_wfdb(folder, counts)
    path.write_text(path.read_text().replace(f" {len(counts)}\n", "\n", 1))
    return path


ON_DEMAND = {
    "wfdb": write_wfdb,
    "wfdb 212": lambda *given: write_wfdb(*given, "212"),
    "wfdb segments": write_segments,
    "edf": write_edf,
    "edf+d": write_discontinuous_edf,
    "bdf": lambda *given: write_edf(*given, edfio.Bdf, edfio.BdfSignal),
    "ishne": write_ishne,
    "npy": write_npy,
    "npy on its side": lambda folder, counts: write_npy(folder, counts.T),
    "hdf5": lambda folder, counts: write_hdf5(folder, ecg=counts.T.copy()[None]),
    "hdf5 vectors": lambda folder, counts: write_hdf5(folder, II=counts[:, 0], V2=counts[:, 1:]),
}
LOADED = {
    "csv": write_csv,
    "wfdb without a length": write_wfdb_without_length,
    "hdf5 with times": lambda folder, counts: write_hdf5(
        folder, ecg=counts, time=np.arange(len(counts)) / FS
    ),
}


@pytest.fixture
def make_long(monkeypatch):
    """Once called, ten seconds count as long."""

    def patch():
        for module in ("lazy", "channels", "general.variables"):
            monkeypatch.setattr(f"ecgtune.io.{module}.LONG", 2999)

    return patch


@pytest.mark.parametrize("form", ON_DEMAND | LOADED)
def test_stretches_and_long_files_equal_the_whole(tmp_path, make_long, form):
    path = (ON_DEMAND | LOADED)[form](tmp_path, COUNTS)
    whole = ecgtune.read_recording(path, FS)
    assert whole.signal.shape == COUNTS.shape
    assert np.corrcoef(whole.signal[:1500, 1], COUNTS[:1500, 1])[0, 1] > 0.9999
    for start, end in ((None, 0.75), (3.002, 7.3), (4.5, 5.5), (7.6, 8), (8.1, None), (1, 99)):
        stretch = ecgtune.read_recording(path, FS, [1, 0], start=start, end=end)
        first = round((start or 0) * FS)
        assert stretch.first_sample == first
        expected = whole.signal[first : end and round(end * FS), ::-1]
        np.testing.assert_array_equal(stretch.signal, expected, strict=True)
    make_long()
    long = as_recording(path, FS)
    assert isinstance(long.signal, LazyArray) == (form in ON_DEMAND)
    assert (long.leads, long.units) == (whole.leads, whole.units)
    np.testing.assert_array_equal(long.signal[1234:, 1], whole.signal[1234:, 1], strict=True)
    loaded = ecgtune.read_recording(path, FS).signal
    assert type(loaded) is np.ndarray
    np.testing.assert_array_equal(loaded, whole.signal, strict=True)


@pytest.mark.parametrize("form", ["wfdb", "edf", "bdf", "ishne", "npy", "hdf5"])
def test_a_stretch_loads_little_else(tmp_path, form):
    counts = np.tile(COUNTS, (220, 1))
    path = ON_DEMAND[form](tmp_path, counts)
    ecgtune.read_recording(path, FS, [0, 1], end=1)
    tracemalloc.start()
    stretch = ecgtune.read_recording(path, FS, [0, 1], start=2000, end=2010)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert stretch.signal.shape == COUNTS.shape
    assert peak < counts.nbytes / 4


def test_edf_and_bdf_equal_edfio(tmp_path):
    for form, read in (("edf", edfio.read_edf), ("bdf", edfio.read_bdf)):
        path = ON_DEMAND[form](tmp_path, COUNTS)
        theirs = np.array([signal.data for signal in read(path).signals], np.float32).T
        np.testing.assert_array_equal(ecgtune.read_recording(path).signal, theirs)


def test_a_lazy_array_is_indexed_like_an_array(tmp_path, make_long, random):
    make_long()
    lazy = as_recording(write_npy(tmp_path, COUNTS), FS, start=1).signal
    array = COUNTS[FS:].astype(float)
    assert (len(lazy), lazy.shape, lazy.dtype) == (len(array), array.shape, array.dtype)
    scattered = random.integers(-4500, 4500, (5, 7))
    for key in np.s_[
        :, 7, -1, 10:20, -30:, 9:3, ::-7, [4, 4, 0], scattered, scattered[:0], array[:, 0] > 99,
        (7, 1), np.s_[5:4000, 1], np.s_[:9, [1]], (scattered, 0), (scattered, scattered % 2),
    ]:  # fmt: skip
        np.testing.assert_array_equal(lazy[key], array[key], strict=True)
    with pytest.raises(IndexError):
        lazy[[4500]]


def test_a_long_recording_stays_lazy_when_passed_on(tmp_path, make_long):
    make_long()
    again = as_recording(as_recording(write_wfdb(tmp_path, COUNTS)), leads="V2", start=2)
    assert isinstance(again.signal, LazyArray)
    np.testing.assert_array_equal(again.signal[:, 0], np.float32(COUNTS[1000:, 1] / 200))


def test_an_unpacked_copy_lasts_as_long_as_its_signal(tmp_path, make_long, monkeypatch):
    make_long()
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    (tmp_path / "a.gz").write_bytes(gzip.compress(write_npy(tmp_path, COUNTS).read_bytes()))
    signal = as_recording(tmp_path / "a.gz", FS).signal
    gc.collect()
    np.testing.assert_array_equal(signal[-9:], COUNTS[-9:])
    del signal
    gc.collect()
    assert not list(scratch.iterdir())


def test_a_long_file_that_goes_missing_is_named(tmp_path, make_long):
    make_long()
    signal = as_recording(path := write_ishne(tmp_path, COUNTS)).signal
    path.unlink()
    with pytest.raises(EcgtuneError, match=f"{path.name}: No such file"):
        signal[:10]


@pytest.mark.parametrize(
    ("stretch", "cause"),
    [
        ({"start": 10}, "past its end at 10 s"),
        ({"start": 3, "end": 3}, "not after the start"),
        ({"start": -1}, "in seconds from the first sample"),
        ({"end": "1:00"}, "in seconds from the first sample"),
        ({"end": np.nan}, "in seconds from the first sample"),
    ],
)
def test_a_stretch_that_cannot_be(stretch, cause):
    with pytest.raises(EcgtuneError, match=cause):
        ecgtune.read_recording(ecgtune.example(), **stretch)


def with_a_gap_of(days, folder):
    write_wfdb(folder, COUNTS)
    (folder / "b.hea").write_text(f"b/3 2 {FS}\na 5000\n~ {days * 86_400 * FS}\na 5000\n")
    return folder / "b"


def test_a_month_is_opened_but_not_loaded(tmp_path):
    path = with_a_gap_of(30, tmp_path)
    np.testing.assert_array_equal(as_recording(path).signal[-5000:], np.float32(COUNTS / 200))
    with pytest.raises(EcgtuneError, match="values in memory; read a stretch"):
        ecgtune.read_recording(path)


def test_past_the_limit_only_a_stretch_is_read(tmp_path):
    path = with_a_gap_of(61, tmp_path)
    with pytest.raises(EcgtuneError, match="60 days"):
        ecgtune.delineate(path)
    assert ecgtune.read_recording(path, end=10).signal.shape == COUNTS.shape
