"""Choosing a word's translation by its argument (Kim, Chang and Zhang).

A dictionary lists the arguments seen with each translation. For any other, the nearest ones in a latent space vote.
With `context`, which is not the paper's, the rest of the sentence is weighed too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Rows, ranking
from hanlex.core.table_rows import listed
from hanlex.data.records.occurrences import Occurrence
from hanlex.data.records.translation_examples import Example, Relation, case_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.analysis.tools import AUTO
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.plsa import Plsa
from hanlex.models.layers.sparse_rows import SparseRows, stable_order
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.select_translation.arguments_in_context import Use, as_marked, use_at
from hanlex.models.tasks.select_translation.context_ranker import ContextRanker
from hanlex.models.word_senses.disambiguator import locate
from hanlex.text.index_terms import folded, word_terms
from hanlex.text.sentence_splitting import passages_of
from hanlex.text.sentences import text_of
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary

_PASSAGE_CHARACTERS = 3000  # about a news story
_LARGE_CORPUS = 10**6  # terms, from which on rare words are left out
_BATCH_DOCUMENTS = 4096
_VOTE_WEIGHT = 0.2  # against the context, where there is one


@dataclass
class SelectionSettings:
    """The space is learnt from --data.unlabelled, or else from the examples' own sentences.

    Args:
        analyzer: What tags a sentence. With auto, each text's language decides.
        space: With none, an unlisted argument gets the word's commonest translation.
        dimensions: Of LSA, or the topics of PLSA.
        passes: Of EM, for PLSA.
        least_frequency: Of a word in the space, if the corpus has a million terms; in proportion for a smaller one.
        neighbours: k.
        context: Also learn from the rest of the sentence, for the words that training marks in one.
    """

    analyzer: str
    space: Literal["lsa", "plsa", "none"]
    dimensions: int
    passes: int
    least_frequency: int
    neighbours: int
    context: bool = False

    def __post_init__(self) -> None:
        require_between(self, 1, 5000, "dimensions", "passes", "least_frequency", "neighbours")


class Selection(Method, TableModule):
    Settings = SelectionSettings
    settings: SelectionSettings
    takes_unlabelled = True
    adjustable = ("neighbours", "context")
    vectors: Tensor  # [terms + 1, dimensions] of length 1; the last is 0

    def __init__(self, settings: SelectionSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.cutter = TermAnalyzer()
        self.plsa = Plsa()
        self.context = ContextRanker()
        self.terms = Vocabulary[str]()
        self.entries: dict[str, list[list[str]]] = {}  # by word, each as a relation, an argument and a translation
        self.register_buffer("vectors", torch.zeros(1, 1))

    def stages(self, train: Sequence[Example], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        settings = self.settings
        entries = defaultdict[str, list[list[str]]](list)
        self.analyzer.choose()
        uses = self._uses([example.case for example in train])
        for example, ((word, kind, argument), *_) in zip(train, uses, strict=True):
            entries[word] += [[kind, argument, translation] for translation in example.translations]
        self.entries = dict(entries)
        example_texts = [
            text_of(example.case.context)
            if isinstance(example.case, Occurrence)
            else example.sentence or " ".join(example.case[::2])
            for example in train
        ]
        corpus = (unlabelled or example_texts) if settings.space != "none" else []
        texts = [passage for text in corpus for passage in passages_of(text, _PASSAGE_CHARACTERS)]
        # The space needs only words, which a parser would take far longer to give.
        self.cutter.choose(AUTO if self.analyzer.analyzer.parser else settings.analyzer, texts)
        documents = self.cutter(texts)
        frequencies = Counter(term for terms in documents for term in terms)
        least = settings.least_frequency * min(frequencies.total() / _LARGE_CORPUS, 1)
        self.terms = Vocabulary(term for term, count in frequencies.items() if count > least)

        def counts() -> SparseRows:
            return SparseRows.of(count_terms(documents, self.terms), self.device)

        @cache
        def batches() -> list[tuple[int, SparseRows, SparseRows, Tensor]]:
            whole = counts()
            parts = {
                first: whole.between(first, first + _BATCH_DOCUMENTS)
                for first in range(0, whole.rows, _BATCH_DOCUMENTS)
            }
            return [
                (first, part, part.transposed(len(self.terms)), stable_order(part.columns))
                for first, part in parts.items()
            ]

        def finish() -> None:
            if not self.terms:
                return
            if settings.space == "lsa":
                vectors = torch.mul(
                    *latent_rows(counts().transposed(len(self.terms)), len(documents), settings.dimensions)
                )
            else:
                vectors = self.plsa.topics_of_words()
                self.plsa.start(0, 0, 0)
            self.vectors = functional.pad(functional.normalize(vectors), (0, 0, 0, 1))

        if settings.space == "plsa" and self.terms:
            yield Counting(
                name="plsa",
                start=lambda: self.plsa.start(len(self.terms), len(documents), settings.dimensions),
                batches=batches,
                count=lambda batch: self.plsa.expect(*batch),
                accumulate=self.plsa.accumulate,
                update=self.plsa.update,
                passes=settings.passes,
            )
        yield once("space", finish)
        if settings.context:
            yield from self.context.stages(uses, [example.translations for example in train])

    def adjust(self, changes: Mapping[str, Any]) -> None:
        if changes.get("context") is True and not (self.settings.context or self.context.translations):
            raise HanlexError("This model has learnt no context. Train it with --model.context true.")
        super().adjust(changes)

    def table(self) -> Rows:
        arguments = defaultdict[tuple[str, str, str], Counter[str]](Counter)
        for word, entries in self.entries.items():
            for kind, argument, translation in entries:
                arguments[word, translation, kind][argument] += 1
        return Rows(
            {
                "source": word,
                "target": translation,
                "relation": kind,
                "count": counts.total(),
                **listed("arguments", filter(None, counts)),
            }
            for (word, translation, kind), counts in sorted(
                arguments.items(), key=lambda pair: (pair[0][0], -pair[1].total())
            )
        )

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        uses = self._uses([case_of(item, f"item {number}") for number, item in enumerate(items, 1)])
        by_context = self.context(uses) if self.settings.context else [{}] * len(uses)
        listed = cache(self._listed)
        return [
            self._choose(item, use.relation, *listed(*use.relation[:2]), chances, top_k)
            for item, use, chances in zip(items, uses, by_context, strict=True)
        ]

    def _listed(self, word: str, kind: str) -> tuple[list[list[str]], Tensor]:
        entries = [entry for entry in self.entries.get(word, ()) if entry[0] == kind and kind]
        return entries, self._vectors([argument for _, argument, _ in entries])

    def _choose(
        self,
        item: Any,
        relation: Relation,
        entries: list[list[str]],
        vectors: Tensor,
        by_context: Mapping[str, float],
        top_k: int,
    ) -> Ranking:
        voters = [entry for entry in entries if _stem(entry[1]) == _stem(relation.argument)]
        if not voters and (vector := self._vectors([relation.argument])[0]).any():
            cosines = (vectors @ vector).masked_fill(~vectors.any(1), -2)  # -2 for an argument with no vector
            cosines, order = cosines.round(decimals=4).sort(descending=True, stable=True)
            voters = [entries[index] for index in order[cosines > -2][: self.settings.neighbours].tolist()]
        overall = Counter(translation for *_, translation in self.entries.get(relation.word, ()))
        votes = Counter(translation for *_, translation in voters or entries) or overall
        scores = {translation: count / votes.total() for translation, count in votes.items()}
        if by_context:
            scores = {
                translation: round((1 - _VOTE_WEIGHT) * chance + _VOTE_WEIGHT * scores.get(translation, 0), 5)
                for translation, chance in by_context.items()
            }
        ranked = sorted(scores, key=lambda translation: (-scores[translation], -overall[translation]))[:top_k]
        evidence = (
            ", ".join(dict.fromkeys(argument for _, argument, voted in voters if voted == translation))
            for translation in ranked
        )
        result = ranking(item, ((translation, scores[translation]) for translation in ranked), evidence=evidence)
        return {**result, "word": relation.word, "relation": relation.kind, "argument": relation.argument}

    def _vectors(self, words: Sequence[str]) -> Tensor:
        return self.vectors[
            self.tensor(np.array([self.terms.index.get(_stem(word), -1) for word in words], dtype=np.int64))
        ]

    def _uses(self, cases: Sequence[Relation | Occurrence | str]) -> list[Use]:
        """In a sentence with no marked word, the first listed one counts."""
        marked = iter(locate(self.analyzer, [case for case in cases if isinstance(case, Occurrence)]))
        sentences = iter(self.analyzer([case for case in cases if isinstance(case, str)]))
        uses = []
        for case in cases:
            if isinstance(case, Relation):
                uses.append(Use(Relation(folded(case.word), case.kind, folded(case.argument))))
            elif isinstance(case, Occurrence):
                target = next(marked)
                use = use_at(target.sentence, target.position, target.word.rpartition(".")[0])
                uses.append(use if case.lemma or use.relation.word in self.entries else as_marked(use, case))
            else:
                sentence = next(sentences)
                position = next((place for place, lemma in enumerate(sentence.lemmas) if lemma in self.entries), None)
                uses.append(
                    Use(Relation("")) if position is None else use_at(sentence, position, sentence.lemmas[position])
                )
        return uses

    def get_extra_state(self) -> list[Any]:
        return [self.terms.entries, self.entries]

    def set_extra_state(self, state: list[Any]) -> None:
        terms, self.entries = state
        self.terms = Vocabulary(terms)


def _stem(argument: str) -> str:
    return (word_terms([argument]) or [argument])[-1]
