"""Segmentation by longest match with the words of the training data, from the left or from the right."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import Any, ClassVar, Literal

import numpy as np

from hanlex.core import limits
from hanlex.core.results import Marking, Span
from hanlex.data.formats.streams import Chunk
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.method import Method
from hanlex.models.stages import Counting, Stage
from hanlex.text.longest_match import cut_longest
from hanlex.text.sentences import WORD, Sentence, sentences_with
from hanlex.text.tokens import Tokens, character_tokens, folded_words

Range = tuple[int, int]  # of characters

# In lower case.
_ADDRESS = r"(?:https?://|www\.)[!-~]+"
_DECIMAL_OR_TIME = r"[0-9]+(?:[.,:][0-9]+)+%?"
_LATIN_WORD_OR_NUMBER = r"[0-9a-zà-öø-ɏ]+(?:(?<=[0-9])%)?"
_NON_LEXICAL = re.compile(f"({_ADDRESS}|{_DECIMAL_OR_TIME}|{_LATIN_WORD_OR_NUMBER})")


@dataclass
class LongestMatchSettings:
    """Longest match.

    Args:
        direction: Whether words are taken from the start of the text or from its end.
        user_dictionary: A file of more words.
    """

    direction: Literal["forward", "backward"]
    user_dictionary: str | None


class LongestMatch(Method):
    Settings: ClassVar[type] = LongestMatchSettings
    settings: LongestMatchSettings
    adjustable: ClassVar[tuple[str, ...]] = ("direction", "user_dictionary")
    streams = True

    def __init__(self, settings: LongestMatchSettings) -> None:
        super().__init__(settings)
        self._use([], [])

    def stages(self, train: Any, dev: Sequence[Sentence]) -> Iterator[Stage]:
        self._use([], self._user_words())
        words: set[str] = set()
        yield Counting(
            name="words",
            batches=train.chunks if self.streams else lambda: [Chunk(train)],
            count=lambda chunk: {word for sentence in chunk.records for word in sentence.words},
            accumulate=words.update,
            update=lambda: self._use(folded_words(list(words)), self._from_user),
        )

    def predict(self, items: Sequence[str], top_k: int) -> list[Marking]:
        tokens = character_tokens(items)
        starts = tokens.starts.tolist()
        ends = tokens.ends.tolist()
        return [
            {"input": text, "spans": [word_span(text, starts[first], ends[stop - 1]) for first, stop in ranges]}
            for text, ranges in zip(items, self.cut(tokens), strict=True)
        ]

    def cut(self, tokens: Tokens) -> Iterator[list[Range]]:
        """Each sentence's words. A string of digits or Latin letters is one, and white space always ends one."""
        text = "".join(tokens.folded)
        words = self._all
        backward = self.settings.direction == "backward"
        breaks = np.flatnonzero(tokens.spaced) + 1
        for first, stop in pairwise(tokens.firsts.tolist()):
            inner = breaks[breaks.searchsorted(first) : breaks.searchsorted(stop)].tolist()
            pieces: list[str] = []
            for start, end in pairwise([first, *inner, stop]):
                parts = _NON_LEXICAL.split(text[start:end])
                for index, part in enumerate(parts):
                    pieces += [part] if index % 2 else cut_longest(part, words, self._longest, backward)
            yield list(pairwise(accumulate(map(len, pieces), initial=first)))

    def annotate(self, items: Sequence[str]) -> list[Sentence]:
        return sentences_with(self.predict(items, 1))

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        if "user_dictionary" in changes:
            self._use(self._learnt, self._user_words())

    def _user_words(self) -> list[str]:
        path = self.settings.user_dictionary
        return folded_words([entry.text for entry in read_word_list(path)]) if path else []

    def _use(self, learnt: Iterable[str], from_user: Iterable[str]) -> None:
        self._learnt = sorted(set(learnt))
        self._from_user = sorted(set(from_user))
        self._all = frozenset(chain(self._learnt, self._from_user))
        self._longest = max(min(max(map(len, self._all), default=1), limits.WORD_SYMBOLS), 1)

    def get_extra_state(self) -> dict[str, Any]:
        return {"words": self._learnt, "user_words": self._from_user}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._use(state["words"], state["user_words"])


def word_span(text: str, start: int, end: int) -> Span:
    """Rules have no doubts, so the score is 1."""
    return {"start": start, "end": end, "text": text[start:end], "label": WORD, "score": 1.0}
