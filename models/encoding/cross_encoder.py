"""How well a document answers a query, by an encoder that reads the two together."""

from collections.abc import Iterator, Sequence
from typing import Any

import torch
from tokenizers import Encoding
from torch import Tensor

from hanlex.core.batching import batch_by_size
from hanlex.models.encoding.pretrained import PretrainedModel
from hanlex.models.encoding.sentence_encoder import PADDED_PIECES
from hanlex.models.encoding.text_windows import OVERLAP, TextWindows, encodable


class PairEncoder(PretrainedModel):
    """Reads a query together with each window of a document."""

    def use(self, model: Any) -> None:
        super().use(model)
        self.windows = TextWindows(self._state)

    def _pairs(self, query: str, document: str) -> Iterator[Encoding]:
        tokenizer = self.windows.tokenizer
        room = self.windows.size - tokenizer.num_special_tokens_to_add(True)
        first, second = (tokenizer.encode(encodable(text), add_special_tokens=False) for text in (query, document))
        first.truncate(room // 2)
        room -= len(first)
        second.truncate(room, int(room * OVERLAP))
        return (tokenizer.post_process(first, window) for window in (second, *second.overflowing))

    def _outputs(self, pairs: Sequence[Encoding]) -> Any:
        longest = max(map(len, pairs))
        for pair in pairs:
            pair.pad(longest, pad_id=self.windows.padding)
        fields = {"input_ids": "ids", "attention_mask": "attention_mask"}
        if getattr(self.model.config, "type_vocab_size", 0) > 1:
            fields["token_type_ids"] = "type_ids"
        inputs = {
            name: torch.tensor([getattr(pair, field) for pair in pairs], device=self.model.device)
            for name, field in fields.items()
        }
        return self.model(**inputs)


class CrossEncoder(PairEncoder):
    auto_class = "AutoModelForSequenceClassification"
    setting = "reranker"

    def open(self, name: str) -> None:
        self.fetch(name)
        if self.model.config.num_labels != 1:
            raise self.refusal(name, "gives several scores for a pair. Choose a cross-encoder, which gives one.")

    def forward(self, query: str, documents: Sequence[str]) -> Tensor:
        """[documents] logits. A long document has that of its best window."""
        by_document = [list(self._pairs(query, document)) for document in documents]
        pairs = [pair for own in by_document for pair in own]
        logits = torch.empty(len(pairs), device=self.model.device)
        for rows in batch_by_size(list(map(len, pairs)), PADDED_PIECES):
            logits[rows] = self._outputs([pairs[row] for row in rows]).logits[:, 0].float()
        return torch.stack([part.max() for part in logits.split(list(map(len, by_document)))])
