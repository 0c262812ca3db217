"""`hanlex list`."""

from collections.abc import Sequence

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.models.registry import METHODS, RECOMMENDED


def main(args: Sequence[str]) -> None:
    parser = command_parser("list")
    options.add_json(parser)
    names = [name.split("/") for name in METHODS]
    rows = [{"task": task, "method": method, "default": RECOMMENDED[task] == method} for task, method in names]
    if parser.parse_args(args).json:
        print_json(rows)
    else:
        cells = [(row["task"], row["method"], "yes" if row["default"] else "") for row in rows]
        print_table([("task", "method", "default"), *cells])
