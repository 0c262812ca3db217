"""The versions of the analyzers and resources that a model's results depend on."""

import logging
from collections.abc import Iterable, Mapping
from importlib import metadata

from hanlex.data.resources.wordnet import WORDNET, wordnet_version

logger = logging.getLogger(__name__)


def versions_of(names: Iterable[str]) -> dict[str, str]:
    """Of those that are installed."""
    return {name: version for name in sorted(names) if (version := _version(name))}


def warn_of_other_versions(trained: Mapping[str, str], place: object) -> None:
    """One that is missing is left to the error that its use gives."""
    for name, found in versions_of(trained).items():
        if found != trained[name]:
            message = "%s: was trained with %s %s, but %s is installed, so results may differ. Go back, or train again."
            logger.warning(message, place, name, trained[name], found)


def _version(name: str) -> str | None:
    try:
        return wordnet_version() if name == WORDNET else metadata.version(name)
    except (metadata.PackageNotFoundError, ValueError):
        return None
