from itertools import product

import pytest
import torch

from hanlex.models.layers.arborescence import best_trees


def is_tree(heads):
    ancestors = [0, *heads]
    for _ in heads:
        ancestors = [ancestors[head] for head in ancestors]
    return heads.count(0) == 1 and not any(ancestors)


def crosses(heads):
    arcs = [sorted(arc) for arc in enumerate(heads, 1)]
    return any(one[0] < other[0] < one[1] < other[1] for one in arcs for other in arcs)


TREES = {
    size: torch.tensor([heads for heads in product(range(size + 1), repeat=size) if is_tree(heads)])
    for size in range(1, 7)
}


@pytest.mark.parametrize("kind", ["plain", "a tempting root", "ties"])
def test_it_finds_the_best_of_all_trees_in_a_padded_batch(kind):
    generator = torch.Generator().manual_seed(0)
    scores, lengths = torch.randn(300, 6, 7, generator=generator), torch.randint(1, 7, (300,), generator=generator)
    scores[:, :, 0] += 3 * (kind == "a tempting root")
    scores = scores.round() if kind == "ties" else scores
    found = best_trees(scores, lengths)
    for row, heads, length in zip(scores, found.tolist(), lengths.tolist(), strict=True):
        words = torch.arange(length)
        assert is_tree(heads[:length])
        assert not any(heads[length:])
        assert row[words, heads[:length]].sum().item() == pytest.approx(
            row[words, TREES[length]].sum(1).max().item(), abs=1e-4
        )
    assert any(map(crosses, found.tolist()))


def test_long_sentences_score_as_networkx_finds():
    import networkx

    scores = torch.randn(3, 40, 41, generator=torch.Generator().manual_seed(1))
    for row, heads in zip(scores, best_trees(scores, torch.tensor([40] * 3)).tolist(), strict=True):
        graph = networkx.DiGraph()
        arcs = product(range(41), range(1, 41))
        graph.add_weighted_edges_from(
            (head, word, row[word - 1, head].item() + 1000 * (head > 0)) for head, word in arcs if head != word
        )
        assert set(networkx.maximum_spanning_arborescence(graph).edges) == {
            (head, word) for word, head in enumerate(heads, 1)
        }


@pytest.mark.parametrize("value", [0.0, torch.nan, -torch.inf])
def test_scores_that_say_nothing_still_give_one_tree(value):
    assert is_tree(best_trees(torch.full((1, 200, 201), value), torch.tensor([200]))[0].tolist())
