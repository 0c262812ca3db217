"""Oh, Jang and Chang's "AnyQ: Answer Set based Information Retrieval System".

Each document is filed under concepts and attributes. A query is read as such a pair, widened to related concepts, and
answered with the documents filed there, each with its answer sentence marked.
"""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.data.records.collection import Document, in_order
from hanlex.data.records.judgements import Judged
from hanlex.data.records.text_items import texts_of
from hanlex.models.inner import built
from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.maxent import Maxent, joined_key
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.learners import maxent_stage
from hanlex.models.method import require_between
from hanlex.models.retrieval.bm25_searcher import Bm25, Bm25Settings
from hanlex.models.retrieval.question_scores import question_queries, with_best_sentences
from hanlex.models.retrieval.searcher import Queries
from hanlex.models.stages import Stage, once, prefixed
from hanlex.models.tasks.search.answer_set.attribute_classifier import (
    attribute_features,
    attribute_sets,
    general_terms,
    preselect,
)
from hanlex.models.tasks.search.answer_set.attribute_rules import AttributeRules
from hanlex.models.tasks.search.answer_set.concepts import Concept, ConceptNetwork, read_concepts, units_of
from hanlex.text.index_terms import stop_words
from hanlex.text.sentence_splitting import sentences_of
from hanlex.text.vocabulary import Vocabulary, lengths_of

logger = logging.getLogger(__name__)

_OPENING = 300  # the characters that the rules see
_READ = 3000  # the characters that tell a document's concepts and attribute
_HALF_WEIGHT_AT = 10  # a mention after so many units counts half
_CONCEPTS_A_DOCUMENT = 4
_NOT_PRESELECTED = 0.2  # the weight left to an attribute outside its concept's class
_DAMPING = 20.0
_OTHER_ATTRIBUTE = 0.5  # with free_wording, added to the probability of the attribute that seems to be asked for


@dataclass
class AnswerSetSettings(Bm25Settings):
    """Answer sets. BM25 stands in for the concept where a query names none.

    Args:
        concepts: The concept network's file. If null, concepts.jsonl beside a BEIR corpus, if there is one.
        rules: The attributes' names and patterns: general, or a file.
        sharing: A classifier for each concept (none), or one for all, which favours the attributes of related concepts
            (related) or not (all).
        similarity: The Jaccard similarity of their attributes from which two concepts are related.
        rule_weight: Of a rule that is always right, beside the classifier's probability.
        expansion: The weight of the concepts next to the query's.
        keyword_weight: Of BM25, which also finds the documents outside the answer set.
        trust_labels: File the training documents under their own labels, and not under the predicted ones.
        variance: Of the classifier's Gaussian prior.
        iterations: Of L-BFGS.
        free_wording: Rank by keywords, and let the answer set only raise documents. The paper gives the set alone.
    """

    concepts: str | None
    rules: str
    sharing: Literal["none", "related", "all"]
    similarity: float
    rule_weight: float
    expansion: float
    keyword_weight: float
    trust_labels: bool
    variance: float
    iterations: int
    free_wording: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 1, "similarity", "expansion")
        require_between(self, 0, 100, "rule_weight", "keyword_weight")
        require_between(self, 1e-6, 10_000, "variance", "iterations")


class Question(NamedTuple):
    concepts: dict[int, float]
    attributes: list[int]
    other_units: list[str]


