"""`hanlex export`."""

import logging
from argparse import BooleanOptionalAction
from collections.abc import Sequence

from hanlex.cli import command_parser
from hanlex.commands import options

logger = logging.getLogger(__name__)


def main(args: Sequence[str]) -> None:
    parser = command_parser("export")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("--out", required=True, help="the bundle folder to write")
    parser.add_argument("--overwrite", action="store_true", help="replace the bundle that --out holds")
    parser.add_argument(
        "--onnx",
        action=BooleanOptionalAction,
        help="require an ONNX graph, or leave it out (default: if it can be had)",
    )
    parser.add_argument("--int8", action="store_true", help="round a network's weights, for a smaller, faster bundle")
    options.add_loading(parser)
    given = parser.parse_args(args)

    options.load_model(given.model, given).export(given.out, given.overwrite, given.onnx, given.int8)
    logger.info("Wrote the bundle %s.", given.out)
