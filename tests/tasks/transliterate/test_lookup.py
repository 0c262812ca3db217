"""The glossary, known names, and what a result says of itself."""

import pytest
from helpers import example, hanlex

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.public.recipes.name_tables import write_known_names
from hanlex.data.records.listed_names import ListedName
from hanlex.data.records.pairs import read_pairs

TRAIN = example("transliterate", "train")


def written(path, *lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def answers(model, *items, top_k=5):
    return [(result["output"], result["source"]) for result in model.predict(items, top_k)]


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("listed")
    rows = ["New York\t뉴욕\t\tplaces", "St. Louis\t세인트루이스\t\tplaces", "YouTube\t유튜브\t\tbrands"]
    rows += ["Düren\t뒤렌\t\tplaces", "Charles\t찰스\t\tpeople", "Beethoven\t베토벤\t\tpeople"]
    rows += ["New Roma\t뉴로마\t\tplaces", "New Delhi\t뉴델리\t\tplaces", "New Haven\t뉴헤이븐\t\tplaces"]
    rows += [f"New {letter}ton\t뉴턴\t\tplaces" for letter in "ABCDEFGHIJ"]
    known = written(folder / "known.tsv", "source\ttarget\torigin\tlist", *rows)
    fit("transliterate/joint-ngram", TRAIN, out=folder / "run", model={"known_names": known})
    return folder / "run"


@pytest.mark.parametrize("top_k", [1, 5])
def test_known_names_are_found_however_they_are_written(listed, top_k):
    names = "NEW  YORK", "new-york", "Saint Louis", "youtube", "YouTube", "Duren", "(New York) Anna", "Anna"
    assert answers(load(listed), *names, top_k=top_k) == [
        *[("뉴욕", "places")] * 2,
        ("세인트루이스", "places"),
        *[("유튜브", "brands")] * 2,
        ("뒤렌", "places"),
        ("(뉴욕) 안나", "places+training"),
        ("안나", "training"),
    ]
    assert answers(load(listed, lookup=False), "Anna") == [("안나", "model")]


def test_every_training_word_comes_back_right(listed):
    metrics = load(listed).evaluate(TRAIN)["metrics"]
    assert metrics["accuracy"] == metrics["accuracy_listed"] == metrics["share_listed"] == 1


def test_listed_and_unlisted_names_are_scored_apart(listed):
    metrics = load(listed).evaluate([("New York", "뉴욕"), ("Charles", "샤를"), ("qqzz", "가")])["metrics"]
    assert (metrics["accuracy_listed"], metrics["accuracy_unlisted"]) == (0.5, 0)
    assert metrics["share_listed"] == pytest.approx(2 / 3)


def test_the_glossary_wins_for_whole_names_and_inside_them(listed, tmp_path):
    rows = (
        "York,요오크",
        "Anna Maria,안나마리",
        "FBI,연방수사국",
        "3M,쓰리엠",
        "C++,시플플",
        "Morgan,모간",
        "Henry VIII,헨리팔세",
    )
    model = load(listed, glossary=written(tmp_path / "own.csv", "English,Korean", *rows))
    assert model.predict(["anna maria"])[0]["review"] is False
    names = "anna maria", "Roma FBI", "3M-Roma", "C++", "JPMorgan", "Henry VIII", "Dr. York Jr."
    expected = ["안나마리", "로마 연방수사국", "쓰리엠로마", "시플플", "제이피모간", "헨리팔세", "닥터 요오크 주니어"]
    assert [output for output, _ in answers(model, *names)] == expected
    assert answers(model, "New York")[0][0].endswith(" 요오크")
    assert "요오크" not in answers(model, "Yorkshire")[0][0]
    model.export(tmp_path / "bundle")
    assert answers(load(tmp_path / "bundle"), "york") == [("요오크", "glossary")]


def test_a_spelling_for_another_language_is_not_used(listed):
    model = load(listed)
    items = (
        {"text": "Charles", "origin": "fr"},
        {"text": "Beethoven", "origin": "de"},
        {"text": "Charles", "origin": "en"},
    )
    assert answers(model, *items) == [("샤를", "rules"), ("베토벤", "people"), ("찰스", "people")]


def test_a_name_is_closed_up_where_the_known_names_like_it_are(listed):
    closed, spaced = load(listed).predict(["New Maria", "Anna Maria"])
    assert " " not in closed["output"]
    assert [candidate["text"] for candidate in spaced["candidates"][:2]] == ["안나 마리아", "안나마리아"]


def test_a_word_of_the_target_language_gains(run, tmp_path):
    first, second = load(run).predict(["tamara"])[0]["candidates"][:2]
    words = written(tmp_path / "words.tsv", f"{second['text']}\t1000")
    model = fit("transliterate/joint-ngram", TRAIN, example("transliterate", "test"), model={"target_words": words})
    scores = {candidate["text"]: candidate["score"] for candidate in model.predict(["tamara"])[0]["candidates"]}
    assert scores[second["text"]] / scores[first["text"]] > 2 * second["score"] / first["score"]


def test_review_follows_the_score(run):
    (score,) = [result["candidates"][0]["score"] for result in load(run).predict(["tamara"])]
    flags = [load(run, review_below=score + shift).predict(["tamara"])[0]["review"] for shift in (-1e-3, 1e-3)]
    assert flags == [False, True]


def test_an_onnx_bundle_keeps_the_lists_and_the_origins(tmp_path):
    rows = [{"source": pair.source, "target": pair.targets[0]} for pair in read_pairs(TRAIN, ReadOptions())]
    rows += [
        {"source": "janne", "target": "얀네", "origin": "fi"},
        {"source": "jari", "target": "야리", "origin": "fi"},
    ]
    settings = {"pronunciations": None, "epochs": 2, "glossary": written(tmp_path / "own.tsv", "york\t요오크")}
    model = fit("transliterate/neural", rows, example("transliterate", "test"), model=settings)
    model.export(tmp_path / "bundle", onnx=True)
    items = ["York Anna", "Mitsubishi", {"text": "jarna", "origin": "fi"}, "jarna"]
    exported = load(tmp_path / "bundle", runtime="onnx").predict(items)
    assert [result["output"] for result in exported] == [result["output"] for result in model.predict(items)]
    assert exported[0]["output"] == "요오크 안나"
    assert exported[2]["candidates"] != exported[3]["candidates"]


def test_settings_that_cannot_be_obeyed_are_refused(tmp_path):
    with pytest.raises(HanlexError, match=r"needs --model\.lookup"):
        fit("transliterate/joint-ngram", TRAIN, model={"known_names": TRAIN, "lookup": False})
    fit("transliterate/joint-ngram", TRAIN, out=tmp_path / "run", model={"lookup": False})
    assert "without lookup" in hanlex("predict", tmp_path / "run", "--text", "a", "--set", "lookup=true", expect=2).err


def test_a_word_that_names_a_place_alone_names_a_person_inside_a_longer_name(tmp_path):
    places = [ListedName("Jordan", "요르단", "", "places", 0.9)]
    people = [ListedName("Jordan", "조던", "", "people", 0.9), ListedName("Michael", "마이클", "", "people", 0.9)]
    known = write_known_names(tmp_path / "known.tsv", [places, people], people)
    model = fit("transliterate/joint-ngram", TRAIN, model={"known_names": known})
    assert answers(model, "Jordan", "Michael Jordan") == [("요르단", "places"), ("마이클 조던", "people")]
    misspelt = written(tmp_path / "misspelt.tsv", "source\ttarget\tposition", "Jordan\t조던\tlast")
    with pytest.raises(HanlexError, match="not last"):
        fit("transliterate/joint-ngram", TRAIN, model={"known_names": misspelt})
