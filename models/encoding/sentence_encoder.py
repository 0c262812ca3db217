"""One vector for each text, from an encoder that was trained to give them."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.pretrained import PretrainedModel
from hanlex.models.encoding.text_windows import TextWindows
from hanlex.models.layers.tables import length_mask

PADDED_PIECES = 4096  # at once

_POOLINGS = {"mean_tokens": "mean", "cls_token": "cls", "max_tokens": "max"}
_E5 = re.compile(r"\be5-(small|base|large)", re.IGNORECASE)  # whose prefixes stand only in the prose of their cards


class SentenceEncoder(PretrainedModel):
    """Its pooling and a window's size are those of its sentence-transformers files. Without any, it takes the mean."""

    def open(self, name: str, query_prefix: str | None, document_prefix: str | None) -> None:
        """A prefix that is None is the encoder's own."""
        self.fetch(name)
        modules = {module["type"].rpartition(".")[2]: module["path"] for module in encoder_file(name, "modules.json")}
        pooling = _pooling(encoder_file(name, f"{modules['Pooling']}/config.json")) if "Pooling" in modules else "mean"
        if pooling not in _POOLINGS.values() or modules.keys() - {"Transformer", "Pooling", "Normalize"}:
            raise self.refusal(name, "has more layers than mean, CLS or max pooling. Choose another encoder.")
        prompts = encoder_file(name, "config_sentence_transformers.json").get("prompts") or {}
        own = [prompts.get("query", ""), prompts.get("document") or prompts.get("passage", "")]
        if not any(own) and _E5.search(Path(name).name):
            own = ["query: ", "passage: "]
        self._state |= {
            "pooling": pooling,
            "longest": encoder_file(name, "sentence_bert_config.json").get("max_seq_length"),
            "query_prefix": own[0] if query_prefix is None else query_prefix,
            "document_prefix": own[1] if document_prefix is None else document_prefix,
        }
        self.use(self.model)

    def use(self, model: Any) -> None:
        super().use(model)
        self.windows = TextWindows(self._state)

    def forward(self, texts: Sequence[str], are_queries: bool) -> Tensor:
        """[texts, size] unit vectors. That of a long text is the mean of its windows'."""
        windows = self.windows.of_texts(texts, self._state["query_prefix" if are_queries else "document_prefix"])
        ids, sizes = (torch.as_tensor(array, device=self.model.device) for array in (windows.ids, windows.sizes))
        pooled = ids.new_empty(len(ids), self.model.config.hidden_size, dtype=torch.float32)
        for rows in batch_by_size(windows.sizes.tolist(), PADDED_PIECES):
            pooled[rows] = self._pooled(ids[rows, : windows.sizes[rows[-1]]], sizes[rows])
        counts = torch.as_tensor(windows.owners, device=ids.device).bincount()
        return functional.normalize(torch.stack([part.mean(0) for part in pooled.split(counts.tolist())]))

    def _pooled(self, ids: Tensor, sizes: Tensor) -> Tensor:
        states = self.hidden_states(ids, sizes).float()
        is_padding = ~length_mask(sizes, ids.shape[1])[..., None]
        if self._state["pooling"] == "cls":
            return states[:, 0]
        if self._state["pooling"] == "max":
            return states.masked_fill(is_padding, -torch.inf).amax(1)
        return states.masked_fill(is_padding, 0.0).sum(1) / sizes[:, None]


def _pooling(config: dict[str, Any]) -> str:
    """Older files have a switch for each mode, and newer ones name it."""
    modes = [key.removeprefix("pooling_mode_") for key, is_on in config.items() if "mode_" in key and is_on]
    return str(config.get("pooling_mode") or "+".join(_POOLINGS.get(mode, mode) for mode in modes))


def encoder_file(name: str, file: str) -> Any:
    """The JSON in the encoder's folder or repository. Empty if it has no such file."""
    from huggingface_hub import hf_hub_download
    from huggingface_hub.errors import EntryNotFoundError

    try:
        path = Path(name, file) if Path(name).is_dir() else Path(hf_hub_download(name, file))
        return json.loads(path.read_bytes())
    except (FileNotFoundError, EntryNotFoundError):
        return {}
