"""`hanlex index`: changing a search index in place."""

import logging
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from hanlex.api import load
from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json
from hanlex.core.errors import HanlexError
from hanlex.core.results import FIXED_INDEX, IndexChange
from hanlex.data.formats.reading import all_items
from hanlex.locating import HUB_PREFIX
from hanlex.model import Model
from hanlex.models.registry import FIXED_INDEXES

logger = logging.getLogger(__name__)


def main(args: Sequence[str]) -> None:
    parser = command_parser("index")
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    add = actions.add_parser("add", help="add documents, or replace those with the same ids")
    delete = actions.add_parser("delete", help="delete documents by id")
    rebuild = actions.add_parser("rebuild", help="index the documents that it holds anew")
    for action in (add, delete, rebuild):
        action.add_argument("index", help="a run folder or a bundle of search/bm25, hybrid or transformer")
    add.add_argument("file", help="documents with ids, as `fit` reads them, or - for standard input")
    options.add_reading(add)
    delete.add_argument("ids", metavar="id", nargs="*")
    delete.add_argument("--file", help="a file with an id on each line, or - for standard input")
    for action in (add, delete):
        options.add_json(action)
    rebuild.add_argument("--out", help="write a new bundle, and leave the index as it is")
    rebuild.add_argument("--overwrite", action="store_true", help="replace the bundle that --out holds")
    given = parser.parse_args(args)

    if given.index.startswith(HUB_PREFIX) and not getattr(given, "out", None):
        raise HanlexError(f"{given.index}: cannot be changed there. Make a copy with `hanlex export`, and change that.")
    if given.action == "rebuild":
        _rebuild(given)
    elif given.action == "add":
        _report(load(given.index).add(given.file, given.encoding, given.columns), given)
    elif given.ids or given.file:
        listed = [line.strip() for line in all_items(given.file) if line.strip()] if given.file else []
        _report(load(given.index).delete([*given.ids, *listed]), given)
    else:
        raise HanlexError("Name the ids to delete, or a file of them with --file.")


def _report(change: IndexChange, given: Namespace) -> None:
    if missing := change["not_found"]:
        more = f", and {len(missing) - 5:,} more" if len(missing) > 5 else ""
        logger.warning("%s: has no document %s%s.", given.index, ", ".join(missing[:5]), more)
    if given.json:
        print_json(change)
    elif given.action == "add":
        print(f"Added {change['added']:,} and replaced {change['replaced']:,}. Documents: {change['documents']:,}.")
    else:
        print(f"Deleted {change['deleted']:,}. Documents: {change['documents']:,}.")


def _rebuild(given: Namespace) -> None:
    if not given.out:
        if given.overwrite:
            raise HanlexError("--overwrite is for the bundle at --out. Add that, or leave it out.")
        load(given.index).rebuild()
        logger.info("Rebuilt %s.", given.index)
        return
    if Path(given.index).resolve().is_relative_to(Path(given.out).resolve()):
        raise HanlexError(f"{given.out}: holds the index itself. Choose another folder, or leave out --out.")
    model = load(given.index, runtime="torch")
    if model.card.name in FIXED_INDEXES and not hasattr(model.module, "engine"):
        from hanlex.models.retrieval.upgrading import upgraded

        method = upgraded(model.card.name, model.module)
        model = Model(replace(model.card, settings=asdict(method.settings)), method)
    elif not hasattr(model.module, "engine"):
        raise HanlexError(f"This model is {model.card.name}. {FIXED_INDEX}")
    model.export(given.out, given.overwrite)
    logger.info("Wrote %s.", given.out)
