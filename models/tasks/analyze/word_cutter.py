"""Learning a treebank's words: a segmenter, the multiword tokens, and the names that stay whole."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from torch import nn

from hanlex.data.records.dependency_trees import DependencyTree, Paragraph
from hanlex.models import registry
from hanlex.models.inner import InnerMethods, built
from hanlex.models.stages import Stage, prefixed
from hanlex.models.tasks.analyze.listed_names import ListedNames
from hanlex.models.tasks.analyze.word_cutting import WordCutting
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import WORD, Sentence, Spans
from hanlex.text.unicode import comparable

_SEGMENTER = "segment/crf"
_OF_SPACES = ["space[-1] space kind", "space[-1] word space", "space[-2] kind[-1] space[-1] word space kind[1]"]


class WordCutter(WordCutting, nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.segmenter = InnerMethods()
        self.names = ListedNames()
        self.set_extra_state({"expansions": {}, "clitics": []})

    @property
    def listed_names(self) -> Phrases:
        return self.names.value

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


def _as_written(sentence: Sentence) -> Sentence:
    """For the segmenter. Words that share a place are one."""
    starts, ends = zip(*dict.fromkeys(zip(sentence.starts, sentence.ends, strict=True)), strict=True)
    words = [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)]
    return Sentence(sentence.text, words, starts, ends, spans=Spans(starts, ends, [WORD] * len(words)))
