import edfio
import h5py
import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.io import savemat

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.datasets.records import write_wfdb
from ecgtune.io.folders import recordings_in
from ecgtune.io.read import as_recording
from ecgtune.io.wfdb import records as wfdb_records

EXAMPLE = ecgtune.example()
SIGNAL = EXAMPLE.signal


def assert_is_example(recording, repeats=1):
    assert recording.fs == 500
    np.testing.assert_allclose(recording.signal, np.tile(SIGNAL, (repeats, 1)), atol=1e-3)


@pytest.mark.parametrize("suffix", ["", ".hea", ".dat"])
def test_wfdb(tmp_path, suffix, monkeypatch):
    monkeypatch.setattr(wfdb_records, "_PIECE_FRAMES", 999)
    write_wfdb(EXAMPLE, tmp_path)
    assert_is_example(ecgtune.read_recording(tmp_path / f"synthetic0{suffix}"))


@pytest.mark.parametrize("stem", ["synthetic0", "SYNTHETIC0"])
def test_wfdb_in_capitals(tmp_path, stem):
    write_wfdb(EXAMPLE, tmp_path)
    for suffix in ("hea", "dat"):
        (tmp_path / f"synthetic0.{suffix}").rename(tmp_path / f"{stem}.{suffix.upper()}")
    for suffix in ("", ".HEA", ".DAT"):
        recording = ecgtune.read_recording(tmp_path / f"{stem}{suffix}")
        assert_is_example(recording)
        assert tmp_path / f"{stem}.DAT" in recording.files
    assert recordings_in(tmp_path) == [tmp_path / f"{stem}.HEA"]


def test_wfdb_with_many_segments_is_one_recording(tmp_path):
    write_wfdb(EXAMPLE, tmp_path)
    (tmp_path / "long.hea").write_text("long/2 2 500 10000\nsynthetic0 5000\nsynthetic0 5000\n")
    assert_is_example(ecgtune.read_recording(tmp_path / "long"), 2)
    assert recordings_in(tmp_path) == [tmp_path / "long.hea"]


@pytest.mark.parametrize("layout", ["", "layout 0\n"])
def test_wfdb_with_a_gap_between_segments(tmp_path, layout):
    write_wfdb(EXAMPLE, tmp_path)
    (tmp_path / "layout.hea").write_text(
        "layout 2 500 0\n~ 0 1000/mV 16 0 0 0 0 V2\n~ 0 1000/mV 16 0 0 0 0 II\n"
    )
    (tmp_path / "a.hea").write_text(
        f"a/{3 + bool(layout)} 2 500\n{layout}synthetic0 5000\n~ 700\nsynthetic0 5000\n"
    )
    expected = np.concatenate([SIGNAL[:, 0], np.full(700, np.nan), SIGNAL[:, 0]])
    np.testing.assert_allclose(
        ecgtune.read_recording(tmp_path / "a", leads="II").signal[:, 0], expected, atol=1e-3
    )


def test_a_channel_named_ecg_wins_over_faster_ones(tmp_path):
    channels = [
        edfio.EdfSignal(SIGNAL[:, 1], 500, label="X1"),
        edfio.EdfSignal(SIGNAL[::2, 0], 250, label="Patient ECG"),
    ]
    edfio.Edf(channels).write(tmp_path / "a.edf")
    with pytest.warns(EcgtuneWarning, match="skipped X1"):
        assert ecgtune.read_recording(tmp_path / "a.edf").leads == ("Patient ECG",)


def test_matlab_structs_and_lists_of_peaks(tmp_path):
    savemat(
        tmp_path / "a.mat",
        {"a": {"s": SIGNAL[:, 0], "fs": 500}, "b": {"s": SIGNAL[:, 1]}, "ecg_peaks": [3, 9]},
    )
    assert_is_example(ecgtune.read_recording(tmp_path / "a.mat"))


def test_a_time_column_in_an_array():
    assert_is_example(as_recording(np.column_stack([np.arange(5000) / 500, SIGNAL])))
    assert as_recording(SIGNAL, 500, leads=1).leads == ("1",)


def test_wfdb_with_several_samples_in_a_frame(tmp_path):
    signals = {"e_p_signal": [*SIGNAL.T, SIGNAL[::4, 0]], "samps_per_frame": [4, 4, 1]}
    wfdb.wrsamp(
        "a",
        125,
        ["mV", "mV", "mmHg"],
        ["II", "V2", "ABP"],
        fmt=["16"] * 3,
        adc_gain=[1000] * 3,
        baseline=[0] * 3,
        write_dir=str(tmp_path),
        **signals,
    )
    with pytest.warns(EcgtuneWarning, match="not ECG: ABP"):
        assert_is_example(ecgtune.read_recording(tmp_path / "a"))


