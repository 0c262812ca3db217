import unicodedata
from unittest import mock

import pytest
import torch

from hanlex import HanlexError
from hanlex.models.encoding.frozen_vectors import FrozenVectors, word_offsets

transformers = pytest.importorskip("transformers")

SENTENCES = [["the", "bank", "of", "the", "river"], ["서울에", "갔다"], ["a"]]


def frozen(folder, **options):
    vectors = FrozenVectors()
    vectors.freeze(str(folder), **options)
    return vectors


def by_transformers(folder, words, layers=slice(-1, None)):
    tokenizer, model = (
        transformers.AutoTokenizer.from_pretrained(folder),
        transformers.AutoModel.from_pretrained(folder),
    )
    encoding = tokenizer(words, is_split_into_words=True, return_tensors="pt")
    states = torch.stack(model(**encoding, output_hidden_states=True).hidden_states[layers]).mean(0)[0]
    owners = torch.tensor([-1 if word is None else word for word in encoding.word_ids()])
    return torch.stack([states[owners == word].mean(0) for word in range(len(words))])


@pytest.mark.parametrize("mixed", [1, 2])
def test_a_word_is_the_mean_of_its_pieces(pretrained, mixed):
    expected = torch.cat([by_transformers(pretrained, words, slice(-mixed, None)) for words in SENTENCES])
    found = frozen(pretrained, mixed_layers=mixed).train().of_words([*SENTENCES, []])
    assert torch.allclose(found, expected, atol=1e-5)


def test_offsets_are_into_the_text_as_given(pretrained):
    vectors, words = frozen(pretrained), [unicodedata.normalize("NFD", word) for word in SENTENCES[1]]
    found = vectors.of_spans([" ".join(words)], [word_offsets(words)[1:]])
    assert torch.allclose(found, vectors.of_words([SENTENCES[1]])[1:], atol=1e-5)


def test_long_and_empty_input(pretrained):
    vectors = frozen(pretrained)
    assert vectors.of_words([["river"] * 100, ["", " "]]).isfinite().all(1).tolist() == [True] * 102
    assert vectors.of_texts([]).shape == vectors.of_words([]).shape == (0, vectors.size)


def test_kept_vectors_are_not_encoded_again(pretrained, tmp_path, monkeypatch):
    def encoded(vectors):
        return torch.cat([vectors.of_words(SENTENCES), vectors.of_texts(["a b", "c", "a b"])])

    expected = encoded(frozen(pretrained))
    monkeypatch.setenv("HANLEX_VECTORS", str(tmp_path))
    assert torch.equal(encoded(frozen(pretrained)), expected)
    with mock.patch.object(FrozenVectors, "hidden_states", side_effect=AssertionError):
        assert torch.equal(encoded(frozen(pretrained)), expected)
    assert not torch.equal(encoded(frozen(pretrained, mixed_layers=2)), expected)
    for path in tmp_path.iterdir():
        path.write_text("not a database" * 100)
    with pytest.raises(HanlexError, match="cannot keep vectors"):
        encoded(frozen(pretrained))
