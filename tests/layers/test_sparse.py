"""The sparse layers, against dense arithmetic, plain loops and scikit-learn."""

import math
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
import torch
from scipy.stats import chi2_contingency
from sklearn.decomposition import NMF
from sklearn.metrics import mutual_info_score
from sklearn.naive_bayes import BernoulliNB
from sklearn.svm import SVC

from hanlex.models.layers import inverted_index
from hanlex.models.layers.association import correlation, mutual_information
from hanlex.models.layers.bag_linear import BagLinear, Cases, rounded_hinge
from hanlex.models.layers.calibration import Calibration
from hanlex.models.layers.clustering import incremental_clusters, inner_products
from hanlex.models.layers.cooccurrence import Cooccurrence
from hanlex.models.layers.factorisation import factorise
from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.lsa import leading_directions
from hanlex.models.layers.naive_bayes import LimitedDependence, NaiveBayes, NoisyOr, counts_by_label, rank_features
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.reference import documents


def sparse(dense):
    owners, columns = dense.nonzero().T
    return SparseRows.from_entries(owners, columns, dense[owners, columns], len(dense))


def scattered(rows, columns, seed=0, share=0.3):
    generator = torch.Generator().manual_seed(seed)
    return torch.rand(rows, columns, generator=generator) * (torch.rand(rows, columns, generator=generator) < share)


