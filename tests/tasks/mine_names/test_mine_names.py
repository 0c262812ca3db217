import json

import pytest
from helpers import example, hanlex, refusal

from hanlex import fit, load
from hanlex.data.records.name_contexts import english_names

TEST = example("mine-names", "test")
CORPUS = [line.split("\t")[:2] for line in TEST.read_text(encoding="utf-8").splitlines()[1:]]
KOREAN = [
    ("We met Martin in Toronto.", "우리는 토론토에서 마틴을 만났다."),
    ("The weather in Toronto is cold in January.", "토론토의 1월 날씨는 춥다."),
    ("She thanked Barbara for the gift.", "그녀는 바버라에게 선물을 줘서 고맙다고 했다."),
]


@pytest.fixture(scope="module")
def miner(tmp_path_factory):
    folder = tmp_path_factory.mktemp("miner")
    fit("mine-names", example("mine-names", "train"), out=folder)
    return folder


def write_corpus(path, rows):
    path.write_text("".join(f"{english}\t{other}\n" for english, other in rows), encoding="utf-8")
    return path


def test_names_are_capitalised_words_that_are_not_usually_lower_case():
    sentences = ["The dog saw O'Brien's cat.", "Tom saw the NATO dog.", "Will you go? I will, said Anna."]
    assert list(english_names(sentences)) == [["O'Brien"], ["Tom"], ["Anna"]]


def test_unseen_names_are_reported_apart(miner):
    metrics = hanlex("evaluate", miner, TEST, "--json").json()["metrics"]
    assert (metrics["share_unseen"], metrics["accuracy_seen"]) == (0.6, 1.0)
    assert metrics["accuracy"] == pytest.approx(0.4 + 0.6 * metrics["accuracy_unseen"])
    assert metrics["accuracy_unseen"] > 0.6


@pytest.mark.parametrize(
    ("name", "sentence", "expected"),
    [
        ("Thomas", "這封信是托馬斯寫來的。", "托馬斯"),
        ("Thomas Clark", "😀𠮷我们见到了托马斯·克拉克先生。", "托马斯·克拉克"),
        ("Thomas", "No Chinese here.", None),
    ],
)
def test_a_name_is_found_as_it_is_written(miner, name, sentence, expected):
    item = json.dumps({"name": name, "chinese": sentence})
    assert hanlex("predict", miner, "--text", item, "--format", "jsonl").json()["output"] == expected


def test_a_corpus_gives_a_ranked_list(miner, tmp_path):
    header, *rows = (
        line.split("\t") for line in hanlex("predict", miner, write_corpus(tmp_path / "c", CORPUS)).out.splitlines()
    )
    assert header == ["name", "transliteration", "count", "confidence", "english", "translation"]
    found = {name: (text, count) for name, text, count, *_ in rows}
    assert found["Martin"] == ("马丁", "2") and found["Clara"] == ("克拉拉", "1")
    assert "Monday" not in found
    assert [row["name"] for row in load(miner).predict(CORPUS)] == [row[0] for row in rows]


def test_a_corpus_alone_is_enough(tmp_path):
    rows = fit("mine-names", write_corpus(tmp_path / "c", KOREAN)).predict(KOREAN)
    assert {row["name"]: row["transliteration"] for row in rows} == {
        "Toronto": "토론토",
        "Martin": "마틴",
        "Barbara": "바버라",
    }


def test_mistakes(miner):
    assert "needs names in their sentences" in refusal("evaluate", miner, example("mine-names", "train"))
    assert "item 1: expected" in refusal("predict", miner, "--text", '{"name": 3}')


def test_a_korean_name_leaves_its_particle_behind():
    corpus = [
        ("The fire began in Ballyhackamore.", "불은 발리하카모어에서 시작되었다."),
        ("They moved to Brookline last year.", "그들은 작년에 브루클라인에 이사했다."),
        ("We met Monroe today.", "우리는 오늘 먼로를 만났다."),
    ]
    names = {row["name"]: row["transliteration"] for row in fit("mine-names", corpus).predict(corpus)}
    assert names == {"Ballyhackamore": "발리하카모어", "Brookline": "브루클라인", "Monroe": "먼로"}
