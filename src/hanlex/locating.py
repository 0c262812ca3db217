"""From a model's name, path or address to the place where it is on disk."""

from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.public import recipes
from hanlex.models.bundle import is_bundle
from hanlex.ready.home import is_built, model_folder

HUB_PREFIX = "hf://"


class NotBuiltError(HanlexError):
    def __init__(self, name: str) -> None:
        super().__init__(f"The ready model {name} is not built yet. Build it with: hanlex models get {name}")
        self.name = name


def locate(model: PathLike) -> Path:
    """A path wins over a name, but a folder of other things does not hide the ready model that it is named as."""
    path = Path(model)
    if not isinstance(model, str):
        return path
    if model in recipes.READY_MODELS and not _may_be_model(path):
        if not is_built(model):
            raise NotBuiltError(model)
        return model_folder(model)
    if path.exists():
        return path
    if model.startswith(HUB_PREFIX):
        from hanlex.hub import download_bundle

        return download_bundle(model)
    raise HanlexError(
        f"{model}: no such model. Give a run folder, its .ckpt file, a bundle, {HUB_PREFIX}OWNER/REPO, "
        f"or a ready model: {', '.join(recipes.READY_MODELS)}."
    )


def _may_be_model(path: Path) -> bool:
    return path.is_file() or is_bundle(path) or any(path.glob("*.ckpt"))
