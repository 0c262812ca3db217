"""Tseng and Juang's view of a document, which `knn` and `svm` share: words and repeated strings, by tf-idf."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.tasks.classify.classifier import Classifier, ClassifierSettings
from hanlex.models.tasks.classify.keywords import keywords
from hanlex.text.index_terms import is_unspaced
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary


@dataclass
class TermSettings(ClassifierSettings):
    """Terms.

    Args:
        repeats: Whether the strings that a document repeats are terms too.
        min_documents: Terms in fewer training documents are ignored.
    """

    repeats: bool
    min_documents: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 10**6, "min_documents")


class Document(NamedTuple):
    terms: list[str]
    bytes: int


class TfIdf(TableModule):
    idf: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.terms = Vocabulary[str]()
        self.register_buffer("idf", torch.empty(0))

    def learn(self, documents: Sequence[Document], least: int) -> None:
        counts = Counter(term for document in documents for term in set(document.terms))
        self.terms = Vocabulary(sorted(term for term, count in counts.items() if count >= least))
        self.idf = ((len(documents) + 1) / self.idf.new_tensor([counts[term] for term in self.terms.entries])).log()

    def forward(self, documents: Sequence[Document]) -> SparseRows:
        rows = SparseRows.of(count_terms([document.terms for document in documents], self.terms), self.idf.device)
        return rows.with_values((1 + rows.values.log()) * self.idf[rows.columns])

    def get_extra_state(self) -> list[str]:
        return self.terms.entries

    def set_extra_state(self, state: list[str]) -> None:
        self.terms = Vocabulary(state)


class TermClassifier(Classifier):
    settings: TermSettings

    def __init__(self, settings: TermSettings) -> None:
        super().__init__(settings)
        self.vectors = TfIdf()

    def read(self, texts: Sequence[str]) -> list[Document]:
        terms = self.cutter(texts)
        for document_terms, repeated in zip(
            terms, keywords(texts) if self.settings.repeats and texts else (), strict=False
        ):
            words = set(document_terms)
            document_terms += [word for word in Counter(repeated).elements() if word not in words and is_unspaced(word)]
        return [
            Document(document_terms, len(text.encode(errors="replace")))
            for document_terms, text in zip(terms, texts, strict=True)
        ]
