"""`hanlex serve` on loopback, beside a bare FastAPI route and under faults; and how soon a bundle first answers.

python benchmarks/serve.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import asyncio
import json
import random
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
from measure import data_set, run
from runs import Runs, Table, print_tables

import hanlex

_CLIENTS, _REQUESTS, _ROUNDS = 32, 10_000, 3
_SOAK_REQUESTS, _SOAK_ROUNDS = 20_000, 10
_RELOAD_ROUND, _KILL_ROUND = 3, 6
_HANLEX = [sys.executable, "-m", "hanlex"]
_ECHO = """
import socket, sys, fastapi, uvicorn
app = fastapi.FastAPI()

@app.post("/v1/models/{name}/predict")
async def echo(name: str, body: dict):
    return body

listener = socket.create_server(("127.0.0.1", 0))
listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
print("On port:", listener.getsockname()[1], file=sys.stderr, flush=True)
uvicorn.Server(uvicorn.Config(app, log_level="warning", access_log=False)).run([listener])
"""


class Case(NamedTuple):
    model: str
    text: str
    expected: Any


class Answer(NamedTuple):
    case: Case
    body: bytes | None  # None for a failure
    seconds: float


def load(fit: Runs) -> Table:
    """The clients share the machine with the server. Each sends a sentence, and waits for its answer."""
    bundle, cases = _segmenter(fit)
    yield ["server", "requests/s", "p50 ms", "p99 ms", "failed", "CPU µs a request", "ratio"]
    with (
        _server([sys.executable, "-c", _ECHO]) as echo,
        _server([*_HANLEX, "serve", "--port=0", f"m={bundle}"]) as ours,
    ):
        rounds = [[_timed(*server, cases) for server in (echo, ours)] for _ in range(_ROUNDS)]
    best = [min(of_server, key=lambda figures: figures[-1]) for of_server in zip(*rounds, strict=True)]
    for name, figures in zip(("FastAPI, echoing", "hanlex"), best, strict=True):
        yield [name, *(f"{figure:,.0f}" for figure in figures), f"{figures[-1] / best[0][-1]:.2f}x"]


def soak(fit: Runs) -> Table:
    """Two workers and three models. They are reloaded during one round, and a worker is killed during another."""
    bundle, cases = _segmenter(fit)
    reviews, abstracts = data_set("zh-hotel-reviews"), data_set("ir-cisi")
    bundles = {"m": bundle, "reviews": _export(fit("classify", reviews / "train.tsv.gz"))}
    bundles["search"] = fit("search", abstracts)
    for name, test in (("reviews", reviews / "test.tsv.gz"), ("search", abstracts / "qrels" / "test.tsv.gz")):
        cases += _cases(name, bundles[name], test, len(cases))
    random.Random(0).shuffle(cases)
    yield ["requests", "event", "wrong", "failed", "the workers' MB"]
    command = [*_HANLEX, "serve", "--port=0", "--workers=2", *(f"{name}={path}" for name, path in bundles.items())]
    with _server(command) as (server, port):
        for number in range(1, _SOAK_ROUNDS + 1):
            events: list[str] = []
            disturb = {_RELOAD_ROUND: _reload, _KILL_ROUND: _kill}.get(number)
            answers = asyncio.run(_ask(port, cases, _SOAK_REQUESTS, disturb and partial(disturb, server, events)))
            given = [answer for answer in answers if answer.body is not None]
            wrong = sum(
                not _agrees(json.loads(answer.body or "")["results"], [answer.case.expected]) for answer in given
            )
            memory = sum(worker.memory_info().rss for worker in _workers(server)) / 2**20
            yield [f"{number * _SOAK_REQUESTS:,}", "".join(events), wrong, len(answers) - len(given), f"{memory:.0f}"]


def _workers(server: psutil.Process) -> list[psutil.Process]:
    return [child for child in server.children() if "spawn_main" in " ".join(child.cmdline())]


def _reload(server: psutil.Process, events: list[str]) -> None:
    server.send_signal(signal.SIGHUP)
    events.append("reloaded")


def _kill(server: psutil.Process, events: list[str]) -> None:
    """The busier worker."""
    held = {worker: sum(bool(own.raddr) for own in worker.net_connections()) for worker in _workers(server)}
    (worker := max(held, key=held.__getitem__)).kill()
    events.append(f"killed a worker with {held[worker]} connections")


def _agrees(found: Any, expected: Any) -> bool:
    """A score's last digits depend on the batch."""
    if isinstance(expected, dict):
        return found.keys() == expected.keys() and all(_agrees(found[key], expected[key]) for key in expected)
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(_agrees, found, expected))
    return bool(abs(found - expected) < 1e-4 if isinstance(expected, float) else found == expected)


