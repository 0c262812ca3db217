"""Trains and scores methods on the CPU and on another device, and checks that the results agree.

python benchmarks/devices.py [METHOD ...] [--device cuda]    # HANLEX_DATA names the folder of data sets

The data are those of the scoreboard. It exits with 1 if a score differs by more than rounding or a new draw explains.
"""

import argparse
import tempfile
import time
from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from measure import percent
from runs import train
from scoreboard_inputs import located, read_rows, system_of

import hanlex
from hanlex.commands.printing import print_table
from hanlex.models.device_needs import trains_on_mps, works_in_tensors
from hanlex.models.registry import METHODS

_SAME_WEIGHTS = 0.002  # how far the score of one model may differ between devices
_SAME_TRAINING = 0.03  # and that of two trainings, whose dropout and order of sums differ
_HEADER = "method", "CPU score", "same model there", "trained there", "fit s", "speed-up", "evaluate s", "speed-up", ""


class Timed(NamedTuple):
    score: float
    seconds: float


def problems() -> dict[str, dict[str, Any]]:
    """A training and a test file for each method. One that the scoreboard lacks takes its task's recommended one's."""
    found: dict[str, dict[str, Any]] = {}
    by_task: dict[str, dict[str, Any]] = {}
    for row in read_rows():
        for column in ("ours", "recommended", "baseline"):
            if column in row and "test" in row:
                system = system_of(row, column) | {"test": row["test"], "queries": row.get("queries")}
                found.setdefault(system["config"], system)
                if column == "recommended":
                    by_task.setdefault(system["config"].partition("/")[0], system | {"fit": {}, "set": {}})
    chosen = {name: found.get(name) or by_task.get(name.partition("/")[0]) for name in METHODS}
    return {name: problem for name, problem in chosen.items() if problem}


def trained(name: str, problem: Mapping[str, Any], device: str, run: Path) -> float:
    flags = [f"--{flag}={located(value, run.parent)}" for flag, value in problem["fit"].items()]
    source, started = located(problem["train"], run.parent), time.perf_counter()
    train(name, source, run, "--overwrite", f"--trainer.accelerator={device}", *flags)
    return time.perf_counter() - started


def scored(problem: Mapping[str, Any], device: str, run: Path) -> Timed:
    model = hanlex.load(run, device, **problem["set"])
    queries = problem["queries"] and located(problem["queries"], run.parent)
    records = model.read(located(problem["test"], run.parent), queries=queries)
    started = time.perf_counter()
    return Timed(next(iter(model.score(records).metrics.values())), time.perf_counter() - started)


def compared(name: str, problem: Mapping[str, Any], device: str, folder: Path) -> list[str]:
    fit_here, fit_there = trained(name, problem, "cpu", folder / "a"), trained(name, problem, device, folder / "b")
    here, moved, there = (scored(problem, on, folder / run) for on, run in (("cpu", "a"), (device, "a"), (device, "b")))
    agrees = abs(moved.score - here.score) <= _SAME_WEIGHTS and abs(there.score - here.score) <= _SAME_TRAINING
    times = fit_here, fit_here / fit_there, here.seconds, here.seconds / there.seconds
    scores = percent(here.score, moved.score, there.score)
    return [name, *scores, *(f"{value:.1f}" for value in times), "" if agrees else "DIFFERS"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help="such as 'ner/*' (default: all that work in tensors)")
    parser.add_argument("--device", default="cuda", choices=["cuda", "mps", "cpu"], help="(default: cuda)")
    given = parser.parse_args()
    # So that the first method does not pay for imports and for starting the device.
    warm_up = [("red wine", "drink"), ("rye bread", "food")]
    hanlex.fit("classify", warm_up, trainer={"accelerator": given.device, "enable_progress_bar": False})
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, problem in problems().items():
            is_named = any(fnmatchcase(name, pattern) for pattern in given.methods)
            if (is_named if given.methods else works_in_tensors(name)) and (
                given.device != "mps" or trains_on_mps(name)
            ):
                rows.append(compared(name, problem, given.device, Path(folder)))
    print_table([_HEADER, *rows])
    raise SystemExit(any(row[-1] for row in rows))


if __name__ == "__main__":
    main()
