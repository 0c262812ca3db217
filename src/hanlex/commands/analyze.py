"""`hanlex analyze`."""

import sys
from collections.abc import Sequence
from itertools import chain

from hanlex.api import analyze
from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.document_output import DOCUMENT_FORMATS, document_output
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.source import STANDARD_INPUT


def main(args: Sequence[str]) -> None:
    parser = command_parser("analyze")
    parser.epilog = "For dependency trees and entities, use `hanlex predict` with the ready model ko, zh or en."
    parser.add_argument("file", nargs="?", help="raw text, a table, or sentences in words (default: standard input)")
    parser.add_argument("--text", action="append", default=[], help="a text; may be repeated")
    parser.add_argument("--format", choices=DOCUMENT_FORMATS, default="text", help="(default: text)")
    options.add_item_reading(parser)
    given = parser.parse_intermixed_args(args)

    reading = ReadOptions(given.encoding, given.columns, None, given.input_format)
    files = (
        options.read_task_items("analyze", given.file or STANDARD_INPUT, reading)
        if given.file or not given.text
        else ()
    )
    done = 0
    for items in chain([given.text], files):
        sys.stdout.writelines(f"{line}\n" for line in document_output(items, analyze(items), given.format, done))
        sys.stdout.flush()
        done += len(items)
