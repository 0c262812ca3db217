"""Asking in a terminal whether to build a ready model that a command needs."""

import math
import sys

from hanlex.data.public.recipes import recipe_named
from hanlex.ready.building import build
from hanlex.ready.progress import in_minutes
from hanlex.ready.sources import check_packages, download_bytes


def offer_to_build(name: str) -> bool:
    """Returns whether the model is built now."""
    recipe = recipe_named(name)
    check_packages(name, recipe)
    megabytes = math.ceil(download_bytes(recipe) / 10**6)
    download = f" and a download of {megabytes} MB" if megabytes else ""
    print(
        f"{name} is not built yet. That takes about {in_minutes(recipe.minutes)}{download}, once. "
        "`hanlex models` lists its data and licences.\nBuild it now? [Y/n] ",
        end="",
        file=sys.stderr,
        flush=True,
    )
    answer = sys.stdin.readline()
    if not answer or answer.strip().lower() not in ("", "y", "yes"):  # no line at all is Ctrl-D
        return False
    build(name)
    return True
