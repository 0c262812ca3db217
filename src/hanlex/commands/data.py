"""`hanlex data check`, `get` and `transform`."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.data.formats.brackets import Notation, parse_brackets
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.public.catalogue import CATALOGUE
from hanlex.data.public.download import UPSTREAM, get_data_set
from hanlex.data.records.constituency_treebanks import files_of_lines
from hanlex.data.records.tree_transforms import STEPS, transformed
from hanlex.data.resources.locations import data_folder
from hanlex.eval.tasks import task_named
from hanlex.models.syntax.syntax_rules import PACKAGED, read_syntax_rules

logger = logging.getLogger(__name__)


def main(args: Sequence[str]) -> None:
    parser = command_parser("data")
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    check = actions.add_parser("check", help="Read a file as training would, and say what it holds.")
    check.add_argument("file")
    check.add_argument("--task", required=True)
    options.add_json(check)
    options.add_reading(check)
    check.set_defaults(action=_check)

    get = actions.add_parser("get", help="Download a public data set and prepare its splits.")
    get.add_argument("name", nargs="?", choices=list(CATALOGUE), help="(default: list the sets and their tasks)")
    get.add_argument(
        "--out",
        default=data_folder(),
        help="the folder of data sets (default: $HANLEX_DATA, else ./datasets)",
    )
    get.add_argument("--mirror", default=UPSTREAM, help=f"a server with the same paths as {UPSTREAM}")
    get.add_argument("--overwrite", action="store_true", help="replace the copy that is there")
    get.set_defaults(action=_get)

    transform = actions.add_parser("transform", help="Print Korean trees with entities, not spaced words, as phrases.")
    transform.add_argument("file", help="Sejong or Penn brackets")
    transform.add_argument(
        "--steps", type=int, choices=range(STEPS + 1), default=STEPS, help=f"the first so many (default: {STEPS})"
    )
    transform.add_argument("--format", choices=get_args(Notation), help="(default: as the file)")
    transform.add_argument("--rules", default=PACKAGED, help="the file of entity patterns")
    options.add_encoding(transform)
    transform.set_defaults(action=_transform)

    given = parser.parse_args(args)
    given.action(given)


def _check(given: argparse.Namespace) -> None:
    task = task_named(given.task)
    records = (task.read_training or task.read)(given.file, ReadOptions(given.encoding, given.columns))
    summary = {"task": given.task, "items": len(records), **task.describe(records)}
    if given.json:
        print_json(summary)
    else:
        print_table([(name.replace("_", " "), value) for name, value in summary.items()])


def _transform(given: argparse.Namespace) -> None:
    entities = read_syntax_rules(given.rules).entities
    for name, lines in files_of_lines(given.file, ReadOptions(given.encoding)):
        for parsed in parse_brackets(lines, name):
            print(*parsed._replace(tree=transformed(parsed.tree, given.steps, entities)).lines(given.format), sep="\n")


def _get(given: argparse.Namespace) -> None:
    if not given.name:
        print_table([(name, ", ".join(data_set.tasks) or "a resource") for name, data_set in CATALOGUE.items()])
        return
    folder, data_set = Path(given.out) / given.name, CATALOGUE[given.name]
    lines = get_data_set(data_set, folder, given.mirror, given.overwrite)
    print_table([(folder / name, f"{count:,} lines") for name, count in lines.items()])
    logger.info("%s", data_set.credit)
