"""`hanlex show`."""

from collections.abc import Sequence

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.report import check_report, report_table
from hanlex.commands.tables import TABLE_FORMATS, write_table


def main(args: Sequence[str]) -> None:
    parser = command_parser("show")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("--format", choices=TABLE_FORMATS, default="text", help="(default: text, which is TSV)")
    options.add_report(parser)
    options.add_loading(parser)
    given = parser.parse_args(args)

    check_report(given)
    model = options.load_model(given.model, given)
    rows = model.table()
    report_table(given, model, rows)
    write_table(rows, given.format)
