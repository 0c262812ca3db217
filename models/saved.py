"""Opening a saved model of either kind."""

from pathlib import Path

from hanlex.core.errors import HanlexError
from hanlex.models import bundle, checkpoint
from hanlex.models.card import ModelCard, damaged
from hanlex.models.indexing.saved_index import saved_index
from hanlex.models.method import Method
from hanlex.models.stored_state import tensors_in


def open_model(path: Path) -> tuple[ModelCard, Method]:
    """A run folder, a `.ckpt` file or a bundle, on the CPU."""
    if not path.exists():
        raise HanlexError(f"{path}: no such model. Give a run folder, its .ckpt file or a bundle.")
    if bundle.is_bundle(path):
        opened = bundle.Bundle(path)
        card, state = opened.card, tensors_in(opened.weights()) | opened.vocabularies()
    else:
        saved = checkpoint.read_finished(path)
        card, state = ModelCard.from_json(saved["hanlex"], path), saved["state_dict"]
    card.check_versions(path)
    method = card.restore(state, path)
    if index := saved_index(path):
        method.use_index(index.store)
    elif not method.resumes:
        raise damaged(path, "its index is missing")
    return card, method
