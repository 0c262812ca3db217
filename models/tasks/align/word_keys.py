"""The words of sentence pairs as keys: of the whole word, and of two parts from which a rare word borrows."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from hanlex.models.layers.translation_table import Sides
from hanlex.text.index_terms import folded, is_unspaced
from hanlex.text.key_index import key_of
from hanlex.text.vocabulary import Vocabulary

Words = tuple[Sequence[str], Sequence[str]]

VIEWS = 3
_STEM = 4  # letters


class WordKeys:
    """Batches of pairs. A word is held as a small number until its batch is asked for."""

    def __init__(self, batches: Sequence[Sequence[Words]]) -> None:
        words = Vocabulary(word for batch in batches for pair in batch for word in chain(*pair))
        keys = chain(chain.from_iterable(map(_view_keys, words.entries)), [-1] * VIEWS)  # the last is for padding
        self._keys = np.fromiter(keys, np.int64).reshape(-1, VIEWS).T.copy()
        self._numbers = [
            [words.encode(side).astype(np.int32) for side in zip(*batch, strict=True)] for batch in batches
        ]

    def __len__(self) -> int:
        return len(self._numbers)

    def sides(self, batch: int, view: int) -> Sides:
        sources, targets = self._numbers[batch]
        return self._keys[view][sources], self._keys[view][targets]


def _view_keys(word: str) -> tuple[int, int, int]:
    word = folded(word)
    first, last = (word[:1], word[-1:]) if is_unspaced(word) else (word[:_STEM], word[: _STEM + 2])
    uncached = key_of.__wrapped__  # its cache would outweigh the keys
    return uncached(word), uncached(first), uncached(last)
