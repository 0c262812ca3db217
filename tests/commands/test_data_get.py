import gzip
import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from helpers import example, hanlex, refusal

from hanlex.data.catalogue import CATALOGUE, prepare_loanwords

NAME = "translit-en-ko"
ROWS = example("transliterate", "train").read_text(encoding="utf-8").splitlines()[1:]
UPSTREAM = "\n".join(["# a comment", *ROWS, "Anna\t안나", "BBC\t비비시", "x-ray\t엑스레이"]).encode()


def rows_of(path):
    return [tuple(line.split("\t")) for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A loopback server, and a catalogue whose checksum is that of its file."""
    entry = replace(CATALOGUE[NAME], size=len(UPSTREAM), sha256=hashlib.sha256(UPSTREAM).hexdigest())
    monkeypatch.setitem(CATALOGUE, NAME, entry)
    monkeypatch.setenv("HANLEX_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            pinned = self.path == f"/muik/transliteration/{entry.commit}/data/source/korean-go.txt"
            self.send_response(self.server.status if pinned else 404)
            self.send_header("Content-Length", str(len(UPSTREAM)))
            self.end_headers()
            self.wfile.write(self.server.body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.status, server.body = 200, UPSTREAM
        server.command = "data", "get", NAME, "--mirror", f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_list_is_split_by_word(server, tmp_path):
    hanlex(*server.command)
    parts = {path.name.split(".")[0]: rows_of(path)[1:] for path in (tmp_path / NAME).glob("*.tsv.gz")}
    words = [tuple(row.split("\t")) for row in ROWS if " " not in row]
    assert sorted(parts["train"] + parts["dev"] + parts["test"]) == sorted(words)
    for name, remainder in (("test", 0), ("dev", 1)):
        assert {int(hashlib.sha1(f"13:{word}".encode()).hexdigest(), 16) % 10 for word, _ in parts[name]} == {remainder}
    assert parts["acronyms"] == [("BBC", "비비시")]
    assert "--overwrite" in refusal(*server.command)


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [(200, UPSTREAM[:99], "ended after 99"), (200, UPSTREAM[::-1], "checksum"), (500, b"", "500")],
    ids=["cut short", "altered", "server error"],
)
def test_a_broken_download_writes_nothing(server, tmp_path, status, body, message):
    server.status, server.body = status, body
    assert message in refusal(*server.command)
    assert not any(tmp_path.iterdir())


def test_the_reference_splits_come_out_of_their_own_rows(data_sets):
    expected = {path.name.split(".")[0]: rows_of(path) for path in data_sets(NAME).glob("*.tsv.gz")}
    assert prepare_loanwords("\n".join("\t".join(row) for rows in expected.values() for row in rows[1:])) == expected
