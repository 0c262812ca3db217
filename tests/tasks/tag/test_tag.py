"""The confidence of Tsai and Chen's taggers."""

import pytest

from hanlex import fit


@pytest.mark.parametrize(
    ("tagger", "expected"),
    [
        # w is V twice and N once, all between A and a stop; x is N once. There are four tags, and five neighbours.
        ("bayes", [(2.5 / 4.5) ** 2 * 2.5 / 4, (1.5 / 3.5) ** 2 * 1.5 / 4]),
        ("bigram", [2.5 / 4 * 2.5 / 4.5 * 2.5 / 4, 1.5 / 4 * 1.5 / 3.5 * 1.5 / 4]),
        ("context-rules", [2.5, 1.5]),
    ],
)
def test_the_confidence_of_each_tagger_by_hand(tagger, expected):
    rows = [[("aa", "A"), ("ww", tag), (".", "P")] for tag in "VVN"] + [[("xx", "N")]]
    first, middle, _ = fit(f"tag/{tagger}", rows).predict([["aa", "ww", "."]])[0]["spans"]
    assert (middle["label"], first["score"]) == ("V", 1.0)
    assert middle["score"] == pytest.approx(expected[0] / sum(expected), abs=1e-5)
