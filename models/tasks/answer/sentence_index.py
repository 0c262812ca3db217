"""What the methods that answer from documents share: every sentence in an index, and answers with their evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, ClassVar, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Candidate, Ranking, ranking_of
from hanlex.data.records.collection import in_order
from hanlex.data.records.questions import Asked, Entry, KnowledgeBase, all_asked
from hanlex.models.inner import InnerMethods, built
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import Method, require_between
from hanlex.models.retrieval.bm25_searcher import Bm25
from hanlex.models.retrieval.question_scores import question_queries, with_best_sentences
from hanlex.models.stages import Stage, prefixed
from hanlex.models.tasks.answer.passages import Passage, best_passages
from hanlex.models.tasks.answer.question_words import Relevance, is_question, only_names
from hanlex.text.vocabulary import Vocabulary, lengths_of

_LATER_SHARE = 0.8  # of a document's score, the most that its later answers get
_AROUND = 3  # the sentences on each side of an answer that count toward its relevance


@dataclass
class IndexSettings:
    """The documents.

    Args:
        analyzer: What cuts sentences and questions into terms: plain, auto, a tool or a model.
        ellipsis: An `ellipsis` model, which puts each document's title back where its sentences leave it out.
        by_document: Rank the documents first, and then the sentences of each. The papers rank sentences alone.
        min_relevance: Give no answer from a passage that has less than this share of the question, from 0 to 1.
    """

    analyzer: str
    ellipsis: str | None
    by_document: bool = field(default=False, kw_only=True)
    min_relevance: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "min_relevance")


class Answer(NamedTuple):
    score: float
    sentence: int
    text: str
    how: str  # the pattern or rule that found it


class SentenceAnswerer(Method):
    settings: IndexSettings
    adjustable: ClassVar[tuple[str, ...]] = ("min_relevance",)

    def __init__(self, settings: IndexSettings) -> None:
        super().__init__(settings)
        self.search = _bm25(analyzer=settings.analyzer)
        self.document_search = _bm25(stop_words="long") if settings.by_document else None
        self.documents = Vocabulary[str]()
        self.titles = list[str]()
        self.firsts = np.zeros(1, np.int64)

    def own_stages(self, entries: Sequence[Entry], dev: Sequence[Any]) -> Iterator[Stage]:
        raise NotImplementedError

    def answers(self, question: str, scope: range) -> list[Answer]:
        """From these sentences, in any order. A sentence may come several times."""
        raise NotImplementedError

    def answers_in(self, question: str, passages: Sequence[Passage]) -> list[Answer]:
        """With `by_document`. These are what plain retrieval finds."""
        return [answer for passage in passages for answer in placed(self.retrieved(passage), passage.score)]

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        if isinstance(train[0], KnowledgeBase):
            raise HanlexError("This method answers from documents. For HowNet, choose answer/causal-paths.")
        restorer: Any
        for restorer in InnerMethods.opened(self.settings.ellipsis, "ellipsis"):
            with restorer.inference():
                train = [entry._replace(sentences=restorer.restored(entry.title, entry.sentences)) for entry in train]
        self.documents = Vocabulary(entry.id for entry in train)
        self.titles = [entry.title for entry in train]
        self.firsts = np.append(0, lengths_of([entry.sentences for entry in train]).cumsum())
        sentences = [sentence for entry in train for sentence in entry.sentences]
        method_stages = self.own_stages(train, dev)
        stages = self.search.stages(in_order(sentences), ())
        yield from prefixed("sentence", stages)
        if self.document_search is not None:
            texts = ["\n".join([entry.title, *entry.sentences]).strip() for entry in train]
            yield from prefixed("document", self.document_search.stages(in_order(texts), ()))
        yield from method_stages

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        results = []
        for item, asked in zip(items, all_asked(items), strict=True):
            answers = self.ranked(asked.text, scope) if asked.text.strip() and (scope := self.scope(asked)) else []
            results.append(ranking_of(item, list(islice(self._relevant(asked.text, answers), top_k))))
        return results

    def ranked(self, question: str, scope: range) -> list[Answer]:
        if self.document_search is None:
            return best_of_each(self.answers(question, scope))
        return best_of_each(self.answers_in(question, self.passages(question, scope)))

    def passages(self, question: str, scope: range) -> list[Passage]:
        assert self.document_search is not None
        of_documents, of_sentences = (
            search.scores(question_queries(search, [question])) for search in (self.document_search, self.search)
        )
        owners = torch.repeat_interleave(self.tensor(np.diff(self.firsts)))
        of_documents = with_best_sentences(of_documents, of_sentences, owners)
        passages = best_passages(of_documents[0].cpu().numpy(), of_sentences[0].cpu().numpy(), self.firsts, scope)
        if passages and only_names(question, self.titles[passages[0].document]):
            passages[0] = passages[0].led_by(self.sentences_of(passages[0].document).start)
        return passages

    def retrieved(self, passage: Passage) -> list[Answer]:
        """A heading that only repeats the question gives way to the sentence after it."""
        answers = []
        for number, score in passage.sentences:
            if is_question(self.sentence(number)) and number + 1 in self.sentences_of(passage.document):
                number += 1
            answers.append(Answer(score, number, self.sentence(number), "retrieved"))
        return answers

    def sentences_of(self, document: int) -> range:
        return range(*self.firsts[document : document + 2])

    def _relevant(self, question: str, answers: Sequence[Answer]) -> Iterator[Candidate]:
        """A document's answers all have the relevance of its best."""
        relevance, known = Relevance(question, self._rarities), dict[int, float]()
        for answer in answers:
            if (document := self.document_of(answer.sentence)) not in known:
                own = self.sentences_of(document)
                near = range(max(answer.sentence - _AROUND, own.start), min(answer.sentence + _AROUND + 1, own.stop))
                texts = [self.titles[document], *map(self.sentence, {own.start, *near})]
                known[document] = round(relevance("\n".join(texts)), 4)
            if known[document] >= self.settings.min_relevance:
                yield self.candidate(answer) | {"relevance": known[document]}

    def _rarities(self, terms: Sequence[str]) -> list[float]:
        """A word that no sentence has is as rare as one that a single sentence has."""
        index = self.search.index
        ids = self.tensor(index.vocabulary.encode([terms])[0])
        return (1 + len(index) / (index.frequencies[ids] * (ids >= 0)).clamp(min=1)).log().tolist()

    def scope(self, asked: Asked) -> range:
        """Empty for a document that is not in the index."""
        if not asked.document:
            return range(self.firsts[-1])
        number = self.documents.index.get(asked.document)
        return range(0) if number is None else self.sentences_of(number)

    def candidate(self, answer: Answer) -> Candidate:
        document = self.document_of(answer.sentence)
        return {
            "text": answer.text,
            "score": round(answer.score, 6),
            "id": f"{self.documents.entries[document]}#{answer.sentence - self.firsts[document]}",
            "evidence": self.sentence(answer.sentence),
            "pattern": answer.how,
        }

    def sentence(self, number: int) -> str:
        return self.search.index.texts.value[number]

    def document_of(self, sentence: int) -> int:
        return int(self.firsts.searchsorted(sentence, "right")) - 1

    def term_weights(self, terms: Sequence[str], scope: range) -> Tensor:
        """[terms, sentences of the scope] BM25's, which add up to a query's."""
        ids = self.search.index.vocabulary.encode([terms])[0]
        starts, columns = (self.tensor(array) for array in (np.append(0, (ids >= 0).cumsum()), ids[ids >= 0]))
        rows = SparseRows(starts, columns, torch.ones_like(columns, dtype=torch.float32))
        return self.search.postings(rows)[:, scope.start : scope.stop]

    def terms(self, text: str) -> list[str]:
        return list(dict.fromkeys(self.search.index.cutter([text])[0]))

    def get_extra_state(self) -> dict[str, Any]:
        return {"documents": self.documents.entries, "titles": self.titles, "firsts": self.firsts.tolist()}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.documents = Vocabulary(state["documents"])
        self.titles = state["titles"]
        self.firsts = np.array(state["firsts"])


def best_of_each(answers: Sequence[Answer]) -> list[Answer]:
    """One for each sentence, the best first."""
    best: dict[int, Answer] = {}
    for answer in sorted(answers, key=lambda answer: (-answer.score, answer.sentence)):
        best.setdefault(answer.sentence, answer)
    return list(best.values())


def placed(answers: Sequence[Answer], score: float) -> list[Answer]:
    """Those of one document. Its best takes this score, and the rest leave room for the best of other documents."""
    best, *others = best_of_each(answers)
    scale = _LATER_SHARE * score / max(best.score, 1e-9)
    return [best._replace(score=score), *(answer._replace(score=scale * answer.score) for answer in others)]


def _bm25(**changes: object) -> Bm25:
    search = built("search/bm25", changes)
    assert isinstance(search, Bm25)
    return search
