"""Search by BM25. The scoring is shared with the other tasks that retrieve text."""

from hanlex.models.retrieval.bm25_searcher import Bm25


class Bm25Search(Bm25):
    """`Bm25` with the settings of `configs/search/bm25.yaml`."""
