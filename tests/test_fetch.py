import hashlib
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from ecgtune.datasets.fetch import fetch
from ecgtune.errors import EcgtuneError

FILES = {
    "RECORDS": b"a\n",
    "a.hea": b"a 1 250\n",
    "a.dat": bytes(range(256)) * 400,
    "a.q1c": b"\0\0",
}
FILES["SHA256SUMS.txt"] = "".join(
    f"{hashlib.sha256(data).hexdigest()} {name}\n" for name, data in FILES.items()
).encode()
PAGE = b"<html><h1>Forbidden</h1></html>"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name, start = (
            self.path.removeprefix("/qtdb/1.0.0/"),
            int(self.headers.get("Range", "=0-").split("=")[1][:-1]),
        )
        fault = self.server.faults.get(name, [None])
        fault = fault.pop(0) if len(fault) > 1 else fault[0]
        self.server.requests.append((name, start))
        status, body = (
            (206, FILES[name][start:]) if start and fault != "no ranges" else (200, FILES[name])
        )
        status, body = {
            403: (403, PAGE),
            503: (503, PAGE),
            "page": (200, PAGE),
            "corrupt": (status, body[::-1]),
        }.get(fault, (status, body))
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:40_000] if fault == "truncate" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.faults, server.requests, server.url = (
            {},
            [],
            f"http://127.0.0.1:{server.server_port}",
        )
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
    assert server.requests.count(("a.dat", 0)) == 1


def test_sources_are_tried_in_order(server, tmp_path):
    damaged, zipped = tmp_path / "damaged" / "qtdb", tmp_path / "zips"
    damaged.mkdir(parents=True)
    zipped.mkdir()
    with zipfile.ZipFile(zipped / "qt-database-1.0.0.zip", "w") as archive:
        for name, data in FILES.items():
            archive.writestr(f"qt-database-1.0.0/{name}", data)
            (damaged / name).write_bytes(b"?" if name == "a.dat" else data)
    assert fetched([tmp_path / "nowhere", damaged.parent, zipped, server.url], tmp_path)
    assert server.requests == []


def test_without_a_source_it_says_what_to_do(tmp_path):
    with pytest.raises(EcgtuneError, match=r"Download qt-database-1\.0\.0\.zip .* `sources`"):
        fetched([tmp_path], tmp_path)
