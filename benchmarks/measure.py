"""Running a command and measuring it."""

import gzip
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

_THREAD_LIMITS = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")
# A process inherits its parent's peak memory, so a small one starts the command.
_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:])
print("", time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(code)
"""


class Measured(NamedTuple):
    output: str
    seconds: float
    peak_megabytes: float  # of the largest process, the command's children included


def run(
    command: Sequence[object], threads: int, environment: Mapping[str, str] | None = None, folder: Path | None = None
) -> Measured:
    words = list(map(str, command))
    done = subprocess.run(
        [sys.executable, "-S", "-c", _WATCHER, *words],
        capture_output=True,
        env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, str(threads)), **(environment or {})},
        cwd=folder,
    )
    if done.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr.decode(errors='replace')[-2000:]}")
    seconds, peak = map(float, done.stderr.split()[-2:])
    return Measured(done.stdout.decode(), seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def fastest(works: Mapping[str, Callable[[], object]], times: int = 9) -> dict[str, float]:
    """The seconds of each one's best run. They take turns, so that a slow moment of the machine hits all alike."""
    seconds = dict.fromkeys(works, float("inf"))
    for _ in range(times):
        for name, work in works.items():
            start = time.perf_counter()
            work()
            seconds[name] = min(seconds[name], time.perf_counter() - start)
    return seconds


def use_one_thread() -> None:
    """Start this script again if need be, since the libraries read their limits when they are imported."""
    if any(os.environ.get(name) != "1" for name in _THREAD_LIMITS):
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | dict.fromkeys(_THREAD_LIMITS, "1"))


def data_set(name: str) -> Path:
    folder = Path(os.environ.get("HANLEX_DATA") or "datasets", name).resolve()
    if not folder.is_dir():
        raise SystemExit(f"{folder}: no such data set. Set HANLEX_DATA to a folder that holds it.")
    return folder


def percent(*shares: float) -> list[str]:
    return [f"{100 * share:.1f}" for share in shares]


def write_lines(path: Path, lines: Iterable[object]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def json_lines(path: Path) -> list[Any]:
    content = path.read_bytes()
    return list(map(json.loads, (gzip.decompress(content) if path.suffix == ".gz" else content).splitlines()))
