import pytest
import torch
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import jensenshannon
from sklearn.metrics import adjusted_rand_score, silhouette_score
from torch.nn import functional

from hanlex.models.layers.agglomeration import agglomerate, cut_merges
from hanlex.models.layers.divergence import divergence_to_the_mean
from hanlex.models.layers.partitions import silhouette
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.tasks.senses.consensus import Algorithm, cluster


@pytest.mark.parametrize("seed", range(3))
def test_agglomeration_is_scipys_average_link(seed):
    vectors = functional.normalize(torch.randn(40, 5, generator=torch.Generator().manual_seed(seed)))
    merges, expected = agglomerate(vectors @ vectors.T), linkage(vectors.numpy(), "average", "cosine")
    assert (1 - merges.similarities).tolist() == pytest.approx(expected[:, 2], abs=1e-4)
    clusters = cut_merges(merges, 6)
    assert adjusted_rand_score(clusters, fcluster(expected, 6, "maxclust")) == 1
    assert silhouette(vectors, clusters) == pytest.approx(
        silhouette_score(vectors, clusters, metric="cosine"), abs=1e-4
    )


@pytest.mark.parametrize("algorithm", Algorithm.__args__)
def test_each_algorithm_finds_three_clear_clusters(algorithm):
    torch.manual_seed(0)
    truth = torch.arange(60) % 3
    vectors = functional.normalize(functional.one_hot(truth, 12) + 0.08 * torch.randn(60, 12))
    assert adjusted_rand_score(cluster(vectors, algorithm, range(2, 7)), truth) == 1


def test_divergence_to_the_mean_is_twice_jensen_shannon():
    torch.manual_seed(0)
    counts = torch.randint(1, 5, (8, 12)) * (torch.rand(8, 12) < 0.5).float()
    rows = SparseRows.from_entries(*counts.nonzero().T, counts[counts > 0], 8)
    first, second = torch.cartesian_prod(torch.arange(8), torch.arange(8)).T
    expected = [
        2 * jensenshannon(counts[one].double(), counts[other].double()) ** 2
        for one, other in zip(first, second, strict=True)
    ]
    assert divergence_to_the_mean(rows, first, second).tolist() == pytest.approx(expected, abs=1e-5)
