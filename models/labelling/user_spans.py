"""Where the entries of a user dictionary stand in a text."""

import numpy as np

from hanlex.text.characters import Kind
from hanlex.text.phrases import Phrases, longest_first, unspaced
from hanlex.text.span_scheme import TokenSpans
from hanlex.text.tokens import Tokens

_ALPHABETIC = [Kind.DIGIT, Kind.CAPITAL, Kind.LETTER]


class UserSpans:
    def __init__(self, value: Phrases, labels: list[str]) -> None:
        self.value, self.labels = value, labels

    def __call__(self, tokens: Tokens, task: str) -> TokenSpans:
        """Labels are numbers among `self.labels`."""
        matches = self.value.matches(tokens)
        if task == "tag":
            matches = matches.where(matches.sizes == 1)
        if len(matches.firsts):  # AI is not in "said"
            is_one_character = np.diff(tokens.bounds) == 1
            is_letter = np.isin(tokens.characters.kinds[tokens.bounds[:-1]], _ALPHABETIC) & is_one_character
            joins_next = np.append(is_letter & tokens.shifted(is_letter, 1, False) & ~tokens.spaced, False)
            matches = matches.where(~joins_next[matches.firsts - 1] & ~joins_next[matches.firsts + matches.sizes - 1])
        if task == "segment" and len(matches.firsts):
            matches = unspaced(matches, tokens)
        firsts, sizes, labels = longest_first(matches, len(tokens))
        return TokenSpans(firsts, firsts + sizes, labels)
