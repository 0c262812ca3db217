import math
import re
from itertools import pairwise

import numpy as np
import pytest
import torch

from hanlex.models.layers import chain
from hanlex.models.layers.conditional import KneserNey
from hanlex.models.layers.counts import CountTable
from hanlex.models.layers.crf import Crf
from hanlex.models.reference.chain import path_probabilities, path_scores
from hanlex.models.reference.conditional import kneser_ney
from hanlex.text.sentences import tagged_ranges
from hanlex.text.span_scheme import Scheme

LENGTHS, LABELS = [3, 0, 5, 1, 3, 2], 3
STATES = ["O", "B-X", "I-X", "E-X", "S-X"]


def sequences(lengths=LENGTHS):
    return [range(stop - size, stop) for size, stop in zip(lengths, np.cumsum(lengths), strict=True) if size]


def enumerated(scores, transitions):
    """For each sequence, its tokens and all its paths' scores. `transitions` is [from, to, tokens]."""
    table = transitions.tolist()
    for tokens in sequences():
        yield tokens, path_scores(scores[list(tokens)].tolist(), lambda at, a, b, own=tokens: table[a][b][own[at]])


@pytest.mark.parametrize("by_token", [False, True], ids=["shared transitions", "own transitions"])
@pytest.mark.parametrize("spread", [1, 4, 300], ids=["doubtful", "mostly sure", "extreme weights"])
@pytest.mark.parametrize("seed", range(3))
def test_path_marginals_and_total_equal_enumeration(seed, spread, by_token):
    torch.manual_seed(seed)
    packing, tokens = chain.pack(torch.tensor(LENGTHS)), sum(LENGTHS)
    scores, transitions = spread * torch.randn(tokens, LABELS), spread * torch.randn(LABELS, LABELS, tokens)
    transitions = transitions if by_token else transitions[..., :1].expand_as(transitions)
    given = scores[packing.order].T.contiguous(), transitions[..., packing.order] if by_token else transitions[..., 0]

    path = chain.best_path(*given, packing)
    found = chain.posterior(*given, packing, counts_pairs=True)
    assert torch.equal(chain.best_path_given(found, *given, packing), path)
    steps = found.step(torch.arange(packing.sizes[0], tokens), path[packing.before], path[packing.sizes[0] :])
    steps = torch.cat([torch.ones(packing.sizes[0]), steps])[packing.places]
    total, marginals, pairs = 0, torch.zeros(tokens, LABELS), torch.zeros(LABELS, LABELS)
    for own, paths in enumerated(scores, transitions):
        best, probabilities = max(paths, key=paths.get), path_probabilities(paths)
        assert tuple(path[packing.places][list(own)].tolist()) == best
        total += paths[best] - math.log(probabilities[best])
        for labels, probability in probabilities.items():
            marginals[list(own), labels] += probability
            for pair in pairwise(labels):
                pairs[pair] += probability
        for at in range(1, len(own)):
            same = sum(
                share for labels, share in probabilities.items() if labels[at - 1 : at + 1] == best[at - 1 : at + 1]
            )
            assert steps[own[at]] * marginals[own[at - 1], best[at - 1]] == pytest.approx(same, abs=1e-3)
    assert found.log_total == pytest.approx(total, rel=1e-5)
    torch.testing.assert_close(found.marginals.T[packing.places], marginals, atol=1e-3, rtol=0)
    torch.testing.assert_close(found.pairs, pairs, atol=1e-3, rtol=0)


def test_extreme_weights_take_the_way_through_log_space():
    packing, scores = chain.pack(torch.tensor([2])), torch.tensor([[200.0, 0.0], [0.0, 200.0]])
    transitions = torch.tensor([[0.0, -500.0], [0.0, 0.0]])
    assert chain._scaled_posterior(scores, transitions, packing, False) is None
    torch.testing.assert_close(chain.posterior(scores, transitions, packing).marginals, torch.full((2, 2), 0.5))


@pytest.mark.parametrize("margin", [0.0, 2.0])
def test_the_handwritten_gradient_equals_autograds(margin):
    torch.manual_seed(0)
    crf, packing = Crf(Scheme("bioes", ["X"], STATES)), chain.pack(torch.tensor([3, 2]))
    torch.nn.init.normal_(crf.weights)
    scores, states = torch.randn(5, 5, requires_grad=True), torch.tensor([1, 2, 3, 4, 0])
    fast = crf.loss(scores[packing.order], packing, states[packing.order], margin)

    plain = 0
    for own in sequences([3, 2]):
        paths = [path for path in path_scores([[0] * 5] * len(own), lambda *_: 0) if is_valid(path)]
        totals = {
            path: scores[list(own), path].sum()
            + crf.weights[path[:-1], path[1:]].sum()
            + margin * (torch.tensor(path) != states[list(own)]).sum()
            for path in paths
        }
        plain = plain + torch.stack(list(totals.values())).logsumexp(0) - totals[tuple(states[list(own)].tolist())]
    torch.testing.assert_close(fast, plain)
    torch.testing.assert_close(*(torch.autograd.grad(loss, [scores, crf.weights]) for loss in (fast, plain)))


