"""`hanlex models` and `hanlex models get`."""

import logging
import shlex
import shutil
import textwrap
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json
from hanlex.core.errors import HanlexError
from hanlex.data.public import recipes
from hanlex.data.public.download import UPSTREAM
from hanlex.models.home import is_built, model_folder
from hanlex.ready.progress import in_minutes
from hanlex.ready.sources import provenance_of

logger = logging.getLogger(__name__)

_WIDEST_LINE = 120


def main(args: Sequence[str]) -> None:
    parser = command_parser("models")
    options.add_json(parser)
    parser.set_defaults(action=_list)
    actions = parser.add_subparsers(metavar="[ACTION]")

    get = actions.add_parser("get", help="Build a ready model into $HANLEX_HOME, unless it is there.")
    get.add_argument("name", choices=recipes.READY_MODELS)
    get.add_argument("--mirror", default=UPSTREAM, help=f"a server with the same paths as {UPSTREAM}")
    get.add_argument("--overwrite", action="store_true", help="build it again")
    get.set_defaults(action=_get)

    given = parser.parse_args(args)
    given.action(given)


def _list(given: Namespace) -> None:
    models = [_description(name) for name in recipes.READY_MODELS]
    if given.json:
        print_json(models)
    else:
        print("\n\n".join(map(_as_text, models)))


def _description(name: str) -> dict[str, Any]:
    recipe = recipes.recipe_named(name)
    return {
        **provenance_of(name, recipe),
        "task": recipe.config.partition("/")[0],
        "minutes": recipe.minutes,
        "built": is_built(name),
        "path": str(model_folder(name)) if is_built(name) else None,
    }


def _as_text(model: dict[str, Any]) -> str:
    name, width = model["name"], min(shutil.get_terminal_size().columns, _WIDEST_LINE)
    if model["built"]:
        state = f"Built, in {model['path']}"
    else:
        state = f"Not built. `hanlex models get {name}` takes about {in_minutes(model['minutes'])}."
    credits = [
        textwrap.fill(f"{source['name']}: {source['credit']}", width, initial_indent="  - ", subsequent_indent="    ")
        for source in model["sources"]
    ]
    return "\n".join([f"{name}: {model['summary']}", f"  {state}", *credits])


def _get(given: Namespace) -> None:
    from hanlex.ready.building import build

    if given.json:
        raise HanlexError("--json is for the list of models. Leave it out of `hanlex models get`.")
    if not build(given.name, given.mirror, given.overwrite):
        logger.info("%s is built already. --overwrite builds it again.", given.name)
    print(model_folder(given.name))
    example = shlex.quote(recipes.recipe_named(given.name).example)
    logger.info("Try it with: hanlex predict %s --text %s", given.name, example)
