"""Training from the command line and printing tables, for the benchmarks that measure no time."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from io import StringIO
from itertools import count
from pathlib import Path
from typing import Any

from measure import percent, write_lines

import hanlex
from hanlex.cli import main as command_line
from hanlex.commands.printing import print_table

Table = Iterator[Sequence[object]]


class Runs:
    """Trains from the command line, each time into a new folder."""

    def __init__(self, folder: Path, split: str) -> None:
        self.folder, self.split, self._numbers = folder, split, count()

    def written(self, name: str, lines: Iterable[object]) -> Path:
        return write_lines(self.folder / name, lines)

    def __call__(self, config: str, source: Path | str, *flags: object, **settings: object) -> Path:
        options = [f"--model.{name}={value}" for name, value in settings.items()]
        return train(config, source, self.folder / str(next(self._numbers)), *flags, *options)


def train(config: str, source: Path | str, out: Path, *flags: object) -> Path:
    args = ["fit", f"--config={config}", f"--data.train={source}", f"--out={out}", *map(str, flags)]
    with redirect_stdout(StringIO()):
        if command_line([*args, "--trainer.enable_progress_bar=false"]):
            raise RuntimeError(f"hanlex {' '.join(args)} failed")
    return out


def scores(run: Path, test: Any, columns: str | None = None, **settings: Any) -> list[str]:
    return percent(*hanlex.load(run, **settings).evaluate(test, columns=columns)["metrics"].values())


def print_tables(description: str | None, *makers: Callable[[Runs], Table]) -> None:
    """Those that the command line names, or all."""
    tables = {maker.__name__.replace("_", "-"): maker for maker in makers}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="what to score (default: test)")
    given = parser.parse_args()
    for name in given.tables or tables:
        with tempfile.TemporaryDirectory() as folder:
            print_table(list(tables[name](Runs(Path(folder), given.split))))
        print(flush=True)
