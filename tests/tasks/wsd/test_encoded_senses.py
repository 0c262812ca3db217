import numpy as np
import pytest
import torch
from helpers import example
from sklearn.linear_model import Ridge

from hanlex import fit
from hanlex.models.tasks.wsd.encoded_words import stretch_around
from hanlex.models.tasks.wsd.ridge import fit_ridge


@pytest.mark.parametrize("size", [3, 12])
def test_ridge_and_its_left_out_scores_agree_with_scikit_learn(size):
    torch.manual_seed(0)
    vectors, labels = torch.randn(7, size), torch.eye(2)[torch.randint(2, (7,))]
    weights, left_out = fit_ridge(vectors, labels, 0.5)
    peer = Ridge(0.5, fit_intercept=False)
    assert weights.numpy() == pytest.approx(peer.fit(vectors, labels).coef_, abs=1e-4)
    for row in range(7):
        peer.fit(np.delete(vectors.numpy(), row, 0), np.delete(labels.numpy(), row, 0))
        assert left_out[row].numpy() == pytest.approx(peer.predict(vectors[row : row + 1])[0], abs=1e-3)


def test_a_word_is_read_in_its_sentence_and_a_short_one_with_its_neighbours():
    words = [*"abc.def!ghi."]
    assert [stretch_around(words, 5, 6, context) for context in (1, 8, 12)] == [(4, 7), (2, 9), (0, 11)]
    assert {stretch_around(["a"] * 999, position, position + 1, 32) for position in (128, 191)} == {(96, 223)}


def test_it_learns_its_examples_and_ranks_wordnets_senses_for_other_words(pretrained):
    twice = [example("wsd", "train")] * 2  # with random vectors, only its copy can tell of an example that is left out
    model = fit("wsd/transformer", twice, model={"pretrained": str(pretrained), "penalty": 0.01})
    assert model.evaluate(example("wsd", "train"))["metrics"]["accuracy"] > 0.8
    results = model.predict(["A [[crane]] flew by.", "They hired a tall [[crane]]."], top_k=9)
    first, second = ({own["text"]: own["score"] for own in result["candidates"]} for result in results)
    assert first.keys() == second.keys() >= {"crane%1:05:00::", "crane%1:06:00::"}
    assert first != second  # only the entries' vectors can tell the two contexts apart


def test_any_labels_and_words_with_one_sense(pretrained):
    settings = {"pretrained": str(pretrained)}
    rows = [{"text": "[[배]]를 타고 간다", "sense": "ship"}, {"text": "나는 어제 그 [[배]]를 먹었다", "sense": "pear"}]
    results = fit("wsd/transformer", rows * 2, model=settings).predict(
        [*(row["text"] for row in rows), "[[눈]]이 온다"]
    )
    assert [result["output"] for result in results] == ["ship", "pear", None]
    assert fit("wsd/transformer", rows[:1], model=settings).predict([rows[1]["text"]])[0]["output"] == "ship"
