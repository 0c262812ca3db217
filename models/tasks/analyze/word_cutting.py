"""Finding the words of paragraphs with a trained segmenter, its multiword tokens, and the listed names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from hanlex.core.results import Word
from hanlex.text.phrases import Phrases, longest_first
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import word_tokens
from hanlex.text.unbroken import Stretch
from hanlex.text.unicode import comparable


class WordCutting:
    segmenter: Any  # a sequence of one `SpanMarker`
    expansions: dict[str, list[str]]
    clitics: frozenset[str]

    @property
    def listed_names(self) -> Phrases:
        raise NotImplementedError

    def words(self, texts: Sequence[str]) -> list[Sentence]:
        """The words as they are written."""
        segmenter = self.segmenter[0]
        tokens = segmenter.tokenizer(texts)
        (firsts, stops, _), _ = segmenter.mark(tokens)
        bounds = firsts.searchsorted(tokens.firsts).tolist()
        all_starts, all_ends = tokens.starts[firsts].tolist(), tokens.ends[stops - 1].tolist()
        sentences = []
        for text, first, stop in zip(texts, bounds, bounds[1:], strict=False):
            starts, ends = all_starts[first:stop], all_ends[first:stop]
            sentences.append(
                Sentence(text, [text[start:end] for start, end in zip(starts, ends, strict=True)], starts, ends)
            )
        return sentences

    def expanded(self, sentence: Sentence) -> Sentence:
        """With the words of each token that does not spell them."""
        if not (self.expansions and sentence.words):
            return sentence
        rows = [
            (part.capitalize() if not number and word[0].isupper() and part != word else part, start, end)
            for word, start, end in zip(sentence.words, sentence.starts, sentence.ends, strict=True)
            for number, part in enumerate(self.expansions.get(comparable(word), [word]))
        ]
        words, starts, ends = zip(*rows, strict=True)
        return Sentence(sentence.text, words, starts, ends)

    def multiwords(self, words: Sequence[Word]) -> list[list[int]]:
        """The ids of the first and last word of each multiword token."""
        tokens: list[list[int]] = []
        for before, word in pairwise(words) if self.expansions or self.clitics else ():
            is_clitic = word["start"] == before["end"] and comparable(word["text"]) in self.clitics
            if word["start"] < before["end"] or (is_clitic and before["text"][-1].isalnum()):
                is_longer = tokens and tokens[-1][1] == before["id"]
                tokens.append([tokens.pop()[0] if is_longer else before["id"], word["id"]])
        return tokens

    def names_in(self, sentences: Sequence[Sentence]) -> list[list[Stretch]]:
        """In each, where neighbouring words spell a name."""
        found: list[list[Stretch]] = [[] for _ in sentences]
        if not (len(self.listed_names.keys) and sentences):
            return found
        tokens = word_tokens(sentences)
        matches = self.listed_names.matches(tokens)
        for first, size, _ in zip(*longest_first(matches.where(matches.sizes > 1), len(tokens)), strict=True):
            if not tokens.spaced[first : first + size - 1].any():
                found[tokens.sentences[first]].append(
                    (int(tokens.starts[first]), int(tokens.ends[first + size - 1]), "PROPN")
                )
        return found

    def get_extra_state(self) -> dict[str, Any]:
        return {"expansions": self.expansions, "clitics": sorted(self.clitics)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.expansions, self.clitics = state["expansions"], frozenset(state["clitics"])
