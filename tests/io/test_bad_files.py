"""A damaged or hostile file gets one line that names no patient, in bounded memory."""

import base64
import gzip
import io
import json
import logging
import traceback
import tracemalloc
import warnings
import zipfile
import zlib
from dataclasses import replace

import h5py
import numpy as np
import pandas as pd
import pytest
import text_exports as exports
import vendor_files as files
from pydicom import dcmread, uid
from scipy.io import savemat

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning, Model
from ecgtune.delineators.loading import choose_model
from ecgtune.io.model_files import shipped

WRITERS = {
    "muse": files.muse,
    "cardiosoft": lambda: files.cardiosoft(500),
    "sierra": lambda: files.sierra(encoding="utf-8"),
    "aecg": lambda: files.aecg([(["I", "II"], 0, 500), (["V1"], 500, 1000)]),
    "dicom": files.dicom,
    "scp": lambda: files.scp(files.own_huffman, 1, subtracted=True, factor=4),
    "pc80b": files.pc80b,
    "prince": files.prince,
    "ishne": files.ishne,
    "kardia": files.kardia,
    **{
        writer.__name__: lambda writer=writer: writer().encode()[:6000]
        for writer in (
            exports.labchart, exports.biopac, exports.opensignals, exports.shimmer, exports.apple,
            exports.bard, exports.biosppy, exports.fitbit, exports.withings,
        )
    },
}  # fmt: skip
ODD_PIECES = (
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"nan",
    b"9" * 12,
    b"\xff" * 4,
    b"\0" * 4,
    b"\n",
    b'"',
    b",",
)
ZEROS = 40 << 20


def mutated(content, random):
    """Cut the file short, or overwrite a few places, mostly near the start where the headers are."""
    if random.random() < 0.15:
        return content[: int(len(content) * random.random() ** 3)]
    for _ in range(random.integers(1, 4)):
        at = int(len(content) * random.random() ** 4)
        pieces = (*ODD_PIECES, files.NAME.encode(), random.bytes(1), random.bytes(2))
        piece = pieces[random.integers(len(pieces))]
        replaced = len(piece) if random.random() < 0.7 else random.integers(4)
        content = content[:at] + piece + content[at + replaced :]
    return content


