"""`hanlex chat`."""

import sys
from collections.abc import Sequence
from itertools import chain

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import read_items
from hanlex.data.formats.source import STANDARD_INPUT


def main(args: Sequence[str]) -> None:
    parser = command_parser("chat")
    parser.epilog = "Type one utterance on each line. Ctrl-D ends the chat."
    parser.add_argument("model", help=options.MODEL_HELP)
    options.add_encoding(parser)
    options.add_loading(parser)
    given = parser.parse_args(args)

    model, state = options.load_model(given.model, given), None
    if model.task != "dialog" or not model.module.manager.design.services:
        raise HanlexError(f"{given.model}: has no services to chat with. Train a dialog model on a YAML file of them.")
    _prompt()
    for line in chain.from_iterable(read_items(STANDARD_INPUT, given.encoding)):
        if line.strip():
            (result,) = model.predict([{"text": line, "state": state}])
            state = result["state"]
            print(result["reply"], flush=True)
        _prompt()


def _prompt() -> None:
    if sys.stdin.isatty():
        print("> ", end="", file=sys.stderr, flush=True)
