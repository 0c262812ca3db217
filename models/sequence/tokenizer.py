"""From items to tokens like those of the training data, with parts of speech from its tag set."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from torch import nn

from hanlex.data import limits
from hanlex.data.sequence.analyzers import choose_analyzer
from hanlex.data.sequence.sentences import Item, Sentence, Words, text_of, with_offsets
from hanlex.data.sequence.tokens import Tokens, character_tokens, spaced_tokens, word_tokens
from hanlex.data.vocabulary import Vocabulary
from hanlex.models.analyzer import Analyzer
from hanlex.models.sequence.markov import MarkovTagger

CHARACTERS = "characters"

_GUESSED_TAGS = 64  # the commonest
_BATCH_TOKENS = 2**14


class Tokenizer(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.analyzer = Analyzer()
        self.set_extra_state({"reads_characters": True, "reads_spaces": False, "tags": []})

    def learn(self, train: Sequence[Sentence], setting: str) -> Tokens:
        """The training data's own tokens."""
        automatic = CHARACTERS if setting == CHARACTERS else choose_analyzer(train)
        self.analyzer.choose(setting, automatic)
        reads_characters = self.analyzer.tool == CHARACTERS
        tokens = character_tokens([one.text for one in train]) if reads_characters else word_tokens(train)
        # Where spaces follow all tokens or none, the file did not record them.
        spaces = np.bincount(tokens.sentences[tokens.spaced], minlength=len(train))
        self.set_extra_state(
            {
                "reads_characters": reads_characters,
                "reads_spaces": bool(np.mean((spaces > 0) & (spaces < tokens.lengths - 1)) > 0.1),
                "tags": [tag for tag, _ in Counter(tokens.pos or ()).most_common() if tag],
            }
        )
        if self.tags:
            tags = self.tags.encode([tokens.pos or ()])[0]
            self.guesser.count(tokens, np.where(tags < _GUESSED_TAGS, tags, -1))
        return tokens

    def forward(self, items: Sequence[Item]) -> Tokens:
        if self.reads_characters:
            return character_tokens(list(map(text_of, items)))
        texts = [item for item in items if isinstance(item, str)]
        is_cut = self.analyzer.tool == "whitespace" and not self.analyzer.models and len(texts) == len(items)
        tokens = spaced_tokens(texts) if is_cut else word_tokens(self._analyzed(items))
        return self._completed(tokens) if self.tags else tokens

    def sentences(self, items: Sequence[Item]) -> list[Sentence]:
        """The items with their tokens."""
        return list(map(with_offsets, self._analyzed(items)))

    def _analyzed(self, items: Sequence[Item]) -> list[Words | Sentence]:
        texts = [item for item in items if isinstance(item, str)]
        analyzed = iter(self.analyzer(texts))
        return [next(analyzed) if isinstance(item, str) else item for item in items]

    def _completed(self, tokens: Tokens) -> Tokens:
        """Parts of speech are guessed where they are missing, or where half of a sentence's are not in the tag set."""
        (names, numbers), pieces = tokens.tags, tokens.cut(limits.CHAIN_TOKENS)
        tags, is_missing = self.tags.encode([names])[0][numbers], np.array([not name for name in names], dtype=bool)
        is_foreign = 2 * np.bincount(pieces.sentences[tags < 0], minlength=len(pieces.lengths)) >= pieces.lengths
        if not len(rows := np.union1d(np.flatnonzero(is_foreign), pieces.sentences[is_missing[numbers]])):
            return tokens
        (lacking, everywhere), pos = pieces.take(rows), list(tokens.pos or [""] * len(tokens))
        for batch, chosen in lacking.batches(_BATCH_TOKENS):
            places = everywhere[chosen]
            guessed = self.guesser(batch, np.where(tags[places] < _GUESSED_TAGS, tags[places], -1))[0].cpu().numpy()
            for place, tag in zip(*(part[tags[places] < 0].tolist() for part in (places, guessed)), strict=True):
                pos[place] = self.tags.entries[tag]
        return replace(tokens, pos=pos)

    def get_extra_state(self) -> dict[str, Any]:
        return {"reads_characters": self.reads_characters, "reads_spaces": self.reads_spaces, "tags": self.tags.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.reads_characters, self.reads_spaces = state["reads_characters"], state["reads_spaces"]
        self.tags = Vocabulary[str](state["tags"])
        self.guesser = MarkovTagger(min(len(self.tags), _GUESSED_TAGS))
