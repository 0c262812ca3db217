"""Questions in people's own words. All documents and questions here are model-written."""

import logging

import pytest
import torch
from encoders import write_encoder
from helpers import example

import hanlex
from hanlex.models.encoding.span_reader import SpanReader

DOCUMENTS = example("answer", "train")
MIXED = [
    "배가 고파서 밥을 먹었다.",
    "비가 왔기 때문에 길이 젖었다.",
    "因为下雨，所以比赛取消了。",
    "The shop closed because the rent rose.",
]
HELP = [
    {"id": "refund", "title": "Refunds", "text": "How long does it take? Money is back on your card within five days."},
    {"id": "parcel", "title": "Delivery", "text": "A parcel takes two days. Parcels are late because roads are icy."},
]


@pytest.fixture(scope="module", params=["why", "descriptive"])
def model(request):
    return hanlex.fit(f"answer/{request.param}", [*({"id": text, "text": text} for text in MIXED), *HELP])


def first_ids(model, questions):
    return [next((hit["id"] for hit in result["candidates"]), None) for result in model.predict(questions)]


def test_a_question_on_another_subject_has_no_answer(model):
    questions = ["하늘은 왜 파란가", "天空为什么是蓝色的？", "Why is the sky blue?", "왜?"]
    assert first_ids(model, questions) == [None] * 4
    related = ["왜 밥을 먹었나요?", "길은 왜 젖었어?", "比赛为什么取消了？", "Why did the shop close?"]
    assert first_ids(model, related) == [f"{text}#0" for text in MIXED]


def test_the_cut_off_can_be_lifted():
    model = hanlex.fit("answer", MIXED, model={"min_relevance": 0.0})
    (candidate, *_) = model.predict(["하늘은 왜 파란가"])[0]["candidates"]
    assert (candidate["evidence"], candidate["relevance"]) == (MIXED[0], 0)


def test_a_title_finds_its_document_and_a_heading_gives_way_to_its_answer(model):
    question = "Hi, I sent the boots back on Monday and heard nothing. How long do refunds take?"
    assert first_ids(model, [question]) == ["refund#1"]


def test_a_question_that_only_names_a_title_gets_its_opening():
    text = "김치는 배추를 소금에 절여 발효시킨 음식이다. 날이 더우면 김치가 빨리 시어진다."
    model = hanlex.fit("answer", [{"id": "kimchi", "title": "김치", "text": text}])
    assert first_ids(model, ["김치가 뭐예요?", "김치가 언제 시어져요?"]) == ["kimchi#0", "kimchi#1"]


class WordMarker(torch.nn.Module):
    """Stands in for a reader's network. It marks from one piece to another, wherever they are."""

    def __init__(self, network, first, last):
        super().__init__()
        self.config, self.device, self.pieces = network.config, network.device, (first, last)

    def forward(self, input_ids, **_):
        starts, ends = (30.0 * (input_ids == piece) for piece in self.pieces)
        return type("Outputs", (), {"start_logits": starts, "end_logits": ends})


@pytest.fixture(scope="module")
def reader_folder(tmp_path_factory):
    pytest.importorskip("transformers")
    return write_encoder(tmp_path_factory.mktemp("reader"), "BertForQuestionAnswering")


def marking(reader, first, last):
    reader.model = WordMarker(reader.model, *map(reader.windows.tokenizer.token_to_id, (first, last)))


def test_a_span_is_of_whole_words_within_one_sentence_in_any_window(reader_folder):
    reader = SpanReader()
    reader.fetch(str(reader_folder))
    marking(reader, "##u", "z")
    readings = reader(
        "why", [["Fun ends.", "Zero is next."], ["A very long opening that fills a window.", "A quick zebra ran."]]
    )
    assert len(readings) == 4
    assert max(readings) == readings[3] == (pytest.approx(60), "quick zebra")


def test_the_reader_can_choose_a_sentence_with_no_word_of_the_question(reader_folder, tmp_path, caplog):
    hanlex.fit("answer/transformer", DOCUMENTS, model={"pretrained": str(reader_folder)}, out=tmp_path / "run")
    model = hanlex.load(tmp_path / "run", min_relevance=0.0)
    marking(model.module.reader, "o", "##y")
    best, *others = model.predict(["Why can't ostriches fly?"])[0]["candidates"]
    assert (best["id"], best["text"], best["pattern"]) == ("ostrich#2", "only", "read")
    assert best["score"] > 0.9 > sum(other["score"] for other in others)
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        assert model.predict(["почему ostriches не летают"])[0]["candidates"][0]["pattern"] == "read"
        assert not caplog.text
        assert model.predict(["почему же это sky не летит"])[0]["candidates"][0]["pattern"] != "read"
    assert "English" in caplog.text


def test_a_sentence_encoder_keeps_the_reasons_that_the_patterns_found(pretrained):
    model = hanlex.fit("answer/transformer", DOCUMENTS, model={"pretrained": str(pretrained)})
    assert model.predict(["Why is the sky red at dusk?"])[0]["output"] == "the light crosses more air"