def is_valid(path):
    return re.fullmatch("(O|S|BI*E)*", "".join(STATES[state][0] for state in path))


@pytest.mark.parametrize("seed", range(5))
def test_constrained_decoding_and_span_probabilities_equal_enumeration(seed):
    torch.manual_seed(seed)
    crf, packing = Crf(Scheme("bioes", ["X"], STATES)), chain.pack(torch.tensor([6]))
    torch.nn.init.normal_(crf.weights)
    scores, must_open = torch.randn(6, 5) + torch.tensor([-1, 1, 2, 1, -1]), torch.arange(6) == 4
    with torch.no_grad():
        decoded = crf(scores, packing, must_open)
    everything = path_scores(scores.tolist(), lambda _, a, b: crf.weights[a, b].item())
    paths = path_probabilities(
        {path: one for path, one in everything.items() if is_valid(path) and path[4] in (0, 1, 4)}
    )
    best = max(paths, key=paths.get)
    assert tuple(decoded.states.tolist()) == best
    spans = list(tagged_ranges([STATES[state] for state in best]))
    assert spans
    for first, stop, _ in spans:
        expected = sum(share for path, share in paths.items() if path[first:stop] == best[first:stop])
        found = decoded.marginals[first] * decoded.given_previous[first + 1 : stop].prod()
        assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_spans_probability_in_bio_counts_its_end(seed):
    torch.manual_seed(seed)
    crf, scores = Crf(Scheme("bio", ["X"], STATES[:3])), torch.randn(7, 3)
    with torch.no_grad():
        decoded = crf(scores, chain.pack(torch.tensor([7])))
    everything = path_scores(scores.tolist(), lambda *_: 0).items()
    paths = path_probabilities({path: one for path, one in everything if (0, 2) not in pairwise((0, *path))})
    spans = {path: list(tagged_ranges([STATES[state] for state in path])) for path in paths}
    assert spans[tuple(decoded.states.tolist())] == spans[max(paths, key=paths.get)] != []
    for first, stop, label in spans[max(paths, key=paths.get)]:
        expected = sum(share for path, share in paths.items() if (first, stop, label) in spans[path])
        assert decoded.marginals[first] * decoded.given_previous[first + 1 : stop].prod() == pytest.approx(
            expected, abs=1e-5
        )


def test_a_segmenter_cuts_where_a_boundary_is_likelier_than_not():
    torch.manual_seed(1)
    crf, scores = Crf(Scheme("bioes", ["X"], STATES[1:])), torch.randn(7, 4)
    with torch.no_grad():
        states = crf(scores, chain.pack(torch.tensor([7]))).states.tolist()
    everything = path_scores(scores.tolist(), lambda *_: 0)
    paths = path_probabilities({path: one for path, one in everything.items() if is_valid(np.add(path, 1))})
    assert tuple(states) in paths
    opening = [sum(share for path, share in paths.items() if path[at] in (0, 3)) > 0.5 for at in range(7)]
    assert [state in (0, 3) for state in states] == opening


def test_kneser_ney_equals_its_reference_and_takes_more_events_later(monkeypatch):
    monkeypatch.setattr("hanlex.models.layers.conditional.discounts_for", lambda counts: counts.clamp(max=3) * 0.3)
    torch.manual_seed(0)
    events, model = torch.randint(4, (50, 3)), KneserNey()
    for part in events.split(30):
        model.accumulate(part)
        model.update(outcomes=6)
    values = torch.arange(6)
    found = model([values[:, None, None], values[:, None]], values)
    seen = list(map(tuple, events.tolist()))
    expected = [kneser_ney(seen, query, 6, (0.3, 0.6, 0.9)) for query in np.ndindex(6, 6, 6)]
    torch.testing.assert_close(found.flatten(), torch.tensor(expected))
    torch.testing.assert_close(found.sum(2), torch.ones(6, 6))


def test_a_count_table_counts():
    table = CountTable(3)
    table.accumulate(torch.tensor([[7, -5], [7, 9]]), torch.tensor([2, 0]))
    table.accumulate(torch.tensor([[7, 9]]), torch.tensor([2]))
    table.update()
    assert table(torch.tensor([7, 8, 9, -5])).tolist() == [[1, 0, 2], [0, 0, 0], [1, 0, 1], [0, 0, 1]]


def test_the_gradient_is_exact_under_autocast():
    generator = torch.Generator().manual_seed(0)
    scores, transitions = (torch.randn(5, size, generator=generator).requires_grad_() for size in (90, 5))
    packing, path = chain.pack(torch.tensor([50, 40])), torch.randint(5, (90,), generator=generator)
    expected = torch.autograd.grad(chain.path_loss(scores, transitions, packing, path), (scores, transitions))
    with torch.autocast("cpu", torch.bfloat16):
        loss = chain.path_loss(scores, transitions, packing, path)
    torch.testing.assert_close(torch.autograd.grad(loss, (scores, transitions)), expected)
