"""From items to tokens like those of the training data, with parts of speech from its tag set."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from hanlex.core import limits
from hanlex.text.contractions import contracted
from hanlex.text.key_index import Integers
from hanlex.text.sentences import Item, Sentence, Spans, Words, text_of, usual_gap, with_offsets
from hanlex.text.tokens import Flags, Tokens, character_tokens, spaced_tokens, word_tokens
from hanlex.text.unbroken import STANDING_ALONE, Unbroken
from hanlex.text.vocabulary import Vocabulary, ranges

GUESSED_TAGS = 64  # the commonest

_BATCH_TOKENS = 2**14


class Tokenizing:
    """A subclass runs the analyzer and the tagger that guesses."""

    @property
    def unbroken(self) -> Unbroken:
        raise NotImplementedError

    @property
    def cuts_at_spaces(self) -> bool:
        raise NotImplementedError

    def analyze(self, texts: Sequence[str]) -> list[Words | Sentence]:
        raise NotImplementedError

    def guess_tags(self, tokens: Tokens, given: Integers) -> Integers:
        """Those `given` as 0 or more are kept."""
        raise NotImplementedError

    def use_state(self, state: Mapping[str, Any]) -> None:
        self.reads_characters = state["reads_characters"]
        self.reads_spaces = state["reads_spaces"]
        self.tags = Vocabulary[str](state["tags"])

    def __call__(self, items: Sequence[Item]) -> Tokens:
        if self.reads_characters:
            return character_tokens(list(map(text_of, items)))
        texts = [item for item in items if isinstance(item, str)]
        is_cut = self.cuts_at_spaces and len(texts) == len(items)
        tokens = spaced_tokens(texts) if is_cut else word_tokens(self._analyzed(items))
        return self._completed(tokens) if self.tags else tokens

    def sentences(self, items: Sequence[Item]) -> list[Sentence]:
        """The items with their tokens."""
        return list(map(with_offsets, self._analyzed(items)))

    def joints(self, tokens: Tokens) -> tuple[Flags | None, Flags]:
        """Of characters: those that go on with an unbroken stretch, if any; and those at an edge of a lone one."""
        edges = np.zeros(len(tokens) + 1, dtype=bool)
        found = list(map(self.unbroken.find, tokens.texts)) if self.reads_characters and self.unbroken.kinds else []
        if not any(found):
            return None, edges[:-1]
        firsts, stops = tokens.locate([Spans(*zip(*row, strict=True)) if row else Spans((), (), ()) for row in found])
        is_alone = np.array([kind in STANDING_ALONE for row in found for _, _, kind in row])
        edges[firsts[is_alone]] = edges[stops[is_alone]] = True
        joins, sizes = np.zeros(len(tokens), dtype=bool), (stops - firsts - 1).clip(min=0)
        joins[np.repeat(firsts + 1, sizes) + ranges(sizes)] = True
        return joins, edges[:-1]

    def written(self, tokens: Tokens, contracts: bool) -> list[str]:
        """Each form with the space after it, if it has one. Words are spaced as those of the training data were."""
        spaced = tokens.spaced
        if not (self.reads_characters or self.reads_spaces):
            gaps = [usual_gap(tokens.forms[first:stop]) for first, stop in pairwise(tokens.firsts.tolist())]
            is_inner = tokens.sentence_ends > np.arange(1, len(tokens) + 1)
            spaced = spaced | (np.array(gaps, dtype=object).astype(bool)[tokens.sentences] & is_inner)
        words = [form + " " * is_spaced for form, is_spaced in zip(tokens.forms, spaced.tolist(), strict=True)]
        if self.reads_characters or not contracts:
            return words
        return [word for first, stop in pairwise(tokens.firsts.tolist()) for word in contracted(words[first:stop])]

    def _analyzed(self, items: Sequence[Item]) -> list[Words | Sentence]:
        texts = [item for item in items if isinstance(item, str)]
        analyzed = map(self._rejoined, self.analyze(texts))
        return [next(analyzed) if isinstance(item, str) else item for item in items]

    def _rejoined(self, cut: Words | Sentence) -> Words | Sentence:
        if self.reads_characters or not self.unbroken.may_be_cut_in(cut.text):
            return cut
        return self.unbroken.rejoined(with_offsets(cut))

    def _completed(self, tokens: Tokens) -> Tokens:
        """Parts of speech are guessed where they are missing, or where half of a sentence's are not in the tag set."""
        names, numbers = tokens.tags
        pieces = tokens.cut(limits.CHAIN_TOKENS)
        tags = self.tags.encode([names])[0][numbers]
        is_missing = np.array([not name for name in names], dtype=bool)
        is_foreign = 2 * np.bincount(pieces.sentences[tags < 0], minlength=len(pieces.lengths)) >= pieces.lengths
        if not len(rows := np.union1d(np.flatnonzero(is_foreign), pieces.sentences[is_missing[numbers]])):
            return tokens
        lacking, token_places = pieces.take(rows)
        pos = list(tokens.pos or [""] * len(tokens))
        for batch, chosen in lacking.batches(_BATCH_TOKENS):
            places = token_places[chosen]
            guessed = self.guess_tags(batch, np.where(tags[places] < GUESSED_TAGS, tags[places], -1))
            for place, tag in zip(*(part[tags[places] < 0].tolist() for part in (places, guessed)), strict=True):
                pos[place] = self.tags.entries[tag]
        return replace(tokens, pos=pos)
