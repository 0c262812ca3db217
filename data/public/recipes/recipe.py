"""What a ready model is made from, and how it is trained."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple


class Package(NamedTuple):
    """A source that comes inside a Python package."""

    name: str  # of the distribution
    credit: str  # what is taken from it, from whom, and under which licence
    extra: str | None = None  # the extra of hanlex that installs it, unless it is always there


class Training(NamedTuple):
    """The arguments of `hanlex.fit`."""

    train: Path
    dev: Path | None = None
    settings: Mapping[str, object] = {}
    inner: Mapping[str, tuple[str, "Training"]] = {}  # settings that name a model, with its config and its training


class Recipe(NamedTuple):
    summary: str
    example: str  # an input to try it on
    languages: tuple[str, ...]  # BCP 47 codes
    config: str
    data_sets: tuple[str, ...]  # names in the catalogue, which pins and credits each
    packages: tuple[Package, ...]
    minutes: float  # to build it on two cores
    # Given each data set's folder and an empty one, it writes the training files into the latter.
    prepare: Callable[[Mapping[str, Path], Path], Training]