def test_sparse_rows_do_what_dense_ones_do():
    dense = scattered(9, 7)
    dense[4] = 0
    rows, chosen = sparse(dense), torch.tensor([8, 4, 1, 1])
    assert torch.equal(rows.take(chosen).dense(7), dense[chosen])
    assert torch.equal(rows.between(3, 6).dense(7), dense[3:6])
    assert torch.equal(rows.transposed(7).dense(9), dense.T)
    assert torch.equal(rows.where(rows.values > 0.5).dense(7), dense * (dense > 0.5))
    assert torch.allclose(rows.unit().dense(7), torch.nn.functional.normalize(dense))
    assert torch.allclose(rows.times(dense.T.contiguous()), dense @ dense.T)
    folded = rows._replace(columns=rows.columns // 2)
    assert torch.allclose(folded.merged(4).dense(4), folded.dense(4))


@pytest.mark.parametrize("long_list", [3, 1000])
def test_an_index_built_in_parts_gives_the_inner_products(long_list, monkeypatch):
    monkeypatch.setattr(inverted_index, "_LONG_LIST", long_list)
    matrix, queries, index = scattered(12, 8), scattered(5, 8, seed=1), InvertedIndex()
    index.build([sparse(part) for part in matrix.split(5)], matrix.count_nonzero(0))
    assert torch.allclose(index(sparse(queries)), queries @ matrix.T)
    assert torch.allclose(index.scattered(sparse(queries)), queries @ matrix.T)

    # Terms out of order, one of them twice, and an empty query.
    odd = SparseRows(torch.tensor([0, 3, 3]), torch.tensor([5, 2, 5]), torch.tensor([1.0, 2.0, 4.0]))
    assert torch.allclose(index(odd), odd.dense(8) @ matrix.T)
    assert index(odd.between(1, 2)).tolist() == [[0] * 12]
    assert index(odd.between(0, 0)).shape == (0, 12)


@pytest.mark.parametrize("count", [1, 5, 30, 99])
@pytest.mark.parametrize(("width", "share"), [(40, 0.6), (5001, 0.6), (5001, 0.002)])
def test_the_best_columns_are_those_of_a_stable_sort(count, width, share):
    scores = scattered(6, width, share=share).round(decimals=1)
    expected = scores.sort(dim=1, descending=True, stable=True)
    assert [part.tolist() for part in best_columns(scores, count)] == [part[:, :count].tolist() for part in expected]


def test_association_statistics():
    table = np.array([[12, 3], [5, 30]])
    counts = [torch.tensor(float(count)) for count in (12, 15, 17, 50)]
    assert correlation(*counts) ** 2 * 50 == pytest.approx(
        chi2_contingency(table, correction=False).statistic, rel=1e-5
    )
    assert correlation(counts[0] * 0, *counts[1:]) < 0
    assert mutual_information(*counts) == pytest.approx(
        mutual_info_score(None, None, contingency=table) / math.log(2), rel=1e-5
    )


@pytest.fixture
def counted():
    labels = torch.arange(60) % 3
    dense = (scattered(60, 6, share=0.4) > 0).float()
    dense[:, 1] = torch.where(torch.arange(60) % 7 > 0, dense[:, 0], dense[:, 1])
    dense[labels == 0, 2] = 1
    bayes = NaiveBayes()
    bayes.counts, bayes.sizes = counts_by_label(sparse(dense), labels, 6, 3), labels.bincount().float()
    return dense, labels, bayes


@pytest.mark.parametrize("features", [3, 6])
def test_naive_bayes_is_scikit_learns(counted, features):
    dense, labels, bayes = counted
    expected = BernoulliNB().fit(dense[:, :features], labels).predict_joint_log_proba(dense[:, :features])
    assert bayes(sparse(dense), features).numpy() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("selector", ["weighted", "unweighted"])
def test_features_are_ranked_by_the_papers_formulas(counted, selector):
    dense, labels, bayes = counted
    merits = [documents.feature_merit(column, labels.tolist(), selector == "weighted") for column in dense.T.tolist()]
    assert rank_features(bayes.counts, bayes.sizes, selector).tolist() == np.argsort(merits)[::-1].tolist()


@pytest.mark.parametrize(
    ("layer", "plain"), [(NoisyOr, documents.causal_scores), (LimitedDependence, documents.limited_scores)]
)
def test_dependent_features_equal_their_references(counted, layer, plain):
    (dense, labels, bayes), model = counted, layer()
    model.fit(sparse(dense), labels, bayes, 2, 0.02)
    expected = [plain(dense.tolist(), labels.tolist(), case, 2, 0.02) for case in dense[:10].tolist()]
    assert model(sparse(dense[:10]), bayes).numpy() == pytest.approx(np.array(expected), abs=1e-4)
    assert not torch.allclose(model(sparse(dense), bayes), bayes(sparse(dense)), atol=0.1)


def test_the_rounded_hinge_finds_libsvms_machine():
    dense, layer = torch.nn.functional.normalize(scattered(80, 12)), BagLinear()
    labels = (dense[:, :4].sum(1) > dense[:, 4:].sum(1)).long()
    cases = Cases.of(sparse(dense), labels, 12, 2)
    layer.start([cases.rows], 12, 2, 1.0)
    optimizer = torch.optim.LBFGS(layer.parameters(), max_iter=200, line_search_fn="strong_wolfe")

    def closure():
        optimizer.zero_grad()
        (loss := rounded_hinge(layer.margins(cases), 0.1) + layer.penalty()).backward()
        return loss

    optimizer.step(closure)
    layer.finish()
    expected = SVC(kernel="linear", C=1).fit(dense, labels).decision_function(dense)
    assert layer(sparse(dense))[:, 1].detach().numpy() == pytest.approx(expected, abs=0.1)


def test_calibration_recovers_a_temperature():
    generator, calibration = torch.Generator().manual_seed(0), Calibration()
    logits = 2 * torch.randn(5000, 4, generator=generator)
    calibration.fit(5 * logits, logits.softmax(1).multinomial(1, generator=generator)[:, 0])
    assert calibration.scale == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize("threshold", [0.2, 0.41, 0.6])
def test_clusters_of_several_sets_equal_their_reference(threshold):
    vectors = torch.nn.functional.normalize(scattered(3 * 20, 25, share=0.2))
    products = inner_products(sparse(vectors), 3)
    assert torch.allclose(products, vectors.view(3, 20, 25) @ vectors.view(3, 20, 25).mT, atol=1e-6)
    found = [
        [row.nonzero()[:, 0].tolist() for row in members if row.any()]
        for members in incremental_clusters(products, threshold)
    ]
    assert found == [documents.incremental_clusters(own.tolist(), threshold) for own in vectors.view(3, 20, 25)]
    assert sum(map(len, found[0])) > 20 or threshold > 0.5  # some document is in two


def test_cooccurrence_counts_the_pairs_within_a_window():
    texts, layer = np.random.default_rng(0).integers(-1, 5, (4, 15)), Cooccurrence(4)
    layer.start(5)
    for part in np.split(texts, 2):
        layer.accumulate(torch.tensor(part).flatten(), torch.arange(30) // 15)
    layer.update()
    near = [(text[a], text[b]) for text in texts for a, b in combinations(range(15), 2) if b - a < 4]
    expected, pairs = Counter(tuple(sorted(pair)) for pair in near), list(product(range(5), repeat=2))
    assert layer(*torch.tensor(pairs).T).tolist() == [expected[tuple(sorted(pair))] for pair in pairs]
    information = math.log2(60 * expected[1, 2] / (texts == 1).sum() / (texts == 2).sum())
    assert layer.information(torch.tensor(1), torch.tensor(2)) == pytest.approx(information, rel=1e-5)


def test_the_leading_directions_are_those_of_the_svd():
    matrix = scattered(60, 5, share=1) @ scattered(5, 40, seed=1, share=1) + 0.05 * scattered(60, 40, seed=2)
    directions, strengths = leading_directions(lambda vectors: matrix @ (matrix.T @ vectors), 60, 4, matrix.device)
    expected = torch.linalg.svd(matrix)
    assert torch.allclose(strengths, expected.S[:4], rtol=1e-3)
    assert torch.allclose((directions.T @ expected.U[:, :4]).abs(), torch.eye(4), atol=1e-2)


def test_factors_fit_as_well_as_scikit_learns():
    dense = scattered(40, 4, share=0.5) @ scattered(4, 30, seed=1, share=0.5) + scattered(40, 30, seed=2, share=0.1)
    torch.manual_seed(0)
    left, right = factorise(sparse(dense), 30, 4, passes=100)
    assert min(left.min(), right.min()) >= 0
    assert (dense - left @ right.T).norm() < 1.02 * NMF(4, max_iter=1000).fit(dense.numpy()).reconstruction_err_
