"""Learning how the training data are cut and tagged, so that other text can be made like them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from torch import nn

from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.tools import choose_analyzer
from hanlex.models.labelling.markov import MarkovTagger
from hanlex.models.labelling.saved_habits import SavedUnbroken
from hanlex.models.labelling.tokenizing import GUESSED_TAGS, Tokenizing
from hanlex.text.key_index import Integers
from hanlex.text.sentences import Sentence, Words
from hanlex.text.tokens import Tokens, character_tokens, word_tokens
from hanlex.text.unbroken import EVERY_KIND, Unbroken

CHARACTERS = "characters"


class Tokenizer(Tokenizing, nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.analyzer = Analyzer()
        self.kept_whole = SavedUnbroken()
        self.set_extra_state({"reads_characters": True, "reads_spaces": False, "tags": []})

    def learn(self, train: Sequence[Sentence], setting: str) -> Tokens:
        """The training data's own tokens."""
        automatic = CHARACTERS if setting == CHARACTERS else choose_analyzer(train)
        self.analyzer.choose(setting, automatic)
        reads_characters = self.analyzer.tool == CHARACTERS
        tokens = character_tokens([sentence.text for sentence in train]) if reads_characters else word_tokens(train)
        telling = (sentence for sentence in train if reads_characters or EVERY_KIND.may_be_cut_in(sentence.text))
        self.kept_whole.value = Unbroken.learn(
            (sentence.text, _cuts(sentence, reads_characters)) for sentence in telling
        )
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
            self.guesser.count(tokens, np.where(tags < GUESSED_TAGS, tags, -1))
        return tokens

    @property
    def unbroken(self) -> Unbroken:
        return self.kept_whole.value

    @property
    def cuts_at_spaces(self) -> bool:
        return self.analyzer.tool == "whitespace" and not self.analyzer.models

    def analyze(self, texts: Sequence[str]) -> list[Words | Sentence]:
        return self.analyzer(texts)

    def guess_tags(self, tokens: Tokens, given: Integers) -> Integers:
        return self.guesser(tokens, given)[0].cpu().numpy()

    def get_extra_state(self) -> dict[str, Any]:
        return {"reads_characters": self.reads_characters, "reads_spaces": self.reads_spaces, "tags": self.tags.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.use_state(state)
        self.guesser = MarkovTagger(min(len(self.tags), GUESSED_TAGS))


def _cuts(sentence: Sentence, reads_characters: bool) -> Sequence[int]:
    """Where its tokens end; or for characters, where its spans begin and end."""
    spans = sentence.spans
    return sorted([*spans.starts, *spans.ends]) if reads_characters and spans else sentence.ends
