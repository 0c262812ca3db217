"""`hanlex list`."""

from collections.abc import Sequence
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.models.device_needs import works_in_tensors
from hanlex.models.registry import METHODS, RECOMMENDED


def main(args: Sequence[str]) -> None:
    parser = command_parser("list")
    options.add_json(parser)
    rows = [_row(name) for name in METHODS]
    if parser.parse_args(args).json:
        print_json(rows)
    else:
        cells = [(row["task"], row["method"], "yes" * row["default"], "yes" * row["tensors"]) for row in rows]
        print_table([("task", "method", "default", "uses a GPU"), *cells])


def _row(name: str) -> dict[str, Any]:
    task, _, method = name.partition("/")
    return {"task": task, "method": method, "default": RECOMMENDED[task] == method, "tensors": works_in_tensors(name)}
