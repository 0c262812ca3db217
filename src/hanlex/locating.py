"""From a model's name, path or address to the place where it is on disk."""

from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.public import recipes
from hanlex.models.home import ready_or_path

HUB_PREFIX = "hf://"


def locate(model: PathLike) -> Path:
    if not isinstance(model, str):
        return Path(model)
    path = ready_or_path(model)
    if path.exists():
        return path
    if model.startswith(HUB_PREFIX):
        from hanlex.hub import download_bundle

        return download_bundle(model)
    raise HanlexError(
        f"{model}: no such model. Give a run folder, its .ckpt file, a bundle, {HUB_PREFIX}OWNER/REPO, "
        f"or a ready model: {', '.join(recipes.READY_MODELS)}."
    )
