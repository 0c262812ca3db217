"""`hanlex predict`."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.output import FORMATS, result_lines
from hanlex.data.reading.json_rows import parse_json
from hanlex.data.reading.source import STANDARD_INPUT
from hanlex.eval.tasks import task_named
from hanlex.model import DEFAULT_TOP_K, Model

_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')


def main(args: Sequence[str]) -> None:
    parser = command_parser("predict")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("file", nargs="?", help="one item a line, or annotated sentences (default: standard input)")
    parser.add_argument("--text", action="append", default=[], help="an item; may be repeated")
    parser.add_argument(
        "--top-k", type=int, help=f"candidates for each item (default: 1 as text, {DEFAULT_TOP_K} otherwise)"
    )
    parser.add_argument("--format", choices=FORMATS, default="text", help="(default: text)")
    options.add_item_reading(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)
    top_k = given.top_k if given.top_k is not None else 1 if given.format == "text" else DEFAULT_TOP_K

    model = options.load_model(given.model, given)
    task = task_named(model.task)
    texts = [
        parse_json(text, "--text", 1) if task.has_fields and _JSON_OBJECT.match(text) else text for text in given.text
    ]
    write_results(model, [texts], top_k, given.format)
    if given.file or not given.text:
        write_results(model, options.read_items(model, given.file or STANDARD_INPUT, given), top_k, given.format)


def write_results(model: Model, batches: Iterable[list[Any]], top_k: int, format_name: str) -> None:
    for items in batches:
        sys.stdout.writelines(line + "\n" for line in result_lines(model, items, top_k, format_name))
        sys.stdout.flush()
