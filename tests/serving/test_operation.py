"""Workers, reloading, and clients that stall. The server is a process on loopback."""

import os
import re
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import psutil
import pytest
from fastapi.testclient import TestClient
from helpers import hanlex_process_fault, serving

import hanlex
from hanlex.serving.app import create_app

pytestmark = pytest.mark.xdist_group("operation")

PREDICT = "/v1/models/m/predict"
HEAD = f"POST {PREDICT} HTTP/1.1\r\nContent-Length: 100\r\n\r\n".encode()


def export(label, folder):
    rows = [{"text": "good film", "label": label}, {"text": "bad play", "label": "other"}] * 2
    hanlex.fit("classify", rows).export(folder, overwrite=True)
    return folder


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    return export("old", tmp_path_factory.mktemp("operation") / "m")


def connect(url):
    return socket.create_connection(("127.0.0.1", httpx.URL(url).port), timeout=20)


def until_closed(client):
    try:
        return b"".join(iter(lambda: client.recv(2**16), b""))
    except ConnectionResetError:
        return b""


def label(client):
    return client.post(PREDICT, json={"inputs": ["good film"]}).raise_for_status().json()["results"][0]["output"]


def test_a_client_that_stalls_is_dropped_and_a_busy_one_is_not(bundle):
    with serving(bundle, "--timeout", 3) as (process, url), ExitStack() as stack:
        stalled = [stack.enter_context(connect(url)) for _ in range(4)]
        after_an_answer = b"GET /health HTTP/1.1\r\n\r\nGET /hea"
        for client, sent in zip(stalled, (b"", HEAD[:20], HEAD + b'{"inputs"', after_an_answer), strict=True):
            client.sendall(sent)
        with httpx.Client(base_url=url, timeout=60) as busy:
            streams = []
            for _ in range(8):
                streams.append(busy.get("/health").raise_for_status().extensions["network_stream"])
                time.sleep(0.5)
            assert len(set(streams)) == 1
        assert [until_closed(client)[:15] for client in stalled] == [b"", b"", b"", b"HTTP/1.1 200 OK"]
        process.terminate()
        assert (process.wait(20), process.stderr.read()) == (0, "")


def test_connections_are_capped_and_half_a_body_does_not_hold_up_sigterm(bundle):
    with serving(bundle, "--max-connections", 2, "--timeout", 600) as (process, url), ExitStack() as stack:
        for _ in range(2):
            (client := stack.enter_context(connect(url))).sendall(HEAD[:-2] + b"Expect: 100-continue\r\n\r\n")
            assert b"100 Continue" in client.recv(100)
        answer = httpx.get(f"{url}/health", timeout=60)
        assert (answer.status_code, answer.headers["retry-after"]) == (503, "1")
        process.terminate()
        assert process.wait(30) == 0  # where the server gives up on the requests in flight only after 60


def test_workers_reload_without_a_failure_replace_a_dead_one_and_add_up_their_metrics(tmp_path):
    bundle = export("old", tmp_path / "m")
    fresh = httpx.Limits(max_keepalive_connections=0)
    with (
        serving(bundle, "--workers", 2) as (process, url),
        httpx.Client(base_url=url, limits=fresh, timeout=60) as client,
    ):
        workers = [child for child in psutil.Process(process.pid).children() if "spawn_main" in str(child.cmdline())]
        labels, is_reloaded = [], threading.Event()

        def ask():
            while not is_reloaded.wait(0.005):
                labels.append(label(client))

        for stopped in workers:  # so that each answers some
            stopped.suspend()
            labels += [label(client) for _ in range(3)]
            stopped.resume()
        assert labels == ["old"] * 6
        export("new", bundle)
        with ThreadPoolExecutor(1) as pool:
            asking = pool.submit(ask)
            process.send_signal(signal.SIGHUP)
            messages = [process.stderr.readline() for _ in workers]
            is_reloaded.set()
            asking.result()
        assert messages == ["Reloaded m.\n"] * 2

        workers[0].kill()
        assert "Starting another" in process.stderr.readline()
        workers[1].suspend()
        labels.append(label(client))  # only the new worker can answer
        workers[1].resume()
        assert labels[-1] == "new"
        counted = re.search(r'hanlex_requests_total\{model="m",status="200"\} (\S+)', client.get("/metrics").text)
        assert float(counted[1]) == len(labels)

        children = psutil.Process(process.pid).children()
        process.terminate()
        assert process.wait(30) == 0
        assert all(child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, 3)[1])


def test_a_model_that_cannot_be_reloaded_goes_on_answering(tmp_path):
    with (
        serving(bundle := export("old", tmp_path / "m")) as (process, url),
        httpx.Client(base_url=url, timeout=60) as client,
    ):
        os.truncate(bundle / "weights.safetensors", 10)
        process.send_signal(signal.SIGHUP)
        assert "m is not reloaded" in process.stderr.readline()
        assert label(client) == "old"


def test_workers_that_cannot_load_a_model_end_the_command(tmp_path):
    assert "no such model" in hanlex_process_fault("serve", tmp_path / "none", "--workers", 2, "--port", 0)


def test_a_model_that_is_busy_holds_up_no_other_and_not_health(bundle):
    class Busy:
        task, has_started, may_end = "classify", threading.Event(), False

        def predict(self, items, top_k):
            self.has_started.set()
            while not self.may_end:  # in Python, so that it holds the interpreter's lock
                pass
            return []

    with TestClient(create_app({"slow": (busy := Busy()), "m": hanlex.load(bundle)})) as client:
        with ThreadPoolExecutor(1) as pool:
            slow = pool.submit(client.post, "/v1/models/slow/predict", json={"inputs": ["a"]})
            try:
                assert busy.has_started.wait(30)
                assert (label(client), client.get("/health").status_code, slow.done()) == ("old", 200, False)
            finally:
                busy.may_end = True
        assert slow.result().status_code == 200
