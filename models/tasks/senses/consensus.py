"""Several clusterings made one (Shin and Choi): a vote on the number of senses, then a merge by agreement."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers import partitions

Algorithm = Literal["k-means", "buckshot", "committee", "markov-1", "markov-2", "fuzzy-1", "fuzzy-2"]

_NEIGHBOURS = 15
_RESTARTS = 3


def cluster(vectors: Tensor, algorithm: Algorithm, counts: Sequence[int]) -> Tensor:
    """Where the number of clusters must be given, the best of `counts` by the silhouette."""
    if algorithm == "committee":
        return partitions.committees(vectors, 2 * max(counts))
    if algorithm.startswith("markov"):
        cosines = (vectors @ vectors.T).clamp(min=0)
        floor = cosines.topk(min(_NEIGHBOURS, len(vectors))).values[:, -1:]
        # M1 links the words above one threshold, and M2 each word to its nearest.
        is_linked = cosines >= floor.mean() if algorithm == "markov-1" else (cosines >= floor) | (cosines >= floor.T)
        return partitions.markov_clusters(cosines * is_linked)
    start = partitions.random_centres if algorithm in ("k-means", "fuzzy-1") else partitions.buckshot_centres
    refine: Callable[[Tensor, Tensor], Tensor] = partitions.fuzzy_means if "fuzzy" in algorithm else partitions.k_means
    clusterings = (
        refine(vectors, start(vectors, min(count, len(vectors)))) for count in counts for _ in range(_RESTARTS)
    )
    return max(clusterings, key=partial(partitions.silhouette, vectors)).unique(return_inverse=True)[1]


def agreement(first: Tensor, second: Tensor) -> Tensor:
    """Equation 4, [clusters of the first, of the second]: the shared members over the members of either."""
    members = functional.one_hot(first).float()
    other = functional.one_hot(second).float()
    shared = members.T @ other
    return shared / (members.sum(0)[:, None] + other.sum(0) - shared).clamp(min=1)


def consensus(clusterings: Sequence[Tensor]) -> Tensor:
    """Equation 3, then 5. The frame is the clustering of the winning size with which the others agree most."""
    sizes = [int(clustering.max()) + 1 for clustering in clusterings]
    count = max(sorted(sizes), key=Counter(sizes).__getitem__)
    frame = max(
        (clustering for clustering, size in zip(clusterings, sizes, strict=True) if size == count),
        key=lambda clustering: sum(float(agreement(clustering, other).amax(1).mean()) for other in clusterings),
    )
    votes = [
        functional.one_hot(agreement(clustering, frame).argmax(1)[clustering], count) for clustering in clusterings
    ]
    tally = torch.stack(votes).sum(0) + 0.5 * functional.one_hot(frame, count)  # the frame breaks ties
    return tally.argmax(1).unique(return_inverse=True)[1]
