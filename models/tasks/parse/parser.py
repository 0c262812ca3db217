"""What the parsers share: the form of their trees, and leaves like the treebank's for any text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from hanlex.core import limits
from hanlex.core.results import Ranking, ranking
from hanlex.data.formats.brackets import Notation, Parsed, written
from hanlex.data.records.tree_transforms import STEPS, joined_entities, transformed
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.tools import choose_analyzer
from hanlex.models.labelling.markov import MarkovTagger
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.syntax.syntax_rules import SyntaxRules, read_syntax_rules
from hanlex.text.sentence_splitting import sentences_of
from hanlex.text.sentences import Sentence, as_items, with_offsets
from hanlex.text.tokens import word_tokens
from hanlex.text.trees import Tree, cleaned, sentence_under
from hanlex.text.vocabulary import Vocabulary

Leaves = list[Tree]
Forest = tuple[list[Tree], float]  # and its score

_BATCH_TOKENS = 2**14
_LONGEST_TAG = 30


@dataclass
class ParserSettings:
    """The trees.

    Args:
        analyzer: What cuts raw text into words: auto, a tool, or your own models as SEGMENTER,TAGGER.
        transform: How many of the six transformations of Korean trees to apply first.
        function_tags: Keep tags such as SBJ on the phrases.
        most_tags: Of a larger tag set, the grammar sees only so many first letters as leave this many tags.
        rules: The file of entity patterns and head rules.
    """

    analyzer: str
    transform: int
    function_tags: bool
    most_tags: int
    rules: str

    def __post_init__(self) -> None:
        require_between(self, 0, STEPS, "transform")
        require_between(self, 1, 10**6, "most_tags")


class Parser(Method):
    settings: ParserSettings
    notation: Notation

    def __init__(self, settings: ParserSettings) -> None:
        super().__init__(settings)
        self.analyzer = Analyzer()
        self._use([], "penn", SyntaxRules())

    def own_stages(self, roots: Sequence[Tree]) -> Iterator[Stage]:
        raise NotImplementedError

    def parse(self, sentences: Sequence[Leaves]) -> list[Forest]:
        """No sentence is empty."""
        raise NotImplementedError

    def stages(self, train: Sequence[Parsed], dev: Sequence[Parsed]) -> Iterator[Stage]:
        sentences = [sentence_under(parsed.tree.leaves()) for parsed in train]
        tags = [tag for sentence in sentences for tag in sentence.pos or ()]
        self._use(sorted(set(tags)), train[0].notation, read_syntax_rules(self.settings.rules))
        self.analyzer.choose(self.settings.analyzer, choose_analyzer(sentences))
        of_analyzer = self.analyzer.stages(sentences)
        roots = [transformed(parsed.tree, self.settings.transform, self.rules.entities) for parsed in train]
        parser_stages = self.own_stages([cleaned(root, self.settings.function_tags) for root in roots])
        yield once("tagger", lambda: self.tagger.count(word_tokens(sentences), self.tags.encode([tags])[0]))
        yield from parser_stages
        yield from of_analyzer

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        given = as_items(items)
        texts = [sentences_of(item) if isinstance(item, str) else [] for item in given]
        cut = iter(self.analyzer(list(chain.from_iterable(texts))))
        owned = [
            [
                with_offsets(sentence)
                for sentence in (islice(cut, len(item_texts)) if isinstance(item, str) else [item])
                if sentence.words
            ]
            for item, item_texts in zip(given, texts, strict=True)
        ]
        forests = iter(self.parse(self._leaves(list(chain.from_iterable(owned)))))
        return [
            self._result(item, list(islice(forests, len(sentences))))
            for item, sentences in zip(items, owned, strict=True)
        ]

    def _leaves(self, sentences: Sequence[Sentence]) -> list[Leaves]:
        """A tag that is missing, or not the treebank's, is guessed."""
        given = [tag for sentence in sentences for tag in sentence.pos or [""] * len(sentence.words)]
        numbers = np.array([self.tags.index.get(tag, -1) for tag in given], dtype=np.int64)
        if (numbers < 0).any():
            for batch, places in word_tokens(sentences).cut(limits.CHAIN_TOKENS).batches(_BATCH_TOKENS):
                numbers[places] = self.tagger(batch, numbers[places])[0].cpu().numpy()
        tags = iter(self.tags.array[numbers].tolist())
        glues = self.notation == "sejong"
        by_sentence = [
            [
                Tree(next(tags), (), word, glues and start <= before)
                for word, start, before in zip(sentence.words, sentence.starts, [-1, *sentence.ends], strict=False)
            ]
            for sentence in sentences
        ]
        return (
            [joined_entities(leaves, self.rules.entities) for leaves in by_sentence]
            if self.settings.transform
            else by_sentence
        )

    def _result(self, item: Any, forests: list[Forest]) -> Ranking:
        if not forests:
            return ranking(item, ())
        root = Tree("", tuple(tree for trees, _ in forests for tree in trees))
        form = {
            "notation": self.notation,
            "function_tags": self.settings.function_tags,
            "transform": self.settings.transform,
            "entities": self.rules.entities if self.settings.transform else [],
        }
        score = min(score for _, score in forests)
        return {**ranking(item, [(written(root, self.notation), score)]), "trees": form}

    def _use(self, tags: list[str], notation: Notation, rules: SyntaxRules) -> None:
        self.tags = Vocabulary(tags)
        self.notation = notation
        self.rules = rules
        sizes = (
            size for size in range(_LONGEST_TAG, 0, -1) if len({tag[:size] for tag in tags}) <= self.settings.most_tags
        )
        self.tag_letters = next(sizes, 1)
        self.tagger = MarkovTagger(len(tags)).to(self.device)

    def get_extra_state(self) -> dict[str, Any]:
        return {"tags": self.tags.entries, "notation": self.notation, "rules": vars(self.rules)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._use(state["tags"], state["notation"], SyntaxRules(**state["rules"]))
