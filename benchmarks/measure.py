"""Running a command and measuring it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class Measured(NamedTuple):
    output: str
    seconds: float
    peak_megabytes: float  # of the largest process, the command's children included


def run(
    command: Sequence[object], threads: int, environment: Mapping[str, str] | None = None, folder: Path | None = None
) -> Measured:
    limits = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), str(threads))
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


def data_set(name: str) -> Path:
    folder = Path(os.environ.get("HANLEX_DATA") or "datasets", name).resolve()
    if not folder.is_dir():
        raise SystemExit(f"{folder}: no such data set. Set HANLEX_DATA to a folder that holds it.")
    return folder


def percent(*shares: float) -> list[str]:
    return [f"{100 * share:.1f}" for share in shares]
