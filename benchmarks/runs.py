"""Training from the command line and printing tables, for the benchmarks that measure no time."""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from io import StringIO
from itertools import count
from pathlib import Path
from typing import Any

from measure import percent

import hanlex
from hanlex.cli import main as command_line
from hanlex.commands.printing import print_table

Table = Iterator[Sequence[object]]


class Runs:
    """Trains from the command line, each time into a new folder."""

    def __init__(self, folder: Path, split: str) -> None:
        self.folder, self.split, self._numbers = folder, split, count()

    def written(self, name: str, lines: Iterable[object]) -> Path:
        (self.folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return self.folder / name

    def __call__(self, config: str, train: Path | str, *flags: object, **settings: object) -> Path:
        out = self.folder / str(next(self._numbers))
        options = [f"--model.{name}={value}" for name, value in settings.items()]
        args = ["fit", f"--config={config}", f"--data.train={train}", f"--out={out}", *map(str, flags), *options]
        with redirect_stdout(StringIO()):
            if command_line([*args, "--trainer.enable_progress_bar=false"]):
                raise SystemExit(f"hanlex {' '.join(args)} failed")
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
