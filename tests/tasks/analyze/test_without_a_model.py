import subprocess
import sys
import textwrap

import pytest
from fastapi.testclient import TestClient
from helpers import hanlex

from hanlex import HanlexError, analyze
from hanlex.serving.app import create_app
from hanlex.text.paragraphs import paragraph_bounds


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. Smith met J. K. Rowling in the U.S. on Jan. 5.", "It cost $3.50, e.g. for v2.1.", "Really?"],
        ["He works at Acme Inc.", 'She said, "Go home."', "(He did.)", '"Why?" she asked.'],
        ["1. Open the file.", "2. Then wait... and see."],
        ["2024. 3. 5. 계약을 맺었다.", "1. 표를 산다."],
        ["배송이 빨라요", '그는 "내일 오겠다."라고 말했다.', "3.5% 올랐나요?"],
        ["他说：“我们走吧。”", "价格是3.5元！", "真的吗？？"],
    ],
)
def test_sentences(sentences):
    text = ("" if "他" in sentences[0] else " ").join(sentences)
    assert [sentence["text"] for sentence in analyze([text])[0]["sentences"]] == sentences


def test_each_line_is_read_in_its_own_language():
    lines = hanlex(
        "analyze", stdin="학교에 갔다.\n我在华为用v2.10.3\nThe cats didn't sleep.\n".encode()
    ).out.splitlines()
    assert lines == [
        "학교/NNG+에/JKB 가/VV+었/EP+다/EF ./SF",
        "我/r 在/p 华为/nr 用/p v2.10.3/eng",
        "The/DT cats/NNS did/VBD n't/RB sleep/VB ./.",
    ]


def test_words_have_offsets_lemmas_and_universal_tags():
    text = "  Cats can't fly.\n\n친구가 왔다"
    words = [word for sentence in analyze([text])[0]["sentences"] for word in sentence["words"]]
    assert all(text[word["start"] : word["end"]] == word["text"] for word in words)
    assert [word["lemma"] for word in words] == ["cat", "can", "not", "fly", ".", "친구+가", "오+었+다"]
    assert [word["upos"] for word in words[3:]] == ["VERB", "PUNCT", "NOUN", "VERB"]


def test_its_conllu_is_read_back_as_the_same_words():
    written = hanlex("analyze", "--text", "I can't go. 他来了。", "--format", "conllu").out
    assert hanlex("analyze", "--format", "conllu", stdin=written.encode()).out.count("\n") == written.count("\n")
    header, first, *_ = hanlex("analyze", "--text", "I go", "--format", "tsv").out.splitlines()
    assert dict(zip(header.split("\t"), first.split("\t"), strict=True))["upos"] == "PRON"


def test_another_language_is_cut_but_not_tagged():
    outcome = hanlex("analyze", "--text", "Привет, мир.")
    assert outcome.out == "Привет , мир .\n"
    assert "Korean, Chinese and English" in outcome.err


def test_one_text_is_not_taken_for_a_list():
    with pytest.raises(HanlexError, match="takes a list"):
        analyze("text")


def test_a_server_without_models_analyzes_behind_its_token():
    with TestClient(create_app({}, token="secret")) as client:
        body, headers = {"inputs": ["학교에 갔다.", ""]}, {"Authorization": "Bearer secret"}
        assert client.post("/v1/analyze", json=body).status_code == 401
        assert client.post("/v1/analyze", json=body, headers=headers).json() == {"results": analyze(body["inputs"])}
        assert client.post("/v1/analyze", json={"inputs": [1]}, headers=headers).status_code == 422


def test_it_needs_no_torch():
    code = (
        "import sys, hanlex.cli; hanlex.cli.main(['analyze', '--text', 'Go home.']); sys.exit('torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


PROSE = "The committee met on Monday to discuss the budget for next year. It agreed on most points, but not all."


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (textwrap.fill(PROSE, 50), 1),
        ("A heading\n" + textwrap.fill(PROSE, 50).replace("\n", "\r\n") + "\n\n" + textwrap.fill(PROSE, 72), 3),
        (
            "The committee met on Monday to discuss the budget.\n"
            "It agreed on most of the points that were raised.\n"
            "The rest was left for a later meeting in the spring.",
            3,
        ),
        (
            "정부 내년 예산안 국회 제출 여야 공방 예고한 가운데\n"
            "삼성전자 신형 반도체 공장 착공 투자 규모 역대 최대\n"
            "프로야구 개막전 매진 행렬 관중 신기록 달성 눈앞에",
            3,
        ),
        ("北京\t上海\n广州", 3),
    ],
    ids=["wrapped", "with a heading", "a sentence a line", "headlines", "cells"],
)
def test_a_line_break_ends_a_paragraph_unless_the_text_was_wrapped(text, count):
    assert len(list(paragraph_bounds(text))) == count
