import pytest
from helpers import example

from hanlex import HanlexError, fit


@pytest.mark.parametrize(
    ("method", "expected"), [("lsa", "설립하다"), ("plsa", "설립하다"), ("dictionary", "제작하다")]
)
def test_an_unlisted_argument_takes_its_neighbours_translation(method, expected):
    model = fit(
        f"select-translation/{method}", example("select-translation", "train"), model={"neighbours": 1, "dimensions": 7}
    )
    unlisted, raw = model.predict([{"verb": "build", "object": "firm"}, "They built two hotels."])
    assert unlisted["output"] == expected
    assert (raw["output"], raw["relation"], raw["candidates"][0]["evidence"]) == ("건축하다", "verb_object", "hotel")


def test_all_three_relations_are_kept_apart():
    rows = [
        {"verb": "run", "object": "company", "translation": "경영하다"},
        {"verb": "run", "subject": "company", "translation": "운영되다"},
        {"adjective": "heavy", "noun": "rain", "translation": "심한"},
        {"text": "He lifted a [[heavy]] box.", "translation": "무거운"},
    ]
    results = fit("select-translation", rows).predict(
        ["She runs the company.", "The company ran.", "The rain was heavy.", "A heavy box fell."]
    )
    assert [result["output"] for result in results] == [row["translation"] for row in rows]


PHRASAL = [
    *({"text": f"She [[took]] {noun} off.", "translation": "벗다"} for noun in ("it", "them", "the coat")),
    *({"text": f"She [[took]] {noun} home.", "translation": "가져가다"} for noun in ("it", "them", "it", "the book")),
]


def test_the_sentence_decides_where_the_argument_cannot():
    model = fit("select-translation", PHRASAL)
    sentences = ["He took it off.", "He took it home."]
    assert [result["output"] for result in model.predict(sentences)] == ["벗다", "가져가다"]
    assert model.predict([{"verb": "take", "object": "coat"}])[0]["output"] == "벗다"
    model.module.adjust({"context": False})
    assert [result["output"] for result in model.predict(sentences)] == ["가져가다"] * 2


def test_a_context_that_was_not_learnt_cannot_be_switched_on():
    with pytest.raises(HanlexError, match="learnt no context"):
        fit("select-translation/dictionary", PHRASAL).module.adjust({"context": True})


def test_a_marked_chinese_verb_is_parted_from_its_object():
    rows = [{"text": "他在[[打]]篮球。", "translation": "play"}, {"text": "她在[[打]]电话。", "translation": "call"}]
    (result,) = fit("select-translation", rows).predict(["我们[[打]]电话。"])
    assert (result["word"], result["argument"], result["output"]) == ("打", "电话", "call")
