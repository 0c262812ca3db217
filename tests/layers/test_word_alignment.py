import math
from itertools import permutations, product

import numpy as np
import pytest
import torch
from scipy.stats import chi2_contingency
from sklearn.decomposition import TruncatedSVD

from hanlex.models.layers.association import likelihood_ratio
from hanlex.models.layers.constituent_links import best_monotone, best_permutation
from hanlex.models.layers.linking import compete
from hanlex.models.layers.lsa import latent_rows
from hanlex.models.layers.plsa import Plsa
from hanlex.models.layers.sparse_rows import SparseRows, stable_order
from hanlex.models.layers.word_alignment import JUMPS, chained_links, grow_diagonally, independent_links
from hanlex.text.key_index import SortedKeys


def padded(shapes):
    torch.manual_seed(0)
    emissions, empty = torch.zeros(len(shapes), 4, 4), torch.ones(len(shapes), 4)
    for row, (sources, targets) in enumerate(shapes):
        emissions[row, :sources, :targets], empty[row, :targets] = torch.rand(sources, targets), torch.rand(targets)
    return emissions, empty


def enumerated(shapes, emissions, weight):
    """Posteriors and the log likelihood, from the weight of every path. None is a word with no source."""
    posteriors, likelihood = torch.zeros_like(emissions), 0
    for row, (sources, targets) in enumerate(shapes):
        paths = {path: weight(row, sources, path) for path in product([None, *range(sources)], repeat=targets)}
        likelihood += math.log(total := sum(paths.values()))
        for path, own in paths.items():
            for target, source in enumerate(path):
                posteriors[row, source or 0, target] += own / total * (source is not None)
    return posteriors, likelihood


def test_the_hmm_and_model_one_agree_with_enumeration():
    shapes = [(4, 3), (2, 4), (1, 1)]
    (emissions, empty), jumps = padded(shapes), torch.rand(2 * JUMPS + 1)

    def chained(row, sources, path):
        weight, place = 1.0, 0
        for target, source in enumerate(path):
            moves = jumps[JUMPS - place :][:sources]
            weight *= float(
                0.2 * empty[row, target]
                if source is None
                else 0.8 * moves[source] / moves.sum() * emissions[row, source, target]
            )
            place = place if source is None else source
        return weight

    def independent(row, sources, path):
        return math.prod(
            float(0.2 * empty[row, at] if one is None else 0.8 / sources * emissions[row, one, at])
            for at, one in enumerate(path)
        )

    *found, counts = chained_links(emissions, empty, jumps, 0.2)
    for own, weight in ((found, chained), (independent_links(emissions, empty, torch.ones(()), 0.2), independent)):
        posteriors, likelihood = enumerated(shapes, emissions, weight)
        torch.testing.assert_close(own[0], posteriors, atol=1e-5, rtol=0)
        assert own[1] == pytest.approx(likelihood, abs=1e-4)
    assert float(counts.sum()) == pytest.approx(float(found[0].sum()), abs=1e-4)


def test_an_anchored_path_also_pays_for_its_first_jump_and_its_last():
    shapes = [(4, 3), (2, 4), (1, 1)]
    (emissions, empty), jumps = padded(shapes), torch.rand(2 * JUMPS + 1)

    def anchored(row, sources, path):
        weight, place = 1.0, -1
        for target, source in enumerate(path):
            moves = jumps[JUMPS - place :][:sources]
            linked = 0 if source is None else 0.8 * moves[source] / moves.sum() * emissions[row, source, target]
            weight *= float(linked or 0.2 * empty[row, target])
            place = place if source is None else source
        return weight * float(jumps[JUMPS + sources - place])

    posteriors, likelihood = enumerated(shapes, emissions, anchored)
    found = chained_links(emissions, empty, jumps, 0.2, anchored=True)
    torch.testing.assert_close(found[0], posteriors, atol=1e-5, rtol=0)
    assert found[1] == pytest.approx(likelihood, abs=1e-4)


@pytest.mark.parametrize("size", [0, 1, 2, 1000])
def test_sorted_keys_are_found_where_a_dictionary_has_them(size):
    keys = np.unique(np.random.default_rng(size).integers(-(2**63), 2**63 - 1, size))
    queries = np.concatenate([keys[::-1], keys + 1, [-(2**63), 0, 2**63 - 1]])
    places = {key: place for place, key in enumerate(keys.tolist())}
    assert SortedKeys(keys).find(queries).tolist() == [places.get(query, len(keys)) for query in queries.tolist()]


