"""The recipes of the ready models, by name. A recipe's module is imported only when it is asked for."""

import importlib

from hanlex.data.public.recipes.recipe import Recipe

READY_MODELS = ("en-ko", "en-zh", "hanja", "ko", "zh", "en")


def recipe_named(name: str) -> Recipe:
    return importlib.import_module(f"{__name__}.{name.replace('-', '_')}").RECIPE