def test_a_header_that_claims_too_much(tmp_path):
    write_wfdb(EXAMPLE, tmp_path)
    header = tmp_path / "synthetic0.hea"
    header.write_text(header.read_text().replace(" 5000\n", " 99999999999\n"))
    with pytest.raises(
        EcgtuneError, match=r"claims 99999999999 samples but synthetic0\.dat holds 5000"
    ):
        ecgtune.read_recording(header)


def write_edf(path, whole=edfio.Edf, part=edfio.EdfSignal):
    signals = [
        part(lead, 500, label=f"ECG {name}")
        for lead, name in zip(SIGNAL.T, EXAMPLE.leads, strict=True)
    ]
    whole(
        [*signals, part(SIGNAL[::50, 0], 10, label="SpO2")],
        annotations=[edfio.EdfAnnotation(1, None, "x")],
    ).write(path)


@pytest.mark.parametrize(
    "kind", [("edf", edfio.Edf, edfio.EdfSignal), ("BDF", edfio.Bdf, edfio.BdfSignal)]
)
def test_edf_and_bdf(tmp_path, kind):
    path = tmp_path / f"a.{kind[0]}"
    write_edf(path, *kind[1:])
    with pytest.warns(EcgtuneWarning, match="SpO2"):
        assert_is_example(ecgtune.read_recording(path))
    assert ecgtune.read_recording(path, leads="v2").leads == ("ECG V2",)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(EcgtuneError, match="claims 10 data records"):
        ecgtune.read_recording(path)


@pytest.mark.parametrize("reserved", [b"EDF+D   ", b"EDF+D v2"])
def test_discontinuous_edf_keeps_its_gap(tmp_path, reserved):
    write_edf(path := tmp_path / "a.edf")
    path.write_bytes(
        path.read_bytes()
        .replace(b"EDF+C   ", reserved)
        .replace(b"+9\x14\x14\0\0", b"+12\x14\x14\0")
    )
    signal = ecgtune.read_recording(path, leads="II").signal[:, 0]
    assert len(signal) == 6500 and np.isnan(signal[4500:6000]).all()
    np.testing.assert_allclose(signal[6000:], SIGNAL[4500:, 0], atol=1e-3)


def test_numpy_matlab_and_parquet(tmp_path):
    np.save(tmp_path / "a.npy", SIGNAL.T)
    np.savez(tmp_path / "b.npz", ecg=SIGNAL, fs=500, peaks=[1, 2])
    savemat(tmp_path / "c.mat", {"rec": {"val": SIGNAL.T, "Fs": 500}, "name": "x"})
    savemat(
        tmp_path / "d.mat", {"t": np.arange(5000) / 500, "II": SIGNAL[:, 0], "V2": SIGNAL[:, 1]}
    )
    with h5py.File(tmp_path / "e.mat", "w", userblock_size=512) as file:
        file["signal"], file["fs"] = SIGNAL.T, [[500.0]]
    pd.DataFrame(SIGNAL, pd.to_timedelta(2 * np.arange(5000), "ms"), ["II", "V2"]).to_parquet(
        tmp_path / "f.parquet"
    )
    paths = recordings_in(tmp_path)
    assert len(paths) == 6
    for path in paths:
        assert_is_example(ecgtune.read_recording(path, 500 if path.suffix == ".npy" else None))


@pytest.mark.parametrize(
    "name", ["a.npy", "a.npz", "a.mat", "a.edf", "a.hea", "a.parquet", "a.csv"]
)
def test_rubbish_is_refused_by_name(tmp_path, name, random):
    (tmp_path / name).write_bytes(random.bytes(3000))
    with pytest.raises(EcgtuneError, match=name):
        ecgtune.read_recording(tmp_path / name, 500)


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{}, {}]))
    with pytest.raises(EcgtuneError, match="cannot be read as NumPy"):
        ecgtune.read_recording(tmp_path / "a.npy", 500)


def test_anything_array_like(ecg):
    counts = np.rint(ecg * 1000).astype(np.int16)
    expected = ecgtune.detect_beats(counts.astype(float), 500)
    frame = pd.DataFrame({"time": np.arange(len(ecg)) / 500, "II": pd.array(counts, "Int64")})
    unsigned = (counts + 2000).astype(np.uint16)
    for signal in (
        counts,
        unsigned,
        counts.tolist(),
        pd.Series(counts),
        frame,
        counts[:, None],
        np.ma.array(counts),
    ):
        np.testing.assert_equal(ecgtune.detect_beats(signal, 500), expected)


@pytest.mark.parametrize(
    ("signal", "cause"),
    [
        ([], "no samples"),
        (SIGNAL.T, "transpose"),
        (np.zeros((9, 2, 2)), "3 dimensions"),
        (["a"], "real numbers"),
        ([[1], [1, 2]], "not an array"),
        (np.broadcast_to(0.0, (10**11,)), "exceed the limit"),
    ],
)
def test_bad_arrays(signal, cause):
    with pytest.raises(EcgtuneError, match=cause):
        as_recording(signal, 500)
