"""What the methods that answer from documents share: every sentence in an index, and answers with their evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Candidate, Ranking, ranking_of
from hanlex.data.records.collection import in_order
from hanlex.data.records.questions import Asked, Entry, KnowledgeBase, all_asked
from hanlex.models.inner import InnerMethods, built
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import Method
from hanlex.models.retrieval.bm25_searcher import Bm25
from hanlex.models.stages import Stage, prefixed
from hanlex.text.vocabulary import Vocabulary, lengths_of


@dataclass
class IndexSettings:
    """The documents.

    Args:
        analyzer: What cuts sentences and questions into terms: plain, auto, a tool or a model.
        ellipsis: An `ellipsis` model, which puts each document's title back where its sentences leave it out.
    """

    analyzer: str
    ellipsis: str | None


class Answer(NamedTuple):
    score: float
    sentence: int
    text: str
    how: str  # the pattern or rule that found it


class SentenceAnswerer(Method):
    settings: IndexSettings

    def __init__(self, settings: IndexSettings) -> None:
        super().__init__(settings)
        search = built("search/bm25", {"analyzer": settings.analyzer})
        assert isinstance(search, Bm25)
        self.search = search
        self.documents = Vocabulary[str]()
        self.titles = list[str]()
        self.firsts = np.zeros(1, np.int64)

    def own_stages(self, entries: Sequence[Entry], dev: Sequence[Any]) -> Iterator[Stage]:
        raise NotImplementedError

    def answers(self, question: str, scope: range) -> list[Answer]:
        """From these sentences, in any order. A sentence may come several times."""
        raise NotImplementedError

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
        yield from method_stages

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        results = []
        for item, asked in zip(items, all_asked(items), strict=True):
            answers = self.answers(asked.text, scope) if asked.text.strip() and (scope := self.scope(asked)) else []
            results.append(ranking_of(item, list(map(self.candidate, best_of_each(answers)[:top_k]))))
        return results

    def scope(self, asked: Asked) -> range:
        """Empty for a document that is not in the index."""
        if not asked.document:
            return range(self.firsts[-1])
        number = self.documents.index.get(asked.document)
        return range(0) if number is None else range(*self.firsts[number : number + 2])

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