def test_growing_adds_neighbours_and_then_links_of_free_words():
    def links(*pairs):
        return torch.zeros(1, 5, 5, dtype=torch.bool).index_put_(
            (torch.tensor(0), *torch.tensor(pairs).T), torch.tensor(True)
        )

    grown = grow_diagonally(links((0, 0), (0, 1), (4, 4)), links((0, 0), (3, 0)))
    assert grown.equal(links((0, 0), (0, 1), (4, 4)))


def monotone_ways(sources, targets, first=0):
    if first == sources or not targets:
        yield from [[]] if first == sources and not targets else []
        return
    for width, size in [*((1, size) for size in range(1, targets + 1)), (2, 1), (3, 1)]:
        if first + width <= sources:
            yield from (
                [[first, first + width]] * size + rest for rest in monotone_ways(sources, targets - size, first + width)
            )


@pytest.mark.parametrize(("sources", "targets"), [(1, 3), (3, 1), (3, 3), (4, 2), (3, 5), (5, 4)])
def test_constituent_links_are_the_best_of_all(sources, targets):
    torch.manual_seed(sources)
    scores = torch.randn(8, 3, sources, targets)
    for own, spans, total in zip(scores, *best_monotone(scores), strict=True):
        ways = {
            sum(float(own[stop - first - 1, stop - 1, at]) for at, (first, stop) in enumerate(way)): way
            for way in monotone_ways(sources, targets)
        }
        assert (spans.tolist(), float(total)) == (ways[max(ways)], pytest.approx(max(ways), abs=1e-4))
    if sources == targets:
        best = max(permutations(range(sources)), key=lambda order: scores[0, 0, order, range(targets)].sum())
        assert tuple(best_permutation(scores[:, 0])[0][0, :, 0].tolist()) == best


def test_competitive_linking_is_the_greedy_loop():
    torch.manual_seed(0)
    owners, starts = torch.randint(3, (60,)), torch.randint(8, (60, 2))
    spans, taken, expected = torch.stack([starts, starts + torch.randint(1, 3, (60, 2))], 2), set(), []
    for owner, own in zip(owners.tolist(), spans.tolist(), strict=True):
        words = {(owner, side, at) for side, span in enumerate(own) for at in range(*span)}
        expected.append(taken.isdisjoint(words))
        taken |= words if expected[-1] else set()
    assert compete(owners, spans).tolist() == expected


def test_the_likelihood_ratio_is_scipys():
    expected = chi2_contingency([[8, 12], [22, 958]], correction=False, lambda_="log-likelihood").statistic
    assert likelihood_ratio(*torch.tensor([8.0, 20, 30]), 1000) == pytest.approx(expected, rel=1e-4)


def sparse(counts):
    return SparseRows.from_entries(*counts.nonzero().T, counts[counts > 0], len(counts))


def test_lsa_agrees_with_scikit_learn():
    torch.manual_seed(0)
    counts = torch.poisson(torch.rand(60, 4) ** 3 @ torch.rand(4, 40) ** 3 * 20)
    ours = torch.mul(*latent_rows(sparse(counts), 40, 4))
    theirs = torch.tensor(TruncatedSVD(4, algorithm="arpack").fit_transform(counts.numpy()))
    torch.testing.assert_close(ours @ ours.T, theirs @ theirs.T, atol=0.5, rtol=0.01)


def test_a_pass_of_plsa_in_batches_is_the_textbooks():
    torch.manual_seed(0)
    counts, model = torch.randint(3, (6, 9)).float(), Plsa()
    model.start(9, 6, 3)
    joint = model.documents[:, None] * model.words
    expected = counts[..., None] * joint / joint.sum(2, keepdim=True)
    for first in (0, 3):
        rows = sparse(counts[first : first + 3])
        model.accumulate(model.expect(first, rows, rows.transposed(9), stable_order(rows.columns)))
    model.update()
    torch.testing.assert_close(model.words, expected.sum(0) / expected.sum((0, 1)))
    torch.testing.assert_close(model.documents, expected.sum(1) / counts.sum())
