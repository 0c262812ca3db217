import pytest
from helpers import example

from hanlex import fit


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
