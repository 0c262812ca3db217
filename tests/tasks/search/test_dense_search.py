import json
import os
import shutil

import pytest
import torch
from encoders import write_encoder
from helpers import example

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.collection import read_collection
from hanlex.models.encoding.cross_encoder import CrossEncoder
from hanlex.models.encoding.sentence_encoder import SentenceEncoder

transformers = pytest.importorskip("transformers")

DOCUMENTS = [
    {"id": str(number), "text": text} for number, text in enumerate(["red wine", "green tea", "black tea", "a cat"])
]


def with_files(pretrained, folder, pooling, modules=("Transformer", "Pooling"), prompts=None):
    shutil.copytree(pretrained, folder)
    (folder / "Pooling").mkdir()
    files = {
        "modules.json": [{"type": f"sentence_transformers.models.{name}", "path": name} for name in modules],
        "Pooling/config.json": pooling,
        "config_sentence_transformers.json": {"prompts": prompts},
    }
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content), encoding="utf-8")
    return folder


def hidden_states(folder, text):
    encoded = transformers.AutoTokenizer.from_pretrained(folder)(text, return_tensors="pt")
    return transformers.AutoModel.from_pretrained(folder)(**encoded).last_hidden_state[0]


def opened(folder, *prefixes):
    encoder = SentenceEncoder()
    encoder.open(str(folder), *(prefixes or (None, None)))
    return encoder.eval()


@pytest.fixture(scope="module")
def reranker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reranker")
    return write_encoder(folder, "BertForSequenceClassification", num_labels=1, initializer_range=0.5)


@pytest.mark.parametrize(
    ("config", "pool"),
    [
        ({"pooling_mode_mean_tokens": True, "pooling_mode_cls_token": False}, lambda states: states.mean(0)),
        ({"pooling_mode_cls_token": True}, lambda states: states[0]),
        ({"pooling_mode": "max"}, lambda states: states.amax(0)),
    ],
)
def test_an_encoder_pools_and_is_prompted_in_its_own_way(pretrained, tmp_path, config, pool):
    folder = with_files(pretrained, tmp_path / "encoder", config, prompts={"query": "q: ", "passage": "d: "})
    texts = ["the green tea", "a"]
    for prefix, are_queries in (("q: ", True), ("d: ", False)):
        expected = torch.stack([pool(hidden_states(folder, prefix + text)) for text in texts])
        torch.testing.assert_close(opened(folder)(texts, are_queries), torch.nn.functional.normalize(expected))


def test_e5_has_its_prefixes_unless_others_are_given(pretrained, tmp_path):
    folder = shutil.copytree(pretrained, tmp_path / "e5-small-v2")
    torch.testing.assert_close(opened(folder)(["tea"], True), opened(folder, "", "")(["query: tea"], True))


def test_layers_that_would_be_left_out_are_refused(pretrained, tmp_path):
    folder = with_files(pretrained, tmp_path / "encoder", {"pooling_mode": "cls"}, ("Transformer", "Pooling", "Dense"))
    with pytest.raises(HanlexError, match="more layers"):
        opened(folder)


def test_the_end_of_a_long_document_counts(pretrained):
    first, second = opened(pretrained)(["the " * 200 + "wine", "the " * 200 + "cats"], False)
    assert not torch.allclose(first, second)


def test_a_cross_encoder_gives_the_logits_of_transformers_and_reads_long_documents(reranker):
    encoder = CrossEncoder()
    encoder.open(str(reranker))
    texts = ["red wine", "a"]
    pairs = transformers.AutoTokenizer.from_pretrained(reranker)(["tea"] * 2, texts, padding=True, return_tensors="pt")
    expected = transformers.AutoModelForSequenceClassification.from_pretrained(reranker)(**pairs).logits[:, 0]
    torch.testing.assert_close(encoder.eval()("tea", texts), expected)
    assert encoder("tea " * 50, ["red wine " * 50]).isfinite().all()


def test_an_encoder_with_no_trained_head_is_no_reranker(pretrained):
    with pytest.raises(HanlexError, match=r"--model\.reranker .* has no weights for classifier"):
        fit("search/transformer", DOCUMENTS, model={"pretrained": pretrained, "reranker": pretrained})


def test_the_best_documents_are_put_in_the_rerankers_order(pretrained, reranker, tmp_path):
    settings = {"pretrained": pretrained, "reranker": reranker, "reranked": 3}
    fit("search/transformer", DOCUMENTS, model=settings).export(tmp_path)
    model = load(tmp_path)
    plain = load(tmp_path, reranked=0).retrieve(["tea"])[0].ids.tolist()
    logits = model.module.reranker("tea", [DOCUMENTS[int(name)]["text"] for name in plain[:3]])
    expected = [plain[place] for place in logits.argsort(descending=True).tolist()] + plain[3:]
    assert model.retrieve(["tea"])[0].ids.tolist() == expected != plain


def test_the_weight_runs_from_hybrid_to_the_vectors_alone(pretrained, tmp_path):
    train, query = example("search", "train"), "zzz"
    fit("search/transformer", train, model={"pretrained": pretrained, "bf16": False}).export(tmp_path)
    lexical, dense = (load(tmp_path, dense_weight=weight) for weight in (0, 1))
    queries = [judged.text for judged in lexical.read(example("search", "test"))]
    assert [hits.ids.tolist() for hits in lexical.retrieve(queries)] == [
        hits.ids.tolist() for hits in fit("search/hybrid", train).retrieve(queries)
    ]
    assert not len(lexical.retrieve([query])[0].ids)
    documents = read_collection(train, ReadOptions())
    vectors = dense.module.encoder([document.text for document in documents], False)
    assert dense.retrieve([query])[0].ids[0] == documents[(dense.module.encoder([query], True) @ vectors.T).argmax()].id


def test_one_stray_term_of_a_foreign_query_counts_for_less(pretrained):
    model = fit("search/transformer", DOCUMENTS, model={"pretrained": pretrained})
    encode = model.module.encode
    model.module.encode = lambda *given: 0 * encode(*given)  # so that only the terms decide
    plain, foreign = model.retrieve(["wine", "wine 学校的图书馆"])
    assert plain.ids[0] == foreign.ids[0] == "0"
    assert plain.scores[1] < foreign.scores[1] - 0.2


@pytest.mark.skipif(not os.environ.get("HANLEX_DOWNLOADS"), reason="HANLEX_DOWNLOADS is not set")
def test_a_real_encoder_finds_a_paraphrase_and_gives_the_published_cosines():
    model = fit("search/transformer", DOCUMENTS, model={"pretrained": "sentence-transformers/all-MiniLM-L6-v2"})
    assert [hits.ids[0] for hits in model.retrieve(["kitten", "merlot"])] == ["3", "0"]
    # The example of the sentence-transformers quickstart, with its figures.
    vectors = model.module.encoder(
        ["The weather is lovely today.", "It's so sunny outside!", "He drove to the stadium."], True
    )
    assert (vectors[1:] @ vectors[0]).tolist() == pytest.approx([0.6660, 0.1046], abs=1e-3)
