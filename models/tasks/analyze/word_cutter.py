"""From paragraphs to words: a segmenter trained on the treebank, its multiword tokens, and the user's entries."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any

from torch import nn

from hanlex.core.results import Word
from hanlex.data.records.dependency_trees import DependencyTree, Paragraph
from hanlex.models import registry
from hanlex.models.inner import InnerMethods, built
from hanlex.models.stages import Stage, prefixed
from hanlex.models.tasks.analyze.listed_names import ListedNames
from hanlex.text.sentences import WORD, Sentence, Spans
from hanlex.text.unicode import comparable

_SEGMENTER = "segment/crf"
_OF_SPACES = ["space[-1] space kind", "space[-1] word space", "space[-2] kind[-1] space[-1] word space kind[1]"]


class WordCutter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.segmenter = InnerMethods()
        self.names = ListedNames()
        self.set_extra_state({"expansions": {}, "clitics": []})

    def stages(
        self, paragraphs: Sequence[Paragraph], gazetteers: Sequence[str], names: Sequence[str]
    ) -> Iterator[Stage]:
        self._learn_multiwords([tree for paragraph in paragraphs for tree in paragraph.trees])
        templates = registry.packaged_settings(_SEGMENTER)["character_templates"] + _OF_SPACES
        segmenter = built(_SEGMENTER, {"gazetteers": list(gazetteers), "character_templates": templates})
        self.segmenter = InnerMethods({_SEGMENTER: segmenter})
        written = [_as_written(paragraph.sentence()) for paragraph in paragraphs]
        self.names.learn(names, written)
        yield from prefixed("words", segmenter.stages(written, ()))

    def forward(self, texts: Sequence[str]) -> list[Sentence]:
        """The words as they are written."""
        segmenter: Any = self.segmenter[0]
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

    def _learn_multiwords(self, trees: Sequence[DependencyTree]) -> None:
        readings: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        inside = Counter[str]()  # how much more often a word goes on with a token than it follows one with no space
        for tree in trees if any(tree.multiwords for tree in trees) else ():
            for (start, end), placed in groupby(zip(tree.starts, tree.ends, tree.words, strict=True), itemgetter(0, 1)):
                readings[comparable(tree.text[start:end])][tuple(form.lower() for _, _, form in placed)] += 1
            later = {word for first, stop in tree.multiwords for word in range(first + 1, stop)}
            for word in range(1, len(tree.words)):
                if tree.starts[word] == tree.ends[word - 1]:
                    inside[comparable(tree.words[word])] += 1 if word in later else -1
        usual = {token: counts.most_common(1)[0][0] for token, counts in readings.items()}
        self.expansions = {token: list(words) for token, words in usual.items() if len(words) > 1}
        self.clitics = frozenset(+inside)

    def get_extra_state(self) -> dict[str, Any]:
        return {"expansions": self.expansions, "clitics": sorted(self.clitics)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.expansions, self.clitics = state["expansions"], frozenset(state["clitics"])


def _as_written(sentence: Sentence) -> Sentence:
    """For the segmenter. Words that share a place are one."""
    starts, ends = zip(*dict.fromkeys(zip(sentence.starts, sentence.ends, strict=True)), strict=True)
    words = [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)]
    return Sentence(sentence.text, words, starts, ends, spans=Spans(starts, ends, [WORD] * len(words)))
