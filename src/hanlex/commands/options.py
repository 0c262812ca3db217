"""Options that several commands share."""

from argparse import ArgumentParser

MODEL_HELP = "a run folder, a .ckpt file or a bundle"


def add_encoding(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the file's encoding, where it cannot be told from the content")


def add_reading(parser: ArgumentParser) -> None:
    add_encoding(parser)
    parser.add_argument("--columns", help="the columns to read, by name or number: korean,english or 2,1")


def add_device(parser: ArgumentParser) -> None:
    parser.add_argument("--device", default="cpu", help="a torch device, such as cuda (default: cpu)")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
