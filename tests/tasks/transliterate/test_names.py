import itertools
import math
import re
import unicodedata

import pytest
from helpers import example
from hypothesis import given, settings
from hypothesis import strategies as st

import hanlex

CHINESE = [("mara", "马拉"), ("lama", "拉马"), ("nima", "尼马"), ("rani", "拉尼"), ("mani", "马尼")]


@pytest.fixture(scope="module")
def model(run):
    return hanlex.load(run)


def best(model, name):
    return model.predict([name])[0]["output"]


def quick_fit(pairs, **options):
    return hanlex.fit("transliterate/joint-ngram", pairs, **options)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Anna Maria", "안나 마리아"),
        (" anna\t maria  ", "안나\t 마리아"),
        ("Anna-Maria", "안나마리아"),
        ("O’Pera", "오페라"),
        ("'Anna'", "'안나'"),
        ("MARIA", "마리아"),
        ("Ｍａｒｉａ", "마리아"),
        ("María", "마리아"),
        (unicodedata.normalize("NFD", "Zürich"), "취리히"),
        ("Ośło", "오슬로"),
        ("FBI", "에프비아이"),
        ("U.S.A.", "유에스에이"),
        ("John F. Smith", "존 에프 스미스"),
        ("Opera 13 😀𠮷 서울 ㅠㅠ", "오페라 13 😀𠮷 서울 ㅠㅠ"),
        ("anna_maria|roma", "안나_마리아|로마"),
        ("  ", None),
    ],
)
def test_names_as_people_write_them(model, name, expected):
    (result,) = model.predict([name])
    assert (result["input"], result["output"]) == (name, expected)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.text("abcdefghijklmnopqrstuvwxyzéßQ", min_size=1, max_size=90))
def test_candidates_are_distinct_ranked_and_well_formed(model, word):
    candidates = model.predict([word], top_k=10)[0]["candidates"]
    texts, scores = [one["text"] for one in candidates], [one["score"] for one in candidates]
    assert texts and all(re.fullmatch("[가-힣]+", text) for text in texts)
    assert len(set(texts)) == len(texts)
    assert scores == sorted(scores, reverse=True) and sum(scores) <= 1.0001


def test_a_name_of_several_words_ranks_the_products_of_their_scores():
    plain = {"lookup": False, "guess_origin": False, "calibrate": False}
    model = quick_fit(example("transliterate", "train"), model=plain)
    words = ["marco", "tamara", "nelly"]
    combinations = itertools.product(*(result["candidates"] for result in model.predict(words)))
    products = sorted((math.prod(one["score"] for one in chosen) for chosen in combinations), reverse=True)
    candidates = model.predict([" ".join(words)])[0]["candidates"]
    assert [one["score"] for one in candidates] == pytest.approx(products[:5], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("St. Maria Jr.", "세인트 마리아 주니어"),
        ("Maria St.", "마리아 스트리트"),
        ("Main St. Station", "메인 스트리트 스테이션"),
        ("Anna St. Maria", "안나 세인트 마리아"),
        ("Mrs. Smith", "미시즈 스미스"),
        ("Dr Anna, Prof. Smith", "닥터 안나, 프로페서 스미스"),
        ("Roma Dr.", "로마 드라이브"),
        ("Henry VIII", "헨리 8세"),
        ("HENRY VIII", "헨리 8세"),
        ("Elizabeth II", "엘리자베스 2세"),
        ("Elizabeth I", "엘리자베스 1세"),
        ("Louis XIV", "루이 14세"),
        ("Queen Anna XXIII.", "퀸 안나 23세."),
        ("John F. Smith III", "존 에프 스미스 3세"),
        ("John V. Smith", "존 브이 스미스"),
        ("Opera II", "오페라 2"),
        ("Opera X", "오페라 엑스"),
        ("JPMorgan", "제이피모건"),
        ("ChatGPT", "챗지피티"),
        ("PhD", "피에이치디"),
        ("TVs", "티브이스"),
        ("OperaAI", "오페라에이아이"),
        ("iOpera", "아이오페라"),
        ("AnnaMaria", "안나마리아"),
        ("AT&T", "에이티앤드티"),
        ("Anna & Maria", "안나 앤드 마리아"),
    ],
)
def test_titles_numerals_and_changes_of_case(with_more_words, name, expected):
    assert best(with_more_words, name) == expected


