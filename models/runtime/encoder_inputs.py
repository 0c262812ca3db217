"""The inputs of a text encoder's graph."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from tokenizers import Tokenizer

from hanlex.models.encoding.subwords import cut_words, open_tokenizer
from hanlex.models.encoding.text_windows import windows_for
from hanlex.models.runtime.runner import Padded
from hanlex.text.vocabulary import pad

PADDED_PRETRAINED = 256  # tokens at once. More would add padding, and leave the processor's cache


class PieceInputs:
    def __init__(self, state: str | Mapping[str, Any]) -> None:
        """From the extra state of either kind of encoder."""
        self.tokenizer = open_tokenizer(state) if isinstance(state, str) else windows_for(state)

    def __call__(self, all_words: Sequence[str], batch: Padded) -> dict[str, np.ndarray]:
        words = [all_words[place] for place in batch.places[batch.filled].tolist()]
        numbers = batch.filled.cumsum().reshape(batch.filled.shape) - 1
        if isinstance(self.tokenizer, Tokenizer):
            return {"pieces": pad(*cut_words(self.tokenizer, words))[numbers]}
        ids, firsts, sizes, *places = self.tokenizer(words, batch.lengths)
        mask = np.arange(ids.shape[1]) < sizes[:, None]
        inputs = {"input_ids": ids, "attention_mask": mask.astype(np.int64), "firsts": firsts[numbers]}
        return inputs | {"places_in_piece": places[0][numbers]} if places else inputs
