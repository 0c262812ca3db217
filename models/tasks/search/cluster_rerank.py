"""Lee, Kageura and Choi's re-ranking of a vector-space search by incremental clusters of the documents found."""

from hanlex.models.tasks.search.vector_space import VectorSpace


class ClusterRerank(VectorSpace):
    """`VectorSpace` with the settings of `configs/search/cluster-rerank.yaml`."""
