"""The baseline of word sense disambiguation: every word gets its commonest sense."""

from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.models.stages import Stage, once
from hanlex.models.word_senses.disambiguator import Disambiguator


class MostFrequent(Disambiguator):
    """The commonest sense in training. For any other word, and after training on raw text, WordNet's first."""

    needs_examples = False

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        self.learn_inventory(train)
        yield once("senses", lambda: None)
