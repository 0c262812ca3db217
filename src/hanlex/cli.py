"""The command line. It picks the subcommand first, so that each imports only what it needs."""

import argparse
import errno
import gc
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hanlex.core.errors import HanlexError, Terminated
from hanlex.core.extras import require_torch
from hanlex.models.card import hanlex_version

COMMANDS = {
    "demo": "Train, compare, export and use a transliterator, with no data of your own.",
    "list": "List the tasks and their methods.",
    "models": "List the ready models, which need no data of your own, or build one.",
    "analyze": "Find sentences, words and tags, with no model.",
    "fit": "Train a model.",
    "sweep": "Train with several settings, and keep the model that is best on dev.",
    "distill": "Train a fast model on a slow one's labels for raw text.",
    "evaluate": "Score a model on a test file.",
    "compare": "Score several models on one test file, with confidence intervals.",
    "predict": "Apply a model to text.",
    "run": "Train on a corpus and apply the model to it, for the tasks that need no labels.",
    "show": "Print what a model has learnt, such as senses, frames, a lexicon or rules.",
    "chat": "Talk to a dialog model in the terminal.",
    "proofread": "Find which of a tagger's tags must be read to reach an accuracy.",
    "index": "Add, replace or delete the documents of a search index, or rebuild it.",
    "export": "Write a model as a bundle, for serving.",
    "serve": "Answer requests over HTTP, and show a page for trying models.",
    "data": "Check a file of yours, download a public data set, or transform a treebank.",
}
_TRAINING = ("fit", "run", "sweep", "distill")
_USER_MISTAKE, _SYSTEM_FAULT, _INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 2, 1, 130, 141, 143
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(argv: Sequence[str] | None = None) -> int:
    is_own_process = argv is None
    argv = list(sys.argv[1:] if argv is None else argv)
    command = argv[0] if argv and argv[0] in COMMANDS else _parser().parse_args(argv[:1] or ["--help"]).command
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows would get a code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with _messages_on_standard_error():
            if is_own_process and command in _TRAINING:
                require_torch("Training")
                importlib.import_module("hanlex.train.lean_start").import_torchmetrics()
            importlib.import_module(f"hanlex.commands.{command}").main(argv[1:])
        sys.stdout.flush()
    except HanlexError as error:
        return _fail(str(error), _USER_MISTAKE)
    except KeyboardInterrupt as stop:
        return _fail("terminated", _TERMINATED) if isinstance(stop, Terminated) else _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        _drop_output()
        return _PIPE_CLOSED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        if error.errno in _NO_ROOM:
            _drop_output()
            return _fail(
                f"{place}{error.strerror}. Make room, and run it again; `fit --resume` goes on.", _SYSTEM_FAULT
            )
        if not place:
            return _fail(error.strerror or str(error), _SYSTEM_FAULT)
        return _fail(f"{place}{error.strerror}. Check the path and its permissions.", _USER_MISTAKE)
    return 0


def entry_point() -> int:
    """`main`, as a process of its own."""
    # Importing torch and reading a corpus make millions of objects that stay, and looking for cycles among them
    # at Python's usual rate takes a fifth of the time.
    gc.set_threshold(200_000)
    signal.signal(signal.SIGTERM, _terminate)
    return main()


def command_parser(name: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"hanlex {name}", description=COMMANDS[name])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hanlex",
        description="Small, fast language models for Korean, Chinese and English.",
        epilog="New here? Run `hanlex demo`. Every command takes --help.",
    )
    parser.add_argument("--version", action="version", version=f"hanlex {hanlex_version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


@contextmanager
def _messages_on_standard_error() -> Iterator[None]:
    logger, handler = logging.getLogger("hanlex"), logging.StreamHandler(sys.stderr)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _terminate(*_: object) -> None:
    raise Terminated


def _drop_output() -> None:
    """What cannot be written now would fail again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, code: int) -> int:
    print(f"hanlex: {message}", file=sys.stderr)
    return code
