"""Fetching, from folders and from a server on the loopback address."""

import hashlib
import io
import threading
import time
import zipfile
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from ecgtune.datasets.catalogue import BUNDLES
from ecgtune.datasets.fetch import fetch
from ecgtune.errors import EcgtuneError

SUMS = "SHA256SUMS.txt"
PAGE = b"<html><h1>Forbidden</h1></html>"
OLD, NEW = "qt-database-1.0.0", "qtdb-1.0.0"


def with_sums(files):
    lines = (f"{hashlib.sha256(data).hexdigest()} {name}\n" for name, data in files.items())
    return files | {SUMS: "".join(lines).encode()}


def zipped(files, folder=""):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(f"{folder}{name}", data)
    return buffer.getvalue()


def write(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


FILES = with_sums(
    {"RECORDS": b"a\n", "a.hea": b"a 1 250\n", "a.dat": bytes(range(256)) * 400, "a.q1c": b"\0\0"}
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        name = self.path.rpartition("/")[2]
        start = int(self.headers.get("Range", "=0-").split("=")[1][:-1])
        faults = server.faults.get(name, [None])
        fault = faults.pop(0) if len(faults) > 1 else faults[0]
        server.requests.append((name, start))
        if name not in server.files:
            self.send_error(404)
            return
        status, body = 200, server.files[name]
        if start and fault not in ("no ranges", "truncate without ranges"):
            status, body = 206, body[start:]
        if fault in (403, 429, 503):
            status, body = fault, PAGE
        body = {"page": PAGE, "corrupt": body[::-1]}.get(fault, body)
        server.open.add(self)
        server.most_open = max(server.most_open, len(server.open))
        # Each connection has its own limit, as on PhysioNet.
        time.sleep(len(body) / server.bytes_per_s)
        server.open.remove(self)
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if fault == 429:
            self.send_header("Retry-After", server.retry_after())
        self.end_headers()
        self.wfile.write(body[:10_000] if str(fault).startswith("truncate") else body)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 32

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = FILES
        self.faults = {}
        self.requests = []
        self.open = set()
        self.most_open = 0
        self.bytes_per_s = float("inf")


@pytest.fixture
def server():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def contents(folder):
    return {
        path.name: path.read_bytes() for path in folder.iterdir() if path.name != "SHA256SUMS.txt"
    }


def fetched(sources, tmp_path):
    fetch("qtdb", [str(source) for source in sources], tmp_path / "out", first_wait_s=0)
    return contents(tmp_path / "out") == {
        name: data for name, data in FILES.items() if name != "SHA256SUMS.txt"
    }


@pytest.mark.parametrize("faults", [[], ["corrupt"], [503], ["page"], ["truncate", "no ranges"]])
def test_passing_faults_are_retried(server, tmp_path, faults):
    server.faults["a.dat"] = [*faults, None]
    assert fetched([server.url], tmp_path)


def test_a_truncated_download_resumes(server, tmp_path):
    server.faults["a.dat"] = ["truncate", None]
    assert fetched([server.url], tmp_path)
    first, second = (start for name, start in server.requests if name == "a.dat")
    assert first == 0 < second


@pytest.mark.parametrize(
    ("name", "fault", "cause"),
    [
        ("a.hea", 403, "HTTP 403"),
        ("a.hea", "corrupt", "SHA-256"),
        ("SHA256SUMS.txt", "page", "not a list"),
    ],
)
def test_a_lasting_fault_leaves_nothing_that_looks_complete(server, tmp_path, name, fault, cause):
    server.faults[name] = [fault]
    with pytest.raises(EcgtuneError, match=cause):
        fetched([server.url], tmp_path)
    assert not (tmp_path / "out").exists() and not list(tmp_path.rglob("a.hea"))
    server.faults.clear()
    assert fetched([server.url], tmp_path)


def test_a_later_run_keeps_the_files_that_arrived(server, tmp_path):
    server.faults["a.dat"] = [403]
    with pytest.raises(EcgtuneError):
        fetched([server.url], tmp_path)
    server.faults.clear()
    assert fetched([server.url], tmp_path)
    assert server.requests.count(("RECORDS", 0)) == 1


def test_it_keeps_trying_only_while_the_file_grows(server, tmp_path):
    server.faults["a.dat"] = ["truncate without ranges"]
    with pytest.raises(EcgtuneError, match=r"a\.dat failed"):
        fetched([server.url], tmp_path)
    server.faults["a.dat"] = ["truncate"]
    server.requests.clear()
    assert fetched([server.url], tmp_path)
    assert sum(name == "a.dat" for name, _ in server.requests) > 10


def test_a_throttling_server_gets_several_connections_but_not_many(server, tmp_path):
    records = [f"r{k}" for k in range(12)]
    files = {f"{record}.{kind}": bytes(9000) for record in records for kind in ("hea", "dat")}
    server.files = with_sums(files | {"RECORDS": "\n".join(records).encode()})
    server.bytes_per_s = 45_000
    fetch("qtdb", [server.url], tmp_path / "out")
    assert set(files) < set(contents(tmp_path / "out"))
    assert 4 <= server.most_open <= 8


@pytest.mark.parametrize("header", [lambda: "1", lambda: formatdate(time.time() + 2, usegmt=True)])
def test_it_waits_as_long_as_the_server_asks(server, tmp_path, header):
    server.faults["a.dat"] = [429, None]
    server.retry_after = header
    started = time.time()
    assert fetched([server.url], tmp_path)
    assert time.time() - started >= 1


def test_a_source_that_asks_for_hours_is_passed_over(server, tmp_path):
    server.faults["a.dat"] = [429]
    server.retry_after = lambda: "7200"
    with pytest.raises(EcgtuneError, match="pause of 120 minutes"):
        fetched([server.url], tmp_path)


@pytest.mark.parametrize("name", [OLD, NEW])
@pytest.mark.parametrize("given", ["", "{name}.zip"])
def test_a_zip_under_either_name(tmp_path, name, given):
    write({f"{name}.zip": zipped(FILES, f"{OLD}/")}, tmp_path / "in")
    assert fetched([tmp_path / "in" / given.format(name=name)], tmp_path)


@pytest.mark.parametrize("inner", [OLD, f"{OLD}/{OLD}", f"{NEW}/{OLD}", "qtdb/1.0.0"])
@pytest.mark.parametrize("depth", [0, 1, 2])
def test_an_unpacked_copy_by_any_of_its_folders(tmp_path, inner, depth):
    write(FILES, tmp_path / "in" / inner)
    given = tmp_path.joinpath("in", *inner.split("/")[:depth])
    assert fetched([given], tmp_path)


@pytest.mark.parametrize("given", [f"{OLD}.zip", OLD])
def test_one_database_is_not_taken_for_another(tmp_path, given):
    write({f"{OLD}.zip": zipped(FILES, f"{OLD}/")}, tmp_path)
    write(FILES, tmp_path / OLD)
    with pytest.raises(EcgtuneError, match="no source has mitdb"):
        fetch("mitdb", [str(tmp_path / given)], tmp_path / "out")


def test_sources_are_tried_in_order(server, tmp_path):
    write(FILES | {"a.dat": b"?"}, tmp_path / "damaged" / "qtdb")
    write({f"{OLD}.zip": zipped(FILES, f"{OLD}/")}, tmp_path / "zips")
    folders = [tmp_path / name for name in ("nowhere", "damaged", "zips")]
    assert fetched([*folders, server.url], tmp_path)
    assert server.requests == []


def test_without_a_source_it_says_what_to_do(tmp_path):
    with pytest.raises(EcgtuneError, match=r"Download qt-database-1\.0\.0\.zip .* `sources`"):
        fetched([tmp_path], tmp_path)


RDB = {
    name: b"1"
    for record in ("SR0003", "SR0004", "AFIB0010")
    for name in (f"dat_csv/{record}.csv", f"ann_txt/{record}.ii.txt")
}
CINC = {
    "training2017.zip": zipped(
        {f"A0000{k}.{kind}": b"1" for k in (7, 8) for kind in ("mat", "hea")}, "training2017/"
    ),
    "REFERENCE-v3.csv": b"A00007,N\nA00008,A\n",
}


def test_rdb_is_checked_against_its_sum_and_loses_its_sealed_records(server, tmp_path, monkeypatch):
    archive = zipped(RDB, "dataset/")
    own = {"address": f"{server.url}/54060602", "sha256": hashlib.sha256(archive).hexdigest()}
    monkeypatch.setitem(BUNDLES, "rdb", replace(BUNDLES["rdb"], **own))
    server.files = {"54060602": zipped(RDB)}
    with pytest.raises(EcgtuneError, match="SHA-256"):
        fetch("rdb", [own["address"]], tmp_path / "rdb", first_wait_s=0)
    server.files = {"54060602": archive}
    fetch("rdb", [server.url, own["address"]], tmp_path / "rdb")
    assert (tmp_path / "rdb/RECORDS").read_text().split() == ["AFIB0010", "SR0003"]
    assert (tmp_path / "rdb/ann_txt/SR0003.ii.txt").exists()
    assert not list(tmp_path.rglob("SR0004*")) and not list(tmp_path.rglob("*.zip"))


@pytest.mark.parametrize("served", [CINC, with_sums(CINC), None])
def test_cinc_comes_with_its_labels(server, tmp_path, served):
    server.files = served
    write(CINC, tmp_path / "in")
    fetch("cinc2017", [server.url if served else str(tmp_path / "in")], tmp_path / "cinc2017")
    fetch("cinc2017", [str(tmp_path)], tmp_path / "again")
    found = contents(tmp_path / "again")
    assert sorted(found) == ["A00007.hea", "A00007.mat", "RECORDS", "REFERENCE-v3.csv"]
    assert found["RECORDS"] == b"A00007\n"
