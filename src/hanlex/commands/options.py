"""Options that several commands share."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from hanlex.api import load
from hanlex.model import Model

MODEL_HELP = "a run folder, a .ckpt file or a bundle"


def add_encoding(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the file's encoding, where it cannot be told from the content")


def add_reading(parser: ArgumentParser) -> None:
    add_encoding(parser)
    parser.add_argument("--columns", help="the columns to read, by name or number: korean,english or 2,1")


def add_loading(parser: ArgumentParser) -> None:
    parser.add_argument("--device", default="cpu", help="a torch device, such as cuda (default: cpu)")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="change a setting that needs no new training; may be repeated",
    )


def load_model(path: str, given: Namespace) -> Model:
    return load(path, given.device, **dict(given.set))


def _setting(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals or name in ("model", "device"):
        raise ArgumentTypeError(f"{text} is not a setting's NAME=VALUE")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
