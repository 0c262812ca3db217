"""Against an imitation of the hub on loopback."""

import hashlib
import os
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest import mock

import pytest
from helpers import hanlex, refusal
from huggingface_hub import constants

from hanlex.commands.serve import _model_paths

COMMIT = "a" * 40
ADDRESS = "hf://someone/names"


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        repository, _, rest = self.path.removeprefix("/").partition("/resolve/")
        revision, _, name = rest.partition("/")
        content = self.server.files.get(name, b"")
        if repository != "someone/names":
            error = "GatedRepo" if repository == "someone/gated" else "RepoNotFound"
        elif revision not in ("main", "v1", COMMIT):
            error = "RevisionNotFound"
        else:
            error = None if content else "EntryNotFound"
        self.send_response(404 if error else 200)
        if error:
            self.send_header("X-Error-Code", error)
        else:
            self.send_header("X-Repo-Commit", COMMIT)
            self.send_header("ETag", f'"{hashlib.sha256(content).hexdigest()}"')
        self.send_header("Content-Length", "0" if error else str(len(content)))
        self.end_headers()
        return None if error else name

    def do_GET(self):
        if name := self.do_HEAD():
            self.server.sent.append(name)
            self.wfile.write(self.server.files[name])

    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def bundle(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hub") / "bundle"
    hanlex("export", run, "--out", folder)
    return folder


@pytest.fixture
def hub(bundle, tmp_path, monkeypatch):
    resolve = socket.getaddrinfo

    def loopback_only(host, *args, **options):
        assert host == "127.0.0.1"
        return resolve(host, *args, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {path.name: path.read_bytes() for path in bundle.iterdir()} | {"setup.py": b"raise SystemExit"}
        server.sent = []
        endpoint = f"http://127.0.0.1:{server.server_port}"
        # The library has read its environment already.
        settings = {
            "ENDPOINT": endpoint,
            "HUGGINGFACE_CO_URL_TEMPLATE": endpoint + "/{repo_id}/resolve/{revision}/{filename}",
            "HF_HUB_CACHE": str(tmp_path / "cache"),
            "HF_HUB_OFFLINE": False,
            "HF_HUB_DISABLE_IMPLICIT_TOKEN": True,
            "HF_HUB_DISABLE_TELEMETRY": True,
        }
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with mock.patch.multiple(constants, **settings), mock.patch.dict(os.environ, no_proxy="127.0.0.1"):
            yield server
        server.shutdown()


def test_only_the_bundle_is_downloaded_and_only_once(hub, monkeypatch):
    for address in (ADDRESS, f"{ADDRESS}@v1", f"{ADDRESS}@{COMMIT}"):
        assert hanlex("predict", address, "--text", "anna").out == "안나\n"
    assert sorted(hub.sent) == sorted(hub.files.keys() - {"README.md", "setup.py"})
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    assert hanlex("predict", ADDRESS, "--text", "anna").out == "안나\n"
    assert "not in the cache" in refusal("predict", "hf://someone/other", "--text", "anna")


def test_a_served_model_is_named_as_its_repository(hub):
    assert list(_model_paths([f"{ADDRESS}@v1", f"mine={ADDRESS}"])) == ["names", "mine"]


@pytest.mark.parametrize(
    ("address", "changes", "message"),
    [
        ("hf://names", {}, "hf://OWNER/REPO"),
        ("hf://someone/else", {}, "no such repository"),
        ("hf://someone/gated", {}, "restricted"),
        (f"{ADDRESS}@v2", {}, "no revision v2"),
        (ADDRESS, {"manifest.json": b""}, "has no manifest.json"),
        (ADDRESS, {"manifest.json": b"{}"}, f"{ADDRESS}: not a hanlex model"),
        (ADDRESS, {"weights.safetensors": b"other"}, "does not match its checksum"),
    ],
)
def test_what_cannot_be_had_is_explained(hub, address, changes, message):
    hub.files |= changes
    assert message in refusal("predict", address, "--text", "anna")
