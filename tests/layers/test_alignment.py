import math

import pytest
import torch

from hanlex.models.layers.alignment import UnitAligner, unit_marginals
from hanlex.models.reference import alignment
from hanlex.models.transduction.word_lattices import WordLattices

SHAPES = [(1, 0), (1, 1), (1, 2), (2, 1), (3, 1)]
PAIRS = [("phone", "FON"), ("box", "BOKS"), ("x", "KS"), ("photo", "FOTO"), ("shot", "XOT"), ("a", "TOOLONG")]


def every_path(i, j):
    if (i, j) == (0, 0):
        yield []
    for shape, (reads, writes) in enumerate(SHAPES):
        if reads <= i and writes <= j:
            yield from ([*path, (i - 1, shape, j)] for path in every_path(i - reads, j - writes))


@pytest.mark.parametrize("best_only", [False, True])
def test_marginals_equal_enumeration(best_only):
    lengths = [(5, 4), (1, 1), (3, 0), (2, 4), (1, 3)]  # the last has no path
    scores = torch.randn(5, len(SHAPES), 5, len(lengths), generator=torch.Generator().manual_seed(0))
    marginals, totals = unit_marginals(scores, SHAPES, *torch.tensor(lengths).T, best_only=best_only)
    for pair, size in enumerate(lengths):
        weighted = [(math.exp(sum(scores[*unit, pair] for unit in path)), path) for path in every_path(*size)]
        weighted = sorted(weighted)[-1:] if best_only else weighted
        total, expected = sum(weight for weight, _ in weighted), torch.zeros(scores.shape[:3])
        for weight, path in weighted:
            for unit in path:
                expected[unit] += weight / total
        assert totals[pair].exp().item() == pytest.approx(total, rel=1e-4)
        torch.testing.assert_close(marginals[..., pair], expected)


@pytest.mark.parametrize("size_penalty", [0.0, 0.5])
def test_em_and_best_paths_equal_the_reference(size_penalty):
    aligner, lattices = UnitAligner(size_penalty), WordLattices(PAIRS, SHAPES)
    stage = lattices.em_stage("test", aligner, PAIRS, passes=3)
    stage.start()
    for _ in range(stage.passes):
        for batch in stage.batches():
            stage.accumulate(stage.count(batch))
        stage.update()

    expected = alignment.train(PAIRS, SHAPES, size_penalty, passes=3)
    found = aligner.log_probs.exp().tolist()
    assert sorted(p for p in found if p > 1e-4) == pytest.approx(
        sorted(p for p in expected.values() if p > 1e-4), rel=1e-3
    )
    *aligned, impossible = lattices.align(aligner, PAIRS)
    assert impossible == []
    for pair, units in zip(PAIRS, aligned, strict=False):
        assert tuple(map("".join, zip(*units, strict=True))) == pair
        score = sum(math.log(alignment.weight(unit, expected, size_penalty)) for unit in units)
        assert score == pytest.approx(alignment.best_log_score(pair, SHAPES, expected, size_penalty), abs=1e-3)
