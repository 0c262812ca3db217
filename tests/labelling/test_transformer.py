import numpy as np
import pytest
import torch
from encoders import tiny_encoder_settings
from helpers import example, refusal

from hanlex import fit
from hanlex.models.encoding.text_encoder import EncoderBatch, PretrainedEncoder
from hanlex.text.sentences import Sentence
from hanlex.text.vocabulary import lengths_of

transformers = pytest.importorskip("transformers")


def test_a_tokens_vector_is_what_transformers_gives_for_the_whole_text(pretrained):
    encoder = PretrainedEncoder(str(pretrained))
    encoder.learn([])
    sentences = [["the ", "cat", "s ", "sat"], ["a", "."]]
    arrays = encoder.batch([word for words in sentences for word in words], lengths_of(sentences))
    found = encoder.eval()(EncoderBatch(*map(torch.as_tensor, arrays)))
    tokenizer = transformers.AutoTokenizer.from_pretrained(pretrained)
    model = transformers.AutoModel.from_pretrained(pretrained)
    expected = []
    for text, starts in (("the cats sat", (0, 4, 7, 9)), ("a.", (0, 1))):
        encoded = tokenizer(text, return_tensors="pt")
        expected += [model(**encoded).last_hidden_state[0, encoded.char_to_token(start)] for start in starts]
    torch.testing.assert_close(found, torch.stack(expected))


@pytest.mark.parametrize(
    ("frozen", "changed"), [("nothing", [True, True]), ("embeddings", [False, True]), ("encoder", [False, False])]
)
def test_what_is_frozen_stays_as_it_was(pretrained, frozen, changed):
    settings = tiny_encoder_settings("chunk/transformer", pretrained) | {"frozen": frozen, "epochs": 1, "bf16": True}
    trained = fit("chunk/transformer", example("chunk", "train"), model=settings).module.network.encoder.model
    given = transformers.AutoModel.from_pretrained(pretrained)
    names = "embeddings.word_embeddings.weight", "encoder.layer.0.output.dense.weight"
    assert [not torch.equal(trained.get_parameter(name), given.get_parameter(name)) for name in names] == changed


def test_the_encoder_learns_at_its_own_rate(pretrained):
    settings = tiny_encoder_settings("chunk/transformer", pretrained) | {"pretrained_learning_rate": 0, "epochs": 1}
    network = fit("chunk/transformer", example("chunk", "train"), model=settings).module.network
    given = transformers.AutoModel.from_pretrained(pretrained)
    name = "encoder.layer.0.output.dense.weight"
    assert torch.equal(network.encoder.model.get_parameter(name), given.get_parameter(name))
    assert network.crf.weights.abs().max() > 0.05


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["학교\tNNG\t0\tB-LC", "에서\tJKB\t1\tO", "본다\tVV\t0\tO"], ["학교", "에서 ", "본다"]),
        (["학교\tNNG\tB-LC", "에서\tJKB\tO", "본다\tVV\tO"], ["학교 ", "에서 ", "본다"]),
    ],
    ids=["spaces recorded", "spaces not recorded"],
)
def test_words_are_spaced_as_in_training(tmp_path, lines, expected):
    (tmp_path / "train.conll").write_text(("\n".join(lines) + "\n\n") * 4, encoding="utf-8")
    tokenizer = fit("ner/crf", tmp_path / "train.conll").module.tokenizer
    sentence = Sentence("학교에서 본다", ["학교", "에서", "본다"], [0, 2, 5], [2, 4, 7])
    assert tokenizer.written(tokenizer([sentence, sentence]), contracts=True) == expected * 2


def test_the_settings_of_the_lstm_are_refused(tmp_path):
    files = "--data.train", example("ner", "train"), "--out", tmp_path
    assert "layers" in refusal("fit", "--config", "ner/transformer", "--model.layers", 2, *files)


def test_an_ending_that_is_fused_into_its_stem_shares_that_piece(pretrained):
    encoder = PretrainedEncoder(str(pretrained))
    encoder.learn([])
    _, firsts, _, places_in_piece = encoder.batch(["a", "b", " ", "c"], np.array([4]))
    assert (firsts.tolist(), places_in_piece.tolist()) == ([1, 2, 2, 3], [0, 0, 1, 0])


@pytest.mark.parametrize(("task", "expected"), [("ner", "xlm-roberta"), ("segment", "bert-base-multilingual")])
def test_the_default_encoder_follows_the_script(task, expected, pretrained, monkeypatch):
    asked, fetch = [], PretrainedEncoder.fetch

    def fetch_the_tiny_one(encoder, name, **state):
        asked.append(name)
        fetch(encoder, str(pretrained), **state)

    monkeypatch.setattr(PretrainedEncoder, "fetch", fetch_the_tiny_one)
    fit(f"{task}/transformer", example(task, "train"), model={"epochs": 1})
    assert [expected in name for name in asked] == [True]
