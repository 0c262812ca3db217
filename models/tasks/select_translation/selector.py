"""Choosing a word's translation by its argument (Kim, Chang and Zhang).

A dictionary lists the arguments seen with each translation. For any other, the nearest ones in a latent space vote.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.results import Ranking, Rows, ranking
from hanlex.core.table_rows import listed
from hanlex.data.records.occurrences import Occurrence
from hanlex.data.records.translation_examples import Example, Relation, case_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.plsa import Plsa
from hanlex.models.layers.sparse_rows import SparseRows, stable_order
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.term_analyzer import TermAnalyzer
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.select_translation.arguments_in_context import relation_at
from hanlex.models.word_senses.disambiguator import locate
from hanlex.text.index_terms import folded, word_terms
from hanlex.text.sentence_splitting import passages_of
from hanlex.text.sentences import text_of
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary

_PASSAGE_CHARACTERS = 3000  # about a news story
_LARGE_CORPUS = 10**6  # terms, from which on rare words are left out
_BATCH_DOCUMENTS = 4096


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
    """

    analyzer: str
    space: Literal["lsa", "plsa", "none"]
    dimensions: int
    passes: int
    least_frequency: int
    neighbours: int

    def __post_init__(self) -> None:
        require_between(self, 1, 5000, "dimensions", "passes", "least_frequency", "neighbours")


class Selection(Method, TableModule):
    Settings = SelectionSettings
    settings: SelectionSettings
    takes_unlabelled = True
    adjustable = ("neighbours",)
    vectors: Tensor  # [terms + 1, dimensions] of length 1; the last is 0

    def __init__(self, settings: SelectionSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.cutter = TermAnalyzer()
        self.plsa = Plsa()
        self.terms = Vocabulary[str]()
        self.entries: dict[str, list[list[str]]] = {}  # by word, each as a relation, an argument and a translation
        self.register_buffer("vectors", torch.zeros(1, 1))

    def stages(self, train: Sequence[Example], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        settings = self.settings
        entries = defaultdict[str, list[list[str]]](list)
        self.analyzer.choose()
        for example, (word, kind, argument) in zip(
            train, self._relations([example.case for example in train]), strict=True
        ):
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
        self.cutter.choose(settings.analyzer, texts)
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
        relations = self._relations([case_of(item, f"item {number}") for number, item in enumerate(items, 1)])
        listed = cache(self._listed)
        return [
            self._choose(item, relation, *listed(*relation[:2]), top_k)
            for item, relation in zip(items, relations, strict=True)
        ]

    def _listed(self, word: str, kind: str) -> tuple[list[list[str]], Tensor]:
        entries = [entry for entry in self.entries.get(word, ()) if entry[0] == kind and kind]
        return entries, self._vectors([argument for _, argument, _ in entries])

    def _choose(self, item: Any, relation: Relation, entries: list[list[str]], vectors: Tensor, top_k: int) -> Ranking:
        voters = [entry for entry in entries if _stem(entry[1]) == _stem(relation.argument)]
        if not voters and (vector := self._vectors([relation.argument])[0]).any():
            cosines = (vectors @ vector).masked_fill(~vectors.any(1), -2)  # -2 for an argument with no vector
            cosines, order = cosines.round(decimals=4).sort(descending=True, stable=True)
            voters = [entries[index] for index in order[cosines > -2][: self.settings.neighbours].tolist()]
        overall = Counter(translation for *_, translation in self.entries.get(relation.word, ()))
        votes = Counter(translation for *_, translation in voters or entries) or overall
        ranked = sorted(votes, key=lambda translation: (-votes[translation], -overall[translation]))[:top_k]
        evidence = (
            ", ".join(dict.fromkeys(argument for _, argument, voted in voters if voted == translation))
            for translation in ranked
        )
        result = ranking(
            item, ((translation, votes[translation] / votes.total()) for translation in ranked), evidence=evidence
        )
        return {**result, "word": relation.word, "relation": relation.kind, "argument": relation.argument}

    def _vectors(self, words: Sequence[str]) -> Tensor:
        return self.vectors[
            self.tensor(np.array([self.terms.index.get(_stem(word), -1) for word in words], dtype=np.int64))
        ]

    def _relations(self, cases: Sequence[Relation | Occurrence | str]) -> list[Relation]:
        """In a sentence with no marked word, the first listed one counts."""
        marked = iter(locate(self.analyzer, [case for case in cases if isinstance(case, Occurrence)]))
        sentences = iter(self.analyzer([case for case in cases if isinstance(case, str)]))
        relations = []
        for case in cases:
            if isinstance(case, Relation):
                relations.append(Relation(folded(case.word), case.kind, folded(case.argument)))
            elif isinstance(case, Occurrence):
                target = next(marked)
                relations.append(relation_at(target.sentence, target.position, target.word.rpartition(".")[0]))
            else:
                sentence = next(sentences)
                position = next(
                    (position for position, lemma in enumerate(sentence.lemmas) if lemma in self.entries), None
                )
                relations.append(
                    Relation("") if position is None else relation_at(sentence, position, sentence.lemmas[position])
                )
        return relations

    def get_extra_state(self) -> list[Any]:
        return [self.terms.entries, self.entries]

    def set_extra_state(self, state: list[Any]) -> None:
        terms, self.entries = state
        self.terms = Vocabulary(terms)


def _stem(argument: str) -> str:
    return (word_terms([argument]) or [argument])[-1]