@pytest.fixture(scope="module")
def with_more_words(model):
    sources = "main", "station", "henry", "elizabeth", "louis", "queen", "morgan", "chat", "john"
    targets = "메인", "스테이션", "헨리", "엘리자베스", "루이", "퀸", "모건", "챗", "존"
    return quick_fit([*model.read(example("transliterate", "train")), *zip(sources, targets, strict=True)])


def test_a_ruler_gets_a_chinese_numeral():
    model = quick_fit([*CHINESE, ("louis", "路易")])
    assert [best(model, f"Louis {number}") for number in ("IX", "XIV", "XX")] == [
        "路易九世",
        "路易十四世",
        "路易二十世",
    ]


def test_several_networks_are_trained_apart_and_saved(tmp_path):
    settings = {"networks": 2, "pronunciations": None, "epochs": 2}
    trained = hanlex.fit(
        "transliterate/hybrid", example("transliterate", "train"), out=tmp_path / "run", model=settings
    )
    first, second = (network.direct.weight for network in trained.module.neural.networks)
    assert not first.equal(second)
    assert {"network", "network 2"} <= {path.name for path in (tmp_path / "run" / "logs").iterdir()}
    assert hanlex.load(tmp_path / "run").predict(["marina"]) == trained.predict(["marina"])


def test_very_long_items_are_answered_whole(model):
    assert best(model, "ㅠ" * 10_000) == "ㅠ" * 10_000
    assert best(model, "anna (" * 20_000) == "안나 (" * 20_000
    assert len(best(model, "ma" * 500_000)) >= 250_000


def test_chinese_names_get_their_own_separators_and_keep_acronyms():
    assert best(quick_fit(CHINESE), "Mara L. Nima-Rani") == "马拉·L·尼马-拉尼"


def test_the_other_direction_with_capitals_as_in_the_training_data():
    model = quick_fit([(target, source.title()) for source, target in CHINESE])
    assert best(model, "尼马·马拉") == "Nima Mara"


def test_chosen_columns_reverse_the_direction_and_are_remembered():
    train = example("transliterate", "train")
    model = quick_fit(train, data={"columns": "target,source"})
    assert best(model, unicodedata.normalize("NFD", "마리아")) == "maria"
    assert model.evaluate(train)["metrics"]["accuracy"] > 0.8


def test_the_training_data_decide_acronyms_and_spacing():
    rows = [line.split("\t") for line in example("transliterate", "train").read_text("utf-8").splitlines()[1:40]]
    joined = [(f"{first[0]} {second[0]}", first[1] + second[1]) for first, second in itertools.pairwise(rows)]
    model = quick_fit([*rows, *joined, ("AIDS", "에이아이디에스"), ("BRN", "브른")])
    assert [best(model, name) for name in ("AIDS", "BRN", "Roma Anna")] == ["에이아이디에스", "브른", "로마안나"]


def test_signs_that_the_data_use_as_letters_are_learnt():
    rows = [(f"{a}_{b}|", f"{a.upper()}1{b.upper()}2".lower()) for a in "abc" for b in "abc" if a + b != "ca"]
    assert best(quick_fit(rows), "c_a|") == "c1a2"


def test_pairs_that_teach_nothing_are_reported(caplog):
    bad = [("123", "马"), ("ma 2", "马二"), ("m" * 65, "马"), ("a", "马" * 9)]
    assert best(quick_fit(CHINESE + bad), "mara") == "马拉"
    for reason in ("no letters on one side", "digits on one side only", "a word past the limit", "a target over 8"):
        assert f"skipped 1 pair with {reason}" in caplog.text
    with pytest.raises(hanlex.HanlexError, match="no pair of words to learn from"):
        quick_fit(bad[:2])


def test_the_recommended_method_trains_on_two_pairs_and_a_dictionary_of_ones_own(tmp_path):
    (tmp_path / "own.dict").write_text("mara M AA R AH\nmara(2) M EH R AH\nqux K UH K S # a comment\n")
    options = {"pronunciations": tmp_path / "own.dict", "epochs": 1}
    model = hanlex.fit("transliterate", CHINESE[:2], dev=[("zzz", "兹")], model=options)
    assert best(model, "lama") == "拉马"
    assert set(model.module.neural.pronouncer.lexicon.sounds) == {"mara", "qux"}
