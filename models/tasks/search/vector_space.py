"""Lee, Kageura and Choi's "Implicit Ambiguity Resolution Using Incremental Clustering".

Documents are found by the inner product of ntc and ltn vectors. The best are then clustered, and each one's score is
multiplied by that of the best cluster that it is in.
"""

from dataclasses import dataclass

import torch
from torch import Tensor

from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.retrieval.cluster_scores import cluster_preferences
from hanlex.models.retrieval.query_translation import TranslatingSearcher, TranslationSettings
from hanlex.models.retrieval.searcher import Queries


@dataclass
class VectorSpaceSettings(TranslationSettings):
    """Re-ranking.

    Args:
        clustered: How many of the best documents are clustered. With 0 there is no re-ranking.
        threshold: The cosine with a centroid above which a document joins its cluster.
    """

    clustered: int
    threshold: float

    def __post_init__(self) -> None:
        require_between(self, 0, 1000, "clustered")
        require_between(self, 0, 1, "threshold")


class VectorSpace(TranslatingSearcher):
    Settings = VectorSpaceSettings
    settings: VectorSpaceSettings
    adjustable = (*TranslatingSearcher.adjustable, "clustered", "threshold")
    most_queries = 16

    def weigh(self, documents: Tensor) -> SparseRows:
        rows = self.index.rows(documents)
        return rows.with_values(rows.values * self._idf(rows.columns)).unit()

    def scores(self, queries: Queries) -> Tensor:
        terms = queries.terms.merged(len(self.index.vocabulary))
        logarithms = torch.where(terms.values > 1, 1 + terms.values.log(), terms.values)
        scores = self.postings(terms.with_values(logarithms * self._idf(terms.columns)))
        if not self.settings.clustered:
            return scores
        return scores * cluster_preferences(
            queries, scores, self.weigh, self.settings.clustered, self.settings.threshold
        )

    def _idf(self, terms: Tensor) -> Tensor:
        """Never quite 0, so that a word in every document still finds them."""
        return (len(self.index) / self.index.frequencies[terms]).log().clamp(min=1e-3)