class AnswerSets(Bm25, TableModule):
    Settings = AnswerSetSettings
    settings: AnswerSetSettings
    adjustable = (*Bm25.adjustable, "expansion", "keyword_weight")
    attributes: Tensor  # [documents, attributes] each row adds up to 1
    sentence_owners: Tensor  # [sentences] their documents

    def __init__(self, settings: AnswerSetSettings) -> None:
        super().__init__(settings)
        self.filed = InvertedIndex()  # by concept
        self._state: dict[str, Any] = {}
        self.register_buffer("attributes", torch.empty(0))
        self.sentence_search: Any = None
        if settings.free_wording:
            self.sentence_search = built("search/bm25", {"stop_words": settings.stop_words})
            self.register_buffer("sentence_owners", torch.empty(0, dtype=torch.long))
        self._use({"concepts": [], "rules": {}, "labels": []})

    def stages(self, train: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        file = self.settings.concepts or getattr(train, "concepts", None)
        concepts = [
            *(read_concepts(Path(file)) if file else ()),
            *(Concept(document.concept) for document in train if document.concept),
        ]
        labels = sorted({document.attribute for document in train} - {""})
        rules = read_rule_file(rule_folder(__file__), self.settings.rules)
        self._use({"concepts": concepts, "rules": rules, "labels": labels})
        if not concepts:
            logger.warning("There are no concepts, so keywords stand in for them. Name a file with --model.concepts.")
        return super().stages(train, dev)

    def own_stages(self, documents: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        yield from super().own_stages(documents, dev)
        settings = self.settings
        network = self.network
        attributes = Vocabulary(self.rules.attributes)
        texts = [document.text[:_READ] for document in documents]
        given = [network.number(document.concept) if document.concept else None for document in documents]
        filed = [
            {concept: 1.0} if settings.trust_labels and concept is not None else self._subjects(text)
            for text, concept in zip(texts, given, strict=True)
        ]
        main_concepts = [max(weights, key=weights.__getitem__, default=-1) for weights in filed]
        rows = [row for row, document in enumerate(documents) if document.attribute]
        labels = [attributes.index[documents[row].attribute] for row in rows]
        subjects = [main_concepts[row] if (concept := given[row]) is None else concept for row in rows]
        terms = self.index.cutter(texts)
        names = [*self.index.cutter([concept.name for concept in network.concepts]), []]
        general = general_terms((terms[row] for row in rows), subjects)

        def keys(chosen: Sequence[int], concepts: Sequence[int]) -> Tensor:
            features = attribute_features(
                [terms[row] for row in chosen], [names[concept] for concept in concepts], general
            )
            owners = np.array(concepts)[:, None] * (settings.sharing == "none")
            return joined_key(self.tensor(owners), self.tensor(features))

        def cases() -> tuple[Tensor, Tensor]:
            return keys(rows, subjects), self.tensor(np.array(labels))

        if labels:
            yield maxent_stage("attributes", self.classifier, cases, settings.iterations, _DAMPING)

        def file_documents() -> None:
            matches = self.tensor(np.array([self.rules.answered(text[:_OPENING]) for text in texts], dtype=np.float32))
            truth = torch.nn.functional.one_hot(matches.new_tensor(labels).long(), len(attributes)).float()
            precisions = ((matches[rows] * truth).sum(0) + 1) / (matches[rows].sum(0) + 2)
            learnt = self.classifier(keys(range(len(texts)), main_concepts)) if rows else torch.full_like(matches, 0.01)
            scores = learnt + settings.rule_weight * precisions * matches
            if settings.sharing == "related" and rows:
                scores = self._preselected(scores, main_concepts, attribute_sets(subjects, labels))
            if settings.trust_labels:
                scores[rows] = truth
            self.attributes = scores / scores.sum(1, keepdim=True)
            self.filed.hold(self._as_rows(filed), len(network))

        yield once("answer sets", file_documents)
        if settings.free_wording:
            sentences = [sentences_of(document.text) or [document.text] for document in documents]
            self.sentence_owners = torch.repeat_interleave(self.tensor(lengths_of(sentences)))
            yield from prefixed("sentence", self.sentence_search.stages(in_order(list(chain(*sentences))), ()))

    def _preselected(self, scores: Tensor, concepts: Sequence[int], known: dict[int, frozenset[int]]) -> Tensor:
        """A concept with no training documents is placed by the attributes that its documents seem to have."""
        sets = attribute_sets(concepts, scores.argmax(1).tolist()) | known
        allowed = preselect(list(known.values()), [sets[concept] for concept in concepts], self.settings.similarity)
        chosen = self._as_rows([dict.fromkeys(attributes, 1.0) for attributes in allowed]).dense(scores.shape[1])
        return scores * chosen.clamp(min=_NOT_PRESELECTED)

    def _subjects(self, text: str) -> dict[int, float]:
        """Its concepts, by how early and often it names them. The first has a weight of 1."""
        weights: Counter[int] = Counter()
        for mention in self.network.mentions(units_of(text)):
            for concept, weight in mention.concepts.items():
                weights[concept] += weight / (1 + mention.first / _HALF_WEIGHT_AT)  # type: ignore[assignment]
        best = weights.most_common(_CONCEPTS_A_DOCUMENT)
        return {concept: (weight / best[0][1]) ** 2 for concept, weight in best}

    def analyze(self, text: str) -> Question:
        """The main concepts are those with the longest name."""
        text = text[: limits.QUERY_CHARACTERS]
        units = units_of(text)
        mentions = list(self.network.mentions(units))
        longest = max((mention.stop - mention.first for mention in mentions), default=0)
        main = [mention for mention in mentions if mention.stop - mention.first == longest]
        covered = {place for mention in main for place in range(mention.first, mention.stop)}
        others = [unit for place, unit in enumerate(units) if place not in covered]
        concepts = {concept: weight for mention in main for concept, weight in mention.concepts.items()}
        return Question(concepts, self.rules.asked(text, others), others)

    def scores(self, queries: Queries) -> Tensor:
        questions = list(map(self.analyze, queries.texts))
        settings = self.settings
        widened = [
            {other: settings.expansion for concept in question.concepts for other in self.network.neighbours[concept]}
            | question.concepts
            for question in questions
        ]
        in_set = self.filed(self._as_rows(widened))
        has_set = in_set.any(1, keepdim=True)
        asked = self._as_rows(
            [dict.fromkeys(question.attributes or range(self.attributes.shape[1]), 1.0) for question in questions]
        )
        has_attribute = asked.times(self.attributes.T.contiguous())
        if settings.free_wording:
            keywords = self._keyword_scores(queries)
            raised = (in_set + settings.keyword_weight * keywords) * (has_attribute + _OTHER_ATTRIBUTE)
            return torch.where(has_set, raised, keywords)
        keywords = super().scores(queries)
        keywords /= keywords.amax(1, keepdim=True).clamp(min=1e-20)
        return (in_set + torch.where(has_set, settings.keyword_weight, 1.0) * keywords**4) * has_attribute

    def _keyword_scores(self, queries: Queries) -> Tensor:
        of_documents = super().scores(queries if self.settings.dictionary else question_queries(self, queries.texts))
        of_sentences = self.sentence_search.scores(question_queries(self.sentence_search, queries.texts))
        return with_best_sentences(of_documents, of_sentences, self.sentence_owners)

    def batches(self, texts: Sequence[str]) -> Iterator[Queries]:
        step = self.sentence_search.postings.batch_size if self.settings.free_wording else self.most_queries
        for first in range(0, len(texts), step):
            yield from super().batches(texts[first : first + step])

    def predict(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        """A candidate's text is its answer sentence between the two next to it, and `highlight` is its span."""
        results = super().predict(items, top_k)
        for result, text in zip(results, texts_of(items), strict=True):
            question = self.analyze(text)
            for candidate in result["candidates"]:
                document = self.index.texts.value[self.index.ids.index[candidate["id"]]]
                sentences = sentences_of(document[:_READ], _OPENING)
                best = max(range(len(sentences)), key=lambda position: self._merit(sentences[position], question))
                before = " ".join([*sentences[max(best - 1, 0) : best], ""])
                candidate["text"] = before + " ".join(sentences[best : best + 2])
                candidate["highlight"] = [len(before), len(before) + len(sentences[best])]
            if result["candidates"]:
                result["output"] = result["candidates"][0]["text"]
                result["concepts"] = [self.network.concepts[number].name for number in question.concepts]
                result["attributes"] = [self.rules.attributes[number] for number in question.attributes]
        return results

    def _merit(self, sentence: str, question: Question) -> tuple[bool, int, int]:
        """A question is no answer. Then the concept and the attribute count, and then the query's other words."""
        units = units_of(sentence)
        has_concept = any(
            not question.concepts.keys().isdisjoint(mention.concepts) for mention in self.network.mentions(units)
        )
        has_attribute = any(self.rules.is_about(attribute, sentence, units) for attribute in question.attributes)
        shared = set(units).intersection(question.other_units) - stop_words()
        return not sentence.endswith(("?", "？")), has_concept + has_attribute, len(shared)

    def _as_rows(self, rows: Sequence[dict[int, float]]) -> SparseRows:
        columns = np.array([column for row in rows for column in row], dtype=np.int64)
        values = np.array([value for row in rows for value in row.values()], dtype=np.float32)
        return SparseRows.of((np.cumsum([0, *map(len, rows)]), columns, values), self.device)

    def _use(self, state: dict[str, Any]) -> None:
        self.network = ConceptNetwork([Concept(*fields) for fields in state["concepts"]])
        self.rules = AttributeRules(state["rules"], state["labels"], self.settings.rules)
        self.classifier = Maxent(len(state["labels"]), variance=self.settings.variance)
        self._state = state | {
            "concepts": [[concept.name, *map(list, concept[1:])] for concept in self.network.concepts]
        }

    def get_extra_state(self) -> dict[str, Any]:
        return {"dictionary": super().get_extra_state(), **self._state}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state["dictionary"])
        self._use({name: value for name, value in state.items() if name != "dictionary"})
