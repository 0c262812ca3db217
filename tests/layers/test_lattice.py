import math

import pytest
import torch

from hanlex.models.layers.lattice import ArcTable, best_paths
from hanlex.models.layers.span_match import MATCH, SILENT, SKIP, best_spans
from hanlex.models.reference.span_match import matchings
from hanlex.models.reference.unit_search import coverings

CHUNKS = ["a", "a", "a", "ab", "aba", "b", "b", "ba"]
WORDS = ["ababa", "b", "aabb"]


def enumerated(word, scores, bigrams):
    for units in coverings(word, CHUNKS):
        tokens = [0, *(unit + 1 for unit in units), 0]
        score = sum(scores[unit] for unit in units) + sum(bigrams[pair].item() for pair in zip(tokens, tokens[1:]))  # noqa: B905, RUF007
        yield score, tokens[1:-1]


@pytest.mark.parametrize("seed", range(3))
def test_paths_equal_enumeration(seed):
    torch.manual_seed(seed)
    scores, bigrams, table = torch.randn(len(CHUNKS)).tolist(), 3 * torch.randn(9, 9), ArcTable()
    table.fill(CHUNKS, scores)
    arcs, lengths = table(WORDS, limit=3), torch.tensor([len(word) for word in WORDS])
    plain = best_paths(arcs, lengths, beam=4)
    viterbi = best_paths(
        arcs, lengths, 1, lambda before, token: (bigrams[before, token], token), viterbi=True, closing=True
    )
    for row, word in enumerate(WORDS):
        expected = sorted(enumerated(word, scores, 0 * bigrams), reverse=True)[:4]
        assert plain.scores[row, : len(expected)].tolist() == pytest.approx([score for score, _ in expected], abs=1e-5)
        score, tokens = max(enumerated(word, scores, bigrams))
        assert viterbi.scores[row, 0].item() == pytest.approx(score, abs=1e-4)
        assert [token for token in viterbi.labels[row, 0].tolist() if token] == tokens


def test_the_best_spans_equal_enumeration():
    torch.manual_seed(0)
    matches, silences, trigrams = torch.randn(3, 4, 2, 5), torch.randn(3, 4, 2) - 3, torch.randn(3, 3, 3)
    lengths = [4, 1, 3]
    scores, starts = best_spans(matches, silences, trigrams, torch.tensor(lengths))

    def score(row, path):
        types = [SKIP, SKIP, *(SILENT if character is None else MATCH for *_, character in path), SKIP, SKIP]
        units = (silences[row, i, size - 1] if j is None else matches[row, i, size - 1, j] for i, size, j in path)
        return (sum(units) + sum(trigrams[*types[at : at + 3]] for at in range(len(types) - 2))).item()

    for row, letters in enumerate(lengths):
        assert scores[row, 0] == -math.inf
        for end in range(1, 6):
            best, start = max(
                (score(row, path), start) for start in range(end) for path in matchings(letters, 2, start, end)
            )
            assert (scores[row, end].item(), starts[row, end].item()) == (pytest.approx(best, abs=1e-4), start)