def _segmenter(fit: Runs) -> tuple[Path, list[Case]]:
    bundle = _export(fit("segment", data_set("zh-gsd") / "train.seg.txt.gz"))
    return bundle, _cases("m", bundle, data_set("zh-gsd") / "test.seg.txt.gz", 500)


def _cases(name: str, path: Path, test: Path, most: int) -> list[Case]:
    model = hanlex.load(path)
    texts = [record.text for record in model.read(test)][:most]
    return [Case(name, text, result) for text, result in zip(texts, model.predict(texts), strict=True)]


@contextmanager
def _server(command: Sequence[str]) -> Iterator[tuple[psutil.Process, int]]:
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield psutil.Process(server.pid), int(next(iter(server.stderr or ())).rpartition(":")[2])
        finally:
            server.terminate()


def _timed(server: psutil.Process, port: int, cases: Sequence[Case]) -> list[float]:
    start, spent = time.perf_counter(), sum(server.cpu_times()[:2])
    answers = asyncio.run(_ask(port, cases, _REQUESTS))
    rate, spent = len(answers) / (time.perf_counter() - start), sum(server.cpu_times()[:2]) - spent
    waits = np.percentile([1000 * answer.seconds for answer in answers], [50, 99])
    return [rate, *waits, sum(answer.body is None for answer in answers), 1e6 * spent / len(answers)]


def first_answer(fit: Runs) -> Table:
    """The whole of `hanlex predict`, for onnx in the fastest of five runs. Networks train for one epoch."""
    yield ["model", "onnx s", "torch s"]
    for name, train, text in (
        ("segment/crf", "zh-gsd/train.seg.txt.gz", "北京的天气很好"),
        ("tag/crf", "zh-gsd/train.conllu.gz", "北京的天气很好"),
        ("ner/neural", "zh-ner-gsdsimp/train.conll.gz", "北京的天气很好"),
        ("classify/linear", "zh-hotel-reviews/train.tsv.gz", "房间很干净"),
        ("classify/neural", "zh-pchome-webdes/train.tsv.gz", "網頁設計"),
        ("transliterate/neural", "translit-en-ko/train.tsv.gz", "Schwarzenegger"),
    ):
        folder, file = train.split("/")
        bundle = _export(fit(name, data_set(folder) / file, "--trainer.max_epochs=1"))
        commands = ([*_HANLEX, "predict", bundle, f"--text={text}", f"--runtime={one}"] for one in ("onnx", "torch"))
        yield [
            name,
            *(
                f"{min(run(command, 1).seconds for _ in range(times)):.2f}"
                for command, times in zip(commands, (5, 1), strict=True)
            ),
        ]


def _export(folder: Path) -> Path:
    hanlex.load(folder).export(folder / "bundle", onnx=True)
    return folder / "bundle"


async def _ask(
    port: int, cases: Sequence[Case], requests: int, halfway: Callable[[], None] | None = None
) -> list[Answer]:
    """On bare sockets, since an HTTP client library would take more of the machine than the server does."""
    opening = b"POST /v1/models/%b/predict HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n"
    bodies = [json.dumps({"inputs": [case.text]}).encode() for case in cases]
    messages = [opening % (case.model.encode(), len(body)) + body for case, body in zip(cases, bodies, strict=True)]
    turns, answers = count(), []

    async def client() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while (turn := next(turns)) < requests:
            if halfway and turn == requests // 2:
                halfway()
            number, start, body = turn % len(cases), time.perf_counter(), None
            try:
                writer.write(messages[number])
                head = await reader.readuntil(b"\r\n\r\n")
                content = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
                body = content if head.startswith(b"HTTP/1.1 200") else None
            except (ConnectionError, asyncio.IncompleteReadError):
                writer.close()
                reader, writer = await asyncio.open_connection("127.0.0.1", port)
            answers.append(Answer(cases[number], body, time.perf_counter() - start))
        writer.close()

    await asyncio.gather(*(client() for _ in range(_CLIENTS)))
    return answers


if __name__ == "__main__":
    print_tables(__doc__, load, soak, first_answer)
