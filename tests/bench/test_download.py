"""`make data`, against a server of our own."""

import gzip
import hashlib
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bench.published import DATA, data, download
from tests.oracle import needs_data

FIRST = b"the first file\r\n"
SECOND = b"the second file\n" * 100


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/")
        self.server.asked.append(name)
        if name not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:10] if name in self.server.cut_short else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {"a.txt": FIRST, "b.txt": SECOND}
        server.cut_short = set()
        server.asked = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def out(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def make_data(server, out, tmp_path, monkeypatch):
    """Takes (file, content, name on the server) for each source, and gives the exit code."""

    def run(*sources):
        usual = ("chao/a.txt", FIRST, "a.txt"), ("chao/b.txt", SECOND, "b.txt")
        lines = ["file,sha256,url"]
        for file, content, name in sources or usual:
            checksum = hashlib.sha256(content).hexdigest()
            lines.append(f"{file},{checksum},http://127.0.0.1:{server.server_port}/{name}")
        table = tmp_path / "sources.csv"
        table.write_text("\n".join(lines))
        monkeypatch.setattr(sys, "argv", ["download", "--sources", str(table)])
        return download.main()

    monkeypatch.setattr(data, "DATA", out)
    return run


def test_a_set_arrives_with_its_answers_and_is_fetched_once(make_data, server, out):
    assert data.missing_sets("chao", "paper") == ["chao", "paper"]
    assert make_data() == 0
    assert (out / "chao" / "a.txt").read_bytes() == FIRST
    assert data.missing_sets("chao", "paper") == []
    assert data.published("chao")[0] == {"file": "p4.2.c.txt", "optimum": "452"}
    assert make_data() == 0
    assert server.asked == ["a.txt", "b.txt"]


def test_a_file_is_packed_or_unpacked_as_its_name_says(make_data, server, out):
    server.files["a.gz"] = gzip.compress(FIRST)
    sources = ("chao/a.mps", FIRST, "a.gz"), ("chao/b.lp.gz", SECOND, "b.txt")
    assert make_data(*sources) == 0
    assert (out / "chao" / "a.mps").read_bytes() == FIRST
    assert gzip.decompress((out / "chao" / "b.lp.gz").read_bytes()) == SECOND
    assert make_data(*sources) == 0
    assert len(server.asked) == 2


@pytest.mark.parametrize(
    ("name", "served", "cause"),
    [
        ("x.txt", b"something else", "its SHA-256 is"),
        ("x.txt", None, "404"),
        ("x.gz", gzip.compress(SECOND)[:20], "cannot be unpacked"),
        ("x.gz", gzip.compress(bytes(17 << 20), 1), "larger than the limit of 16 MB"),
    ],
    ids=["wrong checksum", "missing", "damaged", "too large"],
)
def test_a_bad_file_holds_back_its_set_alone(make_data, server, out, capsys, name, served, cause):
    if served:
        server.files[name] = served
    good = ("chao/a.txt", FIRST, "a.txt"), ("oplib/b.txt", SECOND, "b.txt")
    assert make_data(("chao/bad.txt", SECOND, name), *good) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith(f"chao/bad.txt: http://127.0.0.1:{server.server_port}/{name}: ")
    assert cause in message
    assert data.missing_sets("chao", "oplib") == ["chao"]
    assert not list(out.rglob("bad.txt"))


def test_an_interrupted_download_resumes(make_data, server, out, capsys):
    server.cut_short.add("b.txt")
    assert make_data() == 1
    assert "closed 1590 bytes early" in capsys.readouterr().err
    assert data.missing_sets("chao") == ["chao"]
    server.cut_short.clear()
    assert make_data() == 0
    assert server.asked == ["a.txt", "b.txt", "b.txt"]
    assert (out / "chao" / "a.txt").read_bytes() == FIRST
    assert (out / "chao" / "b.txt").read_bytes() == SECOND


def test_a_file_that_was_changed_here_is_fetched_again(make_data, out):
    make_data()
    (out / "chao" / "a.txt").write_text("changed")
    assert make_data() == 0
    assert (out / "chao" / "a.txt").read_bytes() == FIRST


def test_the_shared_folder_serves_where_it_is_present(make_data, server, out, monkeypatch):
    monkeypatch.delenv("ICFTOSP_DATA", raising=False)
    monkeypatch.setattr(data, "SHARED", out)
    assert data.find_data() == data.DOWNLOADED
    out.mkdir()
    assert data.find_data() == out
    assert make_data() == 0
    assert server.asked == []


def test_every_set_has_both_sources_and_answers():
    included = {folder.name for folder in data.INCLUDED.iterdir()}
    assert download.sources_by_set(download.SOURCES).keys() == included - {"paper"}


@needs_data
def test_the_checksums_and_answers_are_those_of_the_data_at_hand():
    for sources in download.sources_by_set(download.SOURCES).values():
        for source in sources:
            content = (DATA / source.file).read_bytes()
            if source.file.endswith(".gz"):
                content = gzip.decompress(content)
            assert source.matches(content), source.file
    for path in data.INCLUDED.glob("*/*"):
        assert path.read_bytes() == (DATA / path.relative_to(data.INCLUDED)).read_bytes(), path
