"""The source chunks that a joint n-gram model reads."""

from collections.abc import Sequence
from typing import Any

from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import Vocabulary, lengths_of


class SourceChunks(Vocabulary[str]):
    def __init__(self, units: Sequence[Sequence[Any]]) -> None:
        """`units` has each unit's source chunk and label, sorted by chunk."""
        super().__init__(chunk for chunk, _ in units)
        self._longest = max(map(len, self.entries), default=1)

    def of_words(self, words: Sequence[str]) -> tuple[Integers, Integers]:
        """The chunks and the lengths that the search takes."""
        return self.encode_substrings(words, self._longest), lengths_of(words)
