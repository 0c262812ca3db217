"""What a recipe draws on: its data sets and packages, and the credit that each is owed."""

from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.core.extras import is_installed
from hanlex.data.public.catalogue import CATALOGUE
from hanlex.data.public.recipes.recipe import Recipe
from hanlex.data.resources.locations import data_folder
from hanlex.models.bundle import Credit, Provenance
from hanlex.models.home import home_folder


def provenance_of(name: str, recipe: Recipe) -> Provenance:
    sources: list[Credit] = [{"name": data_set, "credit": CATALOGUE[data_set].credit} for data_set in recipe.data_sets]
    sources += [{"name": package.name, "credit": package.credit} for package in recipe.packages]
    return {
        "name": name,
        "summary": recipe.summary,
        "example": recipe.example,
        "languages": list(recipe.languages),
        "sources": sources,
    }


def check_packages(name: str, recipe: Recipe) -> None:
    missing = [package for package in recipe.packages if not is_installed(package.name)]
    if not missing:
        return
    names = [package.name for package in missing]
    extras = " and ".join(sorted({package.extra for package in missing if package.extra}))
    by_extra = f", or install hanlex's extra named {extras}" if extras else ""
    raise HanlexError(f"Building {name} needs {', '.join(names)}. Run `pip install {' '.join(names)}` first{by_extra}.")


def download_folder(data_set: str) -> Path:
    """Not in $HANLEX_DATA, which may be shared or read-only."""
    return home_folder() / "datasets" / data_set


def find_data_set(data_set: str) -> Path | None:
    """The user's copy, or else an earlier download."""
    folders = (data_folder() / data_set, download_folder(data_set))
    return next((folder.absolute() for folder in folders if folder.is_dir() and any(folder.iterdir())), None)


def download_bytes(recipe: Recipe) -> int:
    """Of the sets that are not here yet."""
    missing = [CATALOGUE[data_set] for data_set in recipe.data_sets if not find_data_set(data_set)]
    parts = [part for data_set in missing for part in (data_set, data_set.listed, *data_set.others) if part]
    return sum(part.checksum.size for part in parts)
