"""`hanlex predict`."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.data.reading.json_rows import parse_json
from hanlex.data.reading.source import STANDARD_INPUT
from hanlex.data.results import Ranking
from hanlex.eval.tasks import task_named
from hanlex.model import DEFAULT_TOP_K


def main(args: Sequence[str]) -> None:
    parser = command_parser("predict")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("file", nargs="?", help="one item a line (default: standard input)")
    parser.add_argument("--text", action="append", default=[], help="an item; may be repeated")
    parser.add_argument(
        "--top-k", type=int, help=f"candidates for each item (default: 1 as text, {DEFAULT_TOP_K} otherwise)"
    )
    parser.add_argument("--format", choices=list(_FORMATS), default="text", help="(default: text)")
    options.add_encoding(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)
    top_k = given.top_k if given.top_k is not None else 1 if given.format == "text" else DEFAULT_TOP_K

    model = options.load_model(given.model, given)
    task = task_named(model.task)

    def answer(items: list[Any]) -> None:
        sys.stdout.writelines(line + "\n" for line in _lines(model.predict(items, top_k), given.format))
        sys.stdout.flush()

    has_fields = [task.has_fields and text.lstrip().startswith("{") for text in given.text]
    answer(
        [
            parse_json(text, "--text", 1) if is_json else text
            for text, is_json in zip(given.text, has_fields, strict=True)
        ]
    )
    if given.file or not given.text:
        for items in task.read_items(given.file or STANDARD_INPUT, given.encoding):
            answer(items)


def _lines(results: list[Any], format_name: str) -> Iterable[str]:
    is_table = bool(results) and "input" not in results[0]
    if is_table and format_name != "jsonl":
        rows = [results[0], *(row.values() for row in results)]
        return ("\t".join(_one_cell(str(cell)) for cell in row) for row in rows)
    return map(_FORMATS[format_name], results)


def _as_text(result: Ranking) -> str:
    return "\t".join(_one_cell(candidate["text"]) for candidate in result["candidates"])


def _as_tsv(result: Ranking) -> str:
    scored = (f"{_one_cell(candidate['text'])}\t{candidate['score']:g}" for candidate in result["candidates"])
    item = result["input"] if isinstance(result["input"], str) else json.dumps(result["input"], ensure_ascii=False)
    return "\t".join([_one_cell(item), *scored])


def _as_json(result: Ranking) -> str:
    # JSON allows these three raw, but many readers of JSON Lines take them for line ends.
    return json.dumps(result, ensure_ascii=False).translate(_ESCAPED_SEPARATORS)


def _one_cell(text: str) -> str:
    return text.translate(_BREAKS_AS_SPACES)


_ESCAPED_SEPARATORS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}
_BREAKS_AS_SPACES = str.maketrans("\t\r\n", "   ")
_FORMATS: dict[str, Callable[[Ranking], str]] = {"text": _as_text, "tsv": _as_tsv, "jsonl": _as_json}
