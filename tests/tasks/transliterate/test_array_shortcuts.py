"""The array code for many words, against the plain code that it stands for."""

import random

import numpy as np

from hanlex.models.layers.unit_beam import _by_source_and_score
from hanlex.models.transduction.jamo_arrays import syllables_of
from hanlex.text.hangul import from_jamo


def test_a_long_text_gets_the_syllables_of_from_jamo():
    edges = "\u10ff\u1100\u110b\u1112\u1113\u1160\u1161\u1175\u1176\u11a7\u11a8\u11c2\u11c3가각e\u0301 \n"
    generator = random.Random(0)
    for _ in range(30):
        jamo = "".join(generator.choices(edges, k=1000))
        assert syllables_of(jamo) == from_jamo(jamo)


def test_candidates_sort_alike_whether_or_not_their_keys_fit_in_an_integer():
    generator = np.random.default_rng(0)
    sources = generator.integers(7, size=500)
    scores = generator.choice(np.array([-30.5, -2, -1e-9, -0.0, 0, 1e-9, 3], np.float32), 500)
    expected = sorted(range(500), key=lambda index: (sources[index], -scores[index]))
    assert [_by_source_and_score(sources, scores, batch).tolist() for batch in (7, 2**30)] == [expected] * 2
