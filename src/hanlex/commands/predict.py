"""`hanlex predict`."""

import re
import sys
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.output import FORMATS, result_lines
from hanlex.data.formats.json_rows import parse_json
from hanlex.data.formats.source import STANDARD_INPUT
from hanlex.eval.tasks import task_named
from hanlex.model import DEFAULT_TOP_K, Model

_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')


def main(args: Sequence[str]) -> None:
    parser = command_parser("predict")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("file", nargs="?", help="one item a line, or annotated sentences (default: standard input)")
    parser.add_argument("--text", action="append", default=[], help="an item; may be repeated")
    parser.add_argument(
        "--top-k",
        type=int,
        help=f"candidates for each item (default: {DEFAULT_TOP_K}; as text 1, except in search; in a TREC run 1,000)",
    )
    parser.add_argument("--format", choices=FORMATS, default="text", help="(default: text)")
    options.add_item_reading(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)

    model = options.load_model(given.model, given)
    task = task_named(model.task)
    usual = {"text": task.shown, "trec": task.top_k}.get(given.format, max(task.shown, DEFAULT_TOP_K))
    top_k = usual if given.top_k is None else given.top_k
    texts = [
        parse_json(text, "--text", 1) if task.has_fields and _JSON_OBJECT.match(text) else text for text in given.text
    ]
    files = options.read_items(model, given.file or STANDARD_INPUT, given) if given.file or not given.text else ()
    batches: Iterable[list[Any]] = chain([texts], files)
    write_results(
        model, [list(chain.from_iterable(batches))] if task.shape == "table" else batches, top_k, given.format
    )


def write_results(model: Model, batches: Iterable[list[Any]], top_k: int, format_name: str) -> None:
    done = 0
    for items in batches:
        sys.stdout.writelines(line + "\n" for line in result_lines(model, items, top_k, format_name, done))
        sys.stdout.flush()
        done += len(items)
