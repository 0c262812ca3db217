"""Options that several commands share."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hanlex.api import RUNTIMES, load
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.sentence_items import INPUT_FORMATS
from hanlex.eval.tasks import task_named
from hanlex.model import Model
from hanlex.models.card import ModelCard
from hanlex.models.home import NotBuiltError, ready_or_path

_WITH_TWO_SIDES = ("align", "collocations", "mine-names")  # two files may be one corpus
MODEL_HELP = "a ready model's name, a run folder, a .ckpt file, a bundle, or hf://OWNER/REPO[@REVISION]"


def add_encoding(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the file's encoding, where it cannot be told from the content")


def add_reading(parser: ArgumentParser) -> None:
    add_encoding(parser)
    parser.add_argument("--columns", help="the columns to read, by name or number: korean,english or 2,1")


def add_test_reading(parser: ArgumentParser) -> None:
    add_reading(parser)
    parser.add_argument("--queries", help="for search: the queries' texts (default: queries.jsonl near the judgements)")


def add_item_reading(parser: ArgumentParser) -> None:
    add_reading(parser)
    parser.add_argument(
        "--input-format",
        choices=INPUT_FORMATS,
        help="text: each line is an item. The others are for the span tasks (default: by the content)",
    )


def read_options(card: ModelCard, given: Namespace) -> ReadOptions:
    trained = None if task_named(card.task).read_training else card.columns
    return ReadOptions(given.encoding, given.columns, trained, given.input_format)


def read_items(card: ModelCard, path: str, given: Namespace) -> Iterator[list[Any]]:
    return read_task_items(card.task, path, read_options(card, given))


def read_task_items(task: str, path: str, reading: ReadOptions) -> Iterator[list[Any]]:
    from hanlex.data.records.table_items import read_table_items

    for part in [path] if task in _WITH_TWO_SIDES else parts_of(path):
        yield from read_table_items(part, reading, task) or task_named(task).read_items(part, reading)


def add_loading(parser: ArgumentParser) -> None:
    parser.add_argument("--device", default="cpu", help="a torch device, such as cuda (default: cpu)")
    parser.add_argument(
        "--runtime", choices=RUNTIMES, default="auto", help="(default: a bundle's ONNX graph if it has one)"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="change a setting that needs no new training; may be repeated",
    )


def load_model(path: str, given: Namespace) -> Model:
    return load(built_model(path), given.device, given.runtime, **dict(given.set))


def built_model(path: str) -> str:
    """On a terminal, it offers to build a ready model that is not there yet."""
    if all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        try:
            ready_or_path(path)
        except NotBuiltError as error:
            from hanlex.commands.build_offer import offer_to_build

            if not offer_to_build(error.name):
                raise
    return path


def _setting(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals or name in ("model", "device", "runtime"):
        raise ArgumentTypeError(f"{text} is not a setting's NAME=VALUE")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def add_report(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--report", metavar="FILE.html", type=Path, help="also write the outcome as a page, with its plots"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace a file at --report that is not a report")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
