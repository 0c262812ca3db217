"""A segmenter behind `hanlex serve` on loopback, and how soon a bundle gives its first answer.

python benchmarks/serve.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import asyncio
import json
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from urllib.request import urlopen

import numpy as np
from measure import data_set, run
from runs import Runs, Table, print_tables

import hanlex

_CLIENTS, _REQUESTS, _ROUNDS = 32, 10_000, 5
_HANLEX = [sys.executable, "-m", "hanlex"]


def load(fit: Runs) -> Table:
    """The clients share the machine with the server. Each sends a sentence, and waits for its answer."""
    yield ["requests", "requests/s", "p50 ms", "p99 ms", "errors", "unlike predict's", "server MB"]
    bundle = _export(fit("segment", data_set("zh-gsd") / "train.seg.txt.gz"))
    model = hanlex.load(bundle)
    texts = [sentence.text for sentence in model.read(data_set("zh-gsd") / "test.seg.txt.gz")]
    expected = [{"results": [result]} for result in model.predict(texts)]
    with subprocess.Popen([*_HANLEX, "serve", f"m={bundle}", "--port=0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            port = int(next(iter(server.stderr or ())).rpartition(":")[2])
            for done in range(1, _ROUNDS + 1):
                start = time.perf_counter()
                answers = asyncio.run(_ask(port, texts))
                rate = len(answers) / (time.perf_counter() - start)
                waits = np.percentile([1000 * seconds for *_, seconds in answers], [50, 99])
                errors = sum(not head.startswith(b"HTTP/1.1 200") for _, head, _, _ in answers)
                unlike = sum(json.loads(body) != expected[number] for number, _, body, _ in answers)
                yield [
                    f"{done * _REQUESTS:,}",
                    f"{rate:,.0f}",
                    *(f"{wait:.0f}" for wait in waits),
                    errors,
                    unlike,
                    _megabytes(port),
                ]
        finally:
            server.terminate()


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


async def _ask(port: int, texts: Sequence[str]) -> list[tuple[int, bytes, bytes, float]]:
    """On bare sockets, since an HTTP client library would take more of the machine than the server does."""
    bodies = [json.dumps({"inputs": [text]}).encode() for text in texts]
    opening = b"POST /v1/models/m/predict HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b"
    turns, answers = count(), []

    async def client() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while (turn := next(turns)) < _REQUESTS:
            number, start = turn % len(bodies), time.perf_counter()
            writer.write(opening % (len(bodies[number]), bodies[number]))
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
            answers.append((number, head, body, time.perf_counter() - start))
        writer.close()

    await asyncio.gather(*(client() for _ in range(_CLIENTS)))
    return answers


def _megabytes(port: int) -> str:
    """Only on Linux do the metrics tell."""
    with urlopen(f"http://127.0.0.1:{port}/metrics") as answer:
        found = re.findall(r"(?m)^process_resident_memory_bytes (\S+)", answer.read().decode())
    return f"{float(found[0]) / 2**20:.0f}" if found else ""


if __name__ == "__main__":
    print_tables(__doc__, load, first_answer)
