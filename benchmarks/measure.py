"""Running a command and measuring it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

_THREAD_LIMITS = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")


class Measured(NamedTuple):
    output: str
    seconds: float
    peak_megabytes: float  # of the largest process, the command's children included


def run(
    command: Sequence[object], threads: int, environment: Mapping[str, str] | None = None, folder: Path | None = None
) -> Measured:
    limits = dict.fromkeys(_THREAD_LIMITS, str(threads))
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=errors,
            env={**os.environ, **limits, **(environment or {})},
            cwd=folder,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode(errors='replace')[-2000:]}")
        kilobytes = usage.ru_maxrss / 1024 if sys.platform == "darwin" else usage.ru_maxrss
        return Measured(output.read().decode(), seconds, kilobytes / 1024)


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
