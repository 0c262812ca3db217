"""BM25, with Lucene's idf."""

from dataclasses import dataclass
from typing import ClassVar

from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.retrieval.query_translation import TranslatingSearcher, TranslationSettings
from hanlex.models.retrieval.searcher import Queries


@dataclass
class Bm25Settings(TranslationSettings):
    """Weights.

    Args:
        k1: How slowly a term's repeats lose their worth.
        b: How far a document's length is made up for.
        lead: How many more times a term counts if it is in the title, or else in the first sentence.
    """

    k1: float
    b: float
    lead: float

    def __post_init__(self) -> None:
        require_between(self, 0, 100, "k1", "lead")
        require_between(self, 0, 1, "b")


class Bm25(TranslatingSearcher):
    Settings: ClassVar[type] = Bm25Settings
    settings: Bm25Settings

    def idf(self, frequencies: Tensor) -> Tensor:
        return ((len(self.index) - frequencies + 0.5) / (frequencies + 0.5)).log1p()

    def weigh(self, documents: Tensor) -> SparseRows:
        rows = self.index.rows(documents, self.settings.lead)
        lengths = self.index.lengths
        settings = self.settings
        damping = settings.k1 * (1 - settings.b + settings.b * lengths[documents] / lengths.mean())
        idf = self.idf(self.index.frequencies[rows.columns])
        return rows.with_values(idf * rows.values / (rows.values + rows.each(damping)))

    def scores(self, queries: Queries) -> Tensor:
        return self.postings(queries.terms.merged(len(self.index.vocabulary)))
