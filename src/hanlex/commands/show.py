"""`hanlex show`."""

from collections.abc import Sequence

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.tables import TABLE_FORMATS, write_table


def main(args: Sequence[str]) -> None:
    parser = command_parser("show")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("--format", choices=TABLE_FORMATS, default="text", help="(default: text, which is TSV)")
    options.add_loading(parser)
    given = parser.parse_args(args)
    write_table(options.load_model(given.model, given).table(), given.format)
