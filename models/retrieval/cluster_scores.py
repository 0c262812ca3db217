"""How well the clusters of the documents found suit their query: equation 2 of Lee, Kageura and Choi."""

from collections.abc import Callable

import torch
from torch import Tensor

from hanlex.models.layers.clustering import incremental_clusters, inner_products
from hanlex.models.layers.inverted_index import best_columns
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import find_sorted
from hanlex.models.retrieval.searcher import Queries

_QUERY_SHIFT = 32  # a key has the query's number in its high bits, and a word or a term in its low ones


def cluster_preferences(
    queries: Queries, scores: Tensor, vectors_of: Callable[[Tensor], SparseRows], clustered: int, threshold: float
) -> Tensor:
    """[queries, documents]: for each of the first `clustered`, the highest among its clusters. The rest get the lowest.

    A centroid is a mean, so its product with the query is the mean of its members' `scores`. As in the paper's example,
    a word of the query is included if any of its translations is.
    """
    best, documents = best_columns(scores, clustered)
    vectors = vectors_of(documents.flatten())
    vectors = vectors.where(vectors.each(best.flatten() > 0))
    members = incremental_clusters(inner_products(vectors, len(best)), threshold)
    similarities = (members @ best[..., None])[..., 0] / members.sum(2).clamp(min=1)
    has_words, words = _words_held(queries, vectors, best.shape[1])
    inclusion = (members @ has_words > 0).sum(2).clamp(min=1) / words.clamp(min=1)[:, None]
    preferences = (members * (inclusion * similarities)[..., None]).amax(1)
    least = preferences.masked_fill(preferences == 0, torch.inf).amin(1, keepdim=True).nan_to_num(posinf=0)
    return least.expand_as(scores).scatter(1, documents, preferences)


def _words_held(queries: Queries, vectors: SparseRows, size: int) -> tuple[Tensor, Tensor]:
    """[queries, documents, words] above 0 where the document has the word, and [queries] how many words there are."""
    owners = queries.terms.owners()
    count = queries.terms.rows
    words, inverse = (owners << _QUERY_SHIFT | queries.words).unique(return_inverse=True)
    totals = (words >> _QUERY_SHIFT).bincount(minlength=count)
    query_terms, terms = (owners << _QUERY_SHIFT | queries.terms.columns).unique(return_inverse=True)
    table = vectors.values.new_zeros(len(query_terms), max(int(totals.max()), 1))
    table[terms, inverse - (totals.cumsum(0) - totals)[owners]] = 1
    places = find_sorted(query_terms, vectors.owners() // size << _QUERY_SHIFT | vectors.columns)
    held = SparseRows(vectors.starts, places, torch.ones_like(vectors.values)).where(places >= 0)
    return held.times(table).view(count, size, -1), totals