def outcome_of(path):
    """Return everything that reading a file says: an error with its traceback, or warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            recording = ecgtune.read_recording(path)
        except EcgtuneError as error:
            assert "\n" not in str(error)
            return "".join(traceback.format_exception(error))
    assert recording.signal.shape[1] == len(recording.leads) == len(recording.units)
    assert recording.signal.size < 10**6
    assert {warning.category for warning in caught} <= {EcgtuneWarning}
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("form", WRITERS)
def test_fuzzed_files_are_read_or_refused(tmp_path, random, form):
    content = WRITERS[form]()
    for _ in range(20):
        (tmp_path / "a").write_bytes(mutated(content, random))
        said = outcome_of(tmp_path / "a")
        assert files.NUMBER not in said and files.BORN not in said


@pytest.mark.parametrize(
    "content",
    [
        files.muse().replace(b"<SampleBase>500", f"<SampleBase>{files.NAME}".encode()),
        files.dicom().replace(b"500.0 ", files.NAME[:6].encode()),
        (exports.apple() + exports.apple()).encode(),
        f"time,II\n{exports.rows('{t},{ecg}')}{files.NAME},1\n{exports.rows('{t},{ecg}')}".encode(),
    ],
    ids=["muse", "dicom", "apple", "text"],
)
def test_no_message_or_log_quotes_a_name(tmp_path, caplog, content):
    (tmp_path / "a").write_bytes(content)
    with caplog.at_level(logging.DEBUG):
        said = outcome_of(tmp_path / "a")
    assert "EcgtuneError" in said
    assert files.NAME[:6] not in said + caplog.text


@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "secret.txt"'])
def test_xml_resolves_no_entity(tmp_path, entity):
    (tmp_path / "secret.txt").write_text("II")
    content = files.muse().replace(b'SYSTEM "restecg.dtd"', f"[<!ENTITY a {entity}>]".encode())
    (tmp_path / "a.xml").write_bytes(content.replace(b">ii<", b">&a;<"))
    with pytest.raises(EcgtuneError, match="entities, which are never resolved"):
        ecgtune.read_recording(tmp_path / "a.xml")


def test_xml_reads_no_dtd(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "restecg.dtd").write_text("<!this would be an error")
    (tmp_path / "a.xml").write_bytes(files.muse())
    assert len(ecgtune.read_recording("a.xml").leads) == 12


def write_bomb(path):
    zeros = np.zeros(ZEROS, np.uint8)
    if path.suffix == ".gz":
        path.write_bytes(gzip.compress(zeros))
    elif path.suffix == ".npz":
        np.savez_compressed(path, x=zeros)
    elif path.suffix == ".mat":
        savemat(path, {"x": zeros}, do_compression=True)
    elif path.suffix == ".parquet":
        pd.DataFrame({"x": zeros[: ZEROS // 2]}).to_parquet(path)
    elif path.suffix == ".h5":
        with h5py.File(path, "w") as file:
            file.create_dataset("x", (ZEROS,), "f8", compression="gzip")
    elif path.suffix == ".xlsx":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", zeros.tobytes())
    else:
        dataset = dcmread(io.BytesIO(files.dicom(syntax=uid.DeflatedExplicitVRLittleEndian)))
        dataset.WaveformSequence[0].WaveformData = zeros.tobytes()
        dataset.save_as(path)


@pytest.mark.parametrize("suffix", ["gz", "npz", "mat", "parquet", "h5", "xlsx", "dcm"])
def test_compressed_content_has_a_limit(tmp_path, suffix):
    write_bomb(path := tmp_path / f"a.{suffix}")
    with pytest.raises(EcgtuneError, match="exceeds the limit of 16 MiB"):
        ecgtune.read_recording(path, 500)


@pytest.mark.parametrize("suffix", ["parquet", "xlsx"])
def test_a_repeated_text_counts_each_time(tmp_path, suffix):
    table = pd.DataFrame({"II": range(1000), "note": pd.Categorical(["x" * 30_000] * 1000)})
    path = tmp_path / f"a.{suffix}"
    table.to_parquet(path) if suffix == "parquet" else table.to_excel(path)
    with pytest.raises(EcgtuneError, match="exceeds the limit of 16 MiB"):
        ecgtune.read_recording(path, 500)


def test_hdf5_reads_no_other_file(tmp_path):
    (tmp_path / "other").write_bytes(bytes(range(200)))
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("x", (200,), "u1", external=[(tmp_path / "other", 0, 200)])
    with pytest.raises(EcgtuneError, match="from other files"):
        ecgtune.read_recording(tmp_path / "a.h5", 500)


def test_a_model_file_unpacks_only_up_to_a_limit(tmp_path):
    stream = zlib.compressobj(1)
    data = b"".join(stream.compress(bytes(1 << 20)) for _ in range(300)) + stream.flush()
    array = {"dtype": "|u1", "shape": [300 << 20], "data": base64.b64encode(data).decode()}
    Model("hmm").save(path := tmp_path / "a.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"arrays": {"x": array}}))
    tracemalloc.start()
    try:
        with pytest.raises(EcgtuneError, match="limit of 64 MiB"):
            Model.load(path)
        assert tracemalloc.get_traced_memory()[1] < 200 << 20
    finally:
        tracemalloc.stop()


DAMAGE = {
    "short": lambda array: array[..., :-1],
    "empty": lambda array: array[:0],
    "nested": lambda array: array[None],
    "of another type": lambda array: np.ones(
        array.shape, float if array.dtype.kind == "i" else int
    ),
    "out of range": lambda array: np.full_like(
        array, -(10**6) if array.dtype.kind == "i" else np.inf
    ),
}
ARRAYS = [("hmm", f"pooled.{name}") for name in ("weights", "stay", "skip_p")]
ARRAYS += [("hmm", "states"), ("hmm", "scales"), ("hmm", "ii.stay")]
ARRAYS += [("dtw", name) for name in ("parts", "lengths", "signals", "marks")]


@pytest.mark.parametrize(("name", "array"), ARRAYS)
def test_a_damaged_model_is_refused_on_loading(tmp_path, name, array):
    model = shipped(name)
    rest = {key: values for key, values in model.arrays.items() if key != array}
    for arrays in [rest, *(rest | {array: harm(model.arrays[array])} for harm in DAMAGE.values())]:
        replace(model, arrays=arrays).save(tmp_path / "a.json")
        with pytest.raises(EcgtuneError, match=r"a\.json: the parameters are damaged"):
            choose_model(None, tmp_path / "a.json")


@pytest.mark.parametrize(
    "change",
    [
        {"values": {"compression": 0, "stiffness": 1}},
        {"values": {}},
        {"method": 3},
        {"arrays": {"x": 1}},
    ],
)
def test_a_model_file_with_wrong_parts(tmp_path, change):
    shipped("dtw").save(path := tmp_path / "a.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(EcgtuneError, match=r"damaged|compression is 0"):
        choose_model(None, path)
