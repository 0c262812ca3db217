"""Search by BM25, with Lucene's idf."""

from hanlex.models.retrieval.live_searcher import LiveSearcher


class Bm25Search(LiveSearcher):
    """With the settings of `configs/search/bm25.yaml`."""
