"""Ways to divide unit vectors into clusters by their cosines. Each gives every vector its cluster's number."""

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.agglomeration import agglomerate, cut_merges

_ITERATIONS = 30


def centres_of(vectors: Tensor, clusters: Tensor, count: int) -> Tensor:
    """[count, size] of length 1; zero for an empty cluster."""
    return functional.normalize(vectors.new_zeros(count, vectors.shape[1]).index_add_(0, clusters, vectors))


def random_centres(vectors: Tensor, count: int) -> Tensor:
    """Spread out as in k-means++."""
    chosen = []
    distances = vectors.new_ones(len(vectors))
    for _ in range(count):
        chosen.append(int(torch.multinomial(distances.cpu() + 1e-9, 1)))
        distances = torch.minimum(distances, (1 - vectors @ vectors[chosen[-1]]).clamp(min=0))
    return vectors[chosen]


def buckshot_centres(vectors: Tensor, count: int) -> Tensor:
    """Of the average-link clusters in a sample of the root of `count` times their number."""
    size = max(int((count * len(vectors)) ** 0.5), count)
    sample = vectors[torch.randperm(len(vectors), device="cpu")[:size].tolist()]
    return centres_of(sample, cut_merges(agglomerate(sample @ sample.T), count), count)


def k_means(vectors: Tensor, centres: Tensor) -> Tensor:
    clusters = (vectors @ centres.T).argmax(1)
    for _ in range(_ITERATIONS):
        clusters, before = (vectors @ centres_of(vectors, clusters, len(centres)).T).argmax(1), clusters
        if clusters.equal(before):
            break
    return clusters


def fuzzy_means(vectors: Tensor, centres: Tensor, fuzziness: float = 1.15) -> Tensor:
    """Each vector goes where its membership is greatest. In many dimensions a higher fuzziness merges all centres."""
    for _ in range(_ITERATIONS):
        memberships = ((1 - vectors @ centres.T).clamp(min=1e-6).log() / (1 - fuzziness)).softmax(1)
        centres = functional.normalize((memberships**fuzziness).T @ vectors)
    return (vectors @ centres.T).argmax(1)


def silhouette(vectors: Tensor, clusters: Tensor) -> float:
    """From -1 to 1: how much nearer each vector is to its own cluster than to the next, on average."""
    members = functional.one_hot(clusters.unique(return_inverse=True)[1]).to(vectors.dtype)
    sizes = members.sum(0)
    if len(sizes) < 2:
        return -1.0
    sums = sizes - vectors @ (members.T @ vectors).T  # of the distances to each cluster's vectors
    own_sizes = members @ sizes
    within = (sums * members).sum(1) / (own_sizes - 1).clamp(min=1)
    between = (sums / sizes).masked_fill(members > 0, torch.inf).amin(1)
    return float(((between - within) / torch.maximum(within, between).clamp(min=1e-9) * (own_sizes > 1)).mean())


def committees(vectors: Tensor, most: int, neighbours: int = 10, apart: float = 0.35) -> Tensor:
    """After Pantel and Lin: tight groups of neighbours, the best first, each kept if it is unlike those before."""
    nearest = (vectors @ vectors.T).topk(min(neighbours, len(vectors))).indices
    sums = vectors[nearest].sum(1)
    tightness = sums.norm(dim=1)
    centres = functional.normalize(sums)
    kept = list[int]()
    while len(kept) < most and tightness.max() > -1:
        kept.append(int(tightness.argmax()))
        tightness = tightness.masked_fill(centres @ centres[kept[-1]] >= apart, -1.0)
        tightness[kept[-1]] = -1.0
    return (vectors @ centres[kept].T).argmax(1)


def markov_clusters(graph: Tensor, inflation: float = 1.4) -> Tensor:
    """Van Dongen's flow simulation, on symmetric weights."""
    flow = functional.normalize(graph + torch.eye(len(graph), device=graph.device), p=1)
    for _ in range(2 * _ITERATIONS):
        flow, before = functional.normalize(functional.threshold((flow @ flow) ** inflation, 1e-12, 0.0), p=1), flow
        if (flow - before).abs().max() < 1e-4:
            break
    return (flow > 0.01 * flow.amax(1, keepdim=True)).int().argmax(1).unique(return_inverse=True)[1]
