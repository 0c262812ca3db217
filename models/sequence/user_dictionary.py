"""The words and names that a user wants as spans, whatever the model thinks."""

from typing import Any

import numpy as np

from hanlex.data.characters import Kind
from hanlex.data.errors import HanlexError
from hanlex.data.sequence.phrases import Phrases, longest_first, unspaced
from hanlex.data.sequence.scheme import Marked
from hanlex.data.sequence.sentences import WORD
from hanlex.data.sequence.tokens import Tokens
from hanlex.data.vocabulary import Vocabulary
from hanlex.data.word_lists import read_word_list
from hanlex.models.layers.tables import Hosted

_ALPHABETIC = [Kind.DIGIT, Kind.CAPITAL, Kind.LETTER]


class UserDictionary(Hosted[Phrases]):
    def __init__(self) -> None:
        super().__init__(Phrases())
        self.labels: list[str] = []

    def read(self, path: str | None, task: str) -> None:
        entries = read_word_list(path) if path else []
        if task != "segment" and (bare := next((entry for entry in entries if not entry.label), None)):
            raise HanlexError(
                f"{path}: {bare.text} has no label. Write the label after each entry, with a tab between."
            )
        names = [WORD if task == "segment" else entry.label for entry in entries]
        labels = Vocabulary(names)
        self.value = Phrases.of_texts([entry.text for entry in entries], labels.encode([names])[0])
        self.labels = labels.entries

    def forward(self, tokens: Tokens, task: str) -> Marked:
        """Labels are numbers among `self.labels`."""
        matches = self.value.matches(tokens)
        if task == "tag":
            matches = matches.where(matches.sizes == 1)
        if len(matches.firsts):  # AI is not in "said"
            is_letter = np.isin(tokens.characters.kinds[tokens.bounds[:-1]], _ALPHABETIC) & (
                np.diff(tokens.bounds) == 1
            )
            joins_next = np.append(is_letter & tokens.shifted(is_letter, 1, False) & ~tokens.spaced, False)
            matches = matches.where(~joins_next[matches.firsts - 1] & ~joins_next[matches.firsts + matches.sizes - 1])
        if task == "segment" and len(matches.firsts):
            matches = unspaced(matches, tokens)
        firsts, sizes, labels = longest_first(matches, len(tokens))
        return Marked(firsts, firsts + sizes, labels)

    def get_extra_state(self) -> list[str]:
        return self.labels

    def set_extra_state(self, state: Any) -> None:
        self.labels = state
