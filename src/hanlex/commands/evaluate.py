"""`hanlex evaluate`."""

from collections.abc import Sequence

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table


def main(args: Sequence[str]) -> None:
    parser = command_parser("evaluate")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("test", help="a file in the format of the training data")
    options.add_json(parser)
    options.add_reading(parser)
    options.add_loading(parser)
    given = parser.parse_args(args)

    report = options.load_model(given.model, given).evaluate(given.test, given.encoding, given.columns)
    if given.json:
        print_json(report)
    else:
        metrics = [(name, f"{value:.4f}") for name, value in report.pop("metrics").items()]
        print_table([*report.items(), *metrics])
