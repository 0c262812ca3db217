import random

import pytest
import torch

from hanlex.models.layers.ngram import NgramModel
from hanlex.models.layers.paths import BLANK
from hanlex.models.layers.unit_search import UnitSearch
from hanlex.models.reference import ngram
from hanlex.models.reference.unit_search import coverings
from hanlex.text.vocabulary import Vocabulary, lengths_of

CHUNKS = ["a", "a", "a", "ab", "aba", "b", "b", "ba"]  # of each unit
TOKENS = len(CHUNKS)


def sequences(count, seed, tokens=TOKENS):
    generator = random.Random(seed)
    weights = [1 / (token + 1) for token in range(tokens)]
    return [generator.choices(range(tokens), weights, k=generator.randint(0, 6)) for _ in range(count)]


def padded(batch):
    return torch.from_numpy(Vocabulary(range(TOKENS)).encode(batch)), torch.from_numpy(lengths_of(batch))


def trained(corpus, order, scale=1.0):
    model = NgramModel(order, TOKENS, scale)
    model.accumulate(*padded(corpus[:1]))
    model.accumulate(*padded(corpus[1:]))
    model.update()
    return model


@pytest.mark.parametrize(("order", "count", "scale"), [(1, 50, 1.0), (2, 3, 1.0), (4, 200, 1.0), (12, 80, 1.3)])
def test_probabilities_equal_the_reference_and_sum_to_one(order, count, scale):
    corpus, queries = sequences(count, 0, TOKENS - 1), sequences(30, 1)  # the last token is never seen
    model, plain = trained(corpus, order, scale), ngram.NgramModel(corpus, order, TOKENS, scale)
    assert model(*padded(queries)).tolist() == pytest.approx(list(map(plain.log_probability, queries)), abs=1e-4)
    for state in model.states.unique()[:100].long():
        log_probs, _ = model.step(state.repeat(TOKENS + 1), torch.arange(TOKENS + 1))
        assert log_probs.exp().sum().item() == pytest.approx(1.0, abs=1e-5)


def test_a_bigram_worked_by_hand():
    # <s> 0 1 </s> and <s> 1 </s>. Contexts before each token: 0 has one, 1 has two, </s> has one.
    unigram = (2 - 1.0) / 4 + (0.5 + 1.0 + 0.5) / 4 / (TOKENS + 1)
    model = trained([[0, 1], [1]], order=2)
    log_prob, _ = model.step(model.initial_state(), torch.tensor([1]))
    assert log_prob.exp().item() == pytest.approx((1 - 0.5) / 2 + (0.5 + 0.5) / 2 * unigram)


def search(model, words, beam, branching, guide=None):
    chunks = Vocabulary(CHUNKS)
    searcher = UnitSearch(model, torch.tensor([chunks.index[c] for c in CHUNKS]), torch.arange(TOKENS) + 1, branching)
    arrays = chunks.encode_substrings(words, 3), lengths_of(words)
    return searcher(*map(torch.from_numpy, arrays), beam, 1000.0, guide)


@pytest.mark.parametrize("guided", [False, True])
def test_a_wide_beam_finds_every_covering_with_its_score(guided):
    corpus, words = sequences(150, 2), ["abab", "b", "aab", "baba"]
    plain = ngram.NgramModel(corpus, 4, TOKENS)
    guide = torch.randn(4, 4, TOKENS + 1, generator=torch.Generator().manual_seed(0)) * guided
    paths = search(trained(corpus, 4), words, beam=128, branching=3, guide=guide if guided else None)
    for row, word in enumerate(words):
        expected = {}
        for units in coverings(word, CHUNKS):
            labels = [label for unit in units for label in [unit + 1] + [BLANK] * (len(CHUNKS[unit]) - 1)]
            bonus = sum(guide[row, position, label].item() for position, label in enumerate(labels))
            expected[*labels, *[BLANK] * (4 - len(word))] = plain.log_probability(units) + bonus
        live = paths.scores[row].isfinite()
        found = dict(zip(map(tuple, paths.labels[row, live].tolist()), paths.scores[row, live].tolist(), strict=True))
        assert found == pytest.approx(expected, abs=1e-4)


def test_one_branch_takes_the_likeliest_unit_each_time():
    corpus = sequences(150, 3)
    plain, history = ngram.NgramModel(corpus, 3, TOKENS), (ngram.BEGIN,)
    for _ in range(6):
        history += (max(range(3), key=lambda unit: plain.probability(unit, history[-2:])),)
    paths = search(trained(corpus, 3), ["a" * 6], beam=1, branching=1)
    assert (paths.labels[0, 0] - 1).tolist() == list(history[1:])
