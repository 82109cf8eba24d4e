"""--download, against a server on loopback."""

import gzip
import threading
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from clustscore.suite import download
from tests.helpers import command, refusal

RESULT = "results/mine/toy/a.result2.gz"
FILES = {
    "suite/toy/a.data.gz": gzip.compress(b"0 0\n0 1\n5 5\n5 6\n"),
    "suite/toy/a.labels0.gz": gzip.compress(b"1\n1\n2\n2\n"),
    RESULT: gzip.compress(b"mine\n2\n2\n2\n1\n"),
}
CALL = "benchmark", "--download", "--index", "nca"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.lstrip("/")
        self.server.requested.append(name)
        content = FILES[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(self.server.spoil(content) if name == RESULT else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requested, server.spoil = [], bytes
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        base = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(download, "SOURCES", {p: f"{base}/{p}/" for p in ("suite", "results")})
        digests = {name: sha256(content).hexdigest() for name, content in FILES.items()}
        monkeypatch.setattr(download, "checksums", lambda: digests)
        monkeypatch.setenv("CLUSTSCORE_CACHE", str(tmp_path))
        monkeypatch.setattr("pooch.core.time.sleep", lambda _: None)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def test_the_data_are_fetched_once_scored_and_credited(server):
    first, second = command(*CALL).stdout, command(*CALL).stdout
    assert first == second
    assert "0.500" in first
    assert "research only" in " ".join(first.split())
    assert sorted(server.requested) == sorted(FILES)


@pytest.mark.parametrize("spoil", [lambda c: c[:9], lambda c: c[::-1]], ids=["cut off", "corrupt"])
def test_a_spoilt_file_is_not_kept_and_a_second_try_mends_it(server, tmp_path, spoil):
    server.spoil = spoil
    assert RESULT in refusal(*CALL)
    assert not list((tmp_path / RESULT).parent.iterdir())
    server.spoil = bytes
    assert command(*CALL).exit_code == 0


def test_offline_the_message_says_what_to_get_and_how_to_pass_it(server):
    server.shutdown(), server.server_close()
    message = refusal(*CALL)
    assert all(part in message for part in ("clustering-data-v1", "v1.1.0", "--suite", "--results"))


def test_the_checksums_are_those_of_the_papers_data(paper_data):
    files = [path for part in ("suite", "results") for path in (paper_data / part).rglob("*.*")]
    found = {
        f.relative_to(paper_data).as_posix(): sha256(f.read_bytes()).hexdigest() for f in files
    }
    assert download.checksums() == found


def test_a_failed_request_is_tried_again(server):
    spoilt = [b"", b"?"]
    server.spoil = lambda content: spoilt.pop().ljust(len(content)) if spoilt else content
    assert command(*CALL).exit_code == 0
    assert server.requested.count(RESULT) == 3
