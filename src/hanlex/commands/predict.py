"""`hanlex predict`."""

import math
import re
import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.output import FORMATS, result_lines
from hanlex.commands.workers import Predictor, predictor
from hanlex.core.errors import HanlexError
from hanlex.data.formats.json_rows import parse_json
from hanlex.data.formats.source import STANDARD_INPUT
from hanlex.eval.tasks import task_named
from hanlex.model import DEFAULT_TOP_K, Model

_MOST_WORKERS = 256
_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')


def main(args: Sequence[str]) -> None:
    parser = command_parser("predict")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument(
        "file", nargs="?", help="one item a line, a table, or annotated sentences (default: standard input)"
    )
    parser.add_argument("--text", action="append", default=[], help="an item; may be repeated")
    parser.add_argument(
        "--top-k",
        type=int,
        help=f"candidates for each item (default: {DEFAULT_TOP_K}; as text 1, except in search; in a TREC run 1,000)",
    )
    parser.add_argument("--format", choices=FORMATS, help="(default: text)")
    parser.add_argument("--out", type=Path, help="write the same table here, with output, score and review added")
    parser.add_argument("--overwrite", action="store_true", help="replace the file at --out")
    parser.add_argument(
        "--review-below",
        type=_threshold,
        metavar="SCORE",
        help="with --out: mark the rows that score less (default: the model's own judgement, or 0.5)",
    )
    parser.add_argument(
        "--filter",
        action="append",
        default=[],
        metavar="FIELD=VALUE",
        help="for search: such as lang=ko, lang=ko,en, 'year>=2020' or year=2010..2019; may be repeated",
    )
    parser.add_argument("--workers", type=_count, default=1, metavar="N", help="share the items among N processes")
    options.add_item_reading(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)

    if given.out:
        _write_sheet(given)
    elif given.overwrite or given.review_below is not None:
        raise HanlexError("--overwrite and --review-below are for the sheet that --out writes. Add --out FILE.")
    else:
        with predictor(given) as model:
            _print_results(model, given)


def _write_sheet(given: Namespace) -> None:
    from hanlex.commands.sheet import check_out, write_sheet

    flags = {
        "--text": bool(given.text),
        "--format": given.format is not None,
        "--top-k": given.top_k is not None,
        f"--input-format {given.input_format}": given.input_format not in (None, "text"),
    }
    if needless := [flag for flag, is_given in flags.items() if is_given]:
        raise HanlexError(f"--out adds the best result to each row of a table. Leave out {needless[0]}, or --out.")
    check_out(given.out, given.overwrite)
    with predictor(given) as model:
        reading = options.read_options(model.card, given)
        write_sheet(model, given.file or STANDARD_INPUT, given.out, reading, given.review_below)


def _print_results(model: Predictor, given: Namespace) -> None:
    task, format_name = task_named(model.card.task), given.format or "text"
    if model.size > 1 and (task.shape == "table" or task.weighs_items_together):
        raise HanlexError(f"{model.card.task} weighs all its input together, in one process. Leave out --workers.")
    usual = {"text": task.shown, "trec": task.top_k}.get(format_name, max(task.shown, DEFAULT_TOP_K))
    top_k = usual if given.top_k is None else given.top_k
    texts = [
        parse_json(text, "--text", 1) if task.has_fields and _JSON_OBJECT.match(text) else text for text in given.text
    ]
    files = options.read_items(model.card, given.file or STANDARD_INPUT, given) if given.file or not given.text else ()
    batches: Iterable[list[Any]] = chain([texts], files)
    write_results(model, [list(chain.from_iterable(batches))] if task.shape == "table" else batches, top_k, format_name)


def write_results(model: Predictor, batches: Iterable[list[Any]], top_k: int, format_name: str) -> None:
    def jobs() -> Iterator[tuple[list[Any], int, str, int]]:
        done = 0
        for items in batches:
            size = max(1, math.ceil(len(items) / model.size))
            for start in range(0, len(items) or 1, size):
                yield items[start : start + size], top_k, format_name, done + start
            done += len(items)

    for text in model.map(_result_text, jobs()):
        sys.stdout.write(text)
        sys.stdout.flush()


def _result_text(model: Model, items: list[Any], top_k: int, format_name: str, done: int) -> str:
    return "".join(f"{line}\n" for line in result_lines(model, items, top_k, format_name, done))


def _count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= _MOST_WORKERS):
        raise ArgumentTypeError(f"{text} is not a number from 1 to {_MOST_WORKERS}")
    return int(text)


def _threshold(text: str) -> float:
    try:
        score = float(text)
    except ValueError:
        score = math.nan
    if not math.isfinite(score):
        raise ArgumentTypeError(f"{text} is not a score, such as 0.5")
    return score
