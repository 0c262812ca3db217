import json
import random
import re

import pandas
import pytest
from helpers import hanlex

from hanlex import HanlexError, fit, load
from hanlex.models.indexing.filters import filter_of
from hanlex.models.indexing.term_cutter import TermCutter, TermNumbers
from hanlex.text.index_terms import stop_words

# Each query, the document that it must find first, and one that it must not.
RIVALS = [
    ("FDA and WHO", "FDA and WHO advice", "FDA advice for those who ask"),
    ("who guidance", "WHO guidance", "CDC guidance"),
    ("IT budget", "Our IT budget", "Our PR budget, as it is"),
    ("hepatitis A", "Hepatitis A vaccine", "A hepatitis B vaccine"),
    ("May invoice", "Invoice for May", "The invoice may come"),
    ("C++", "Templates in C++", "Templates in C"),
    ("F#", "Pipes in F#", "Pipes in F"),
    ("3.11", "Python 3.11", "Python 11.3"),
    ("galaxy s 24", "GalaxyS24 Galaxy S24 필름", "Galaxy 필름"),
    ("pixel", "Pixel9 case", "Nexus case"),
    ("rtx 5080", "RTX5080显卡", "RTX显卡"),
    ("2500000", "월세 2,500,000원", "월세 2,000원 500"),
    ("wifi", "Wi-Fi setup", "Hi-Fi setup"),
    ("covid19", "COVID-19 cases", "19 cases"),
    ("parse header", "call parseHeaderLine", "call mainLoop"),
    ("ＵＳＢ", "usb hub", "hub"),
    ("to be or not to be", "To be or not to be", "How to bake"),
    ("🎉", "합격 🎉", "합격"),
]
SHOP = [
    {"id": 1, "name": "Trail shoe", "text": "for mud", "price": 90, "tags": ["run", "sale"], "on": "2024-03-09"},
    {"id": 2, "name": "Road shoe", "text": "light shoe", "price": 1200.5, "tags": ["run"], "on": "2024.4.1"},
    {"id": 3, "name": "Sock", "text": "for any shoe", "price": 9, "new": True, "maker": {"land": "KR"}},
]


def index_of(texts, method="bm25", **settings):
    return fit(f"search/{method}", [{"id": number, "text": text} for number, text in enumerate(texts)], model=settings)


def found(model, query, **options):
    return [hit["id"] for hit in model.predict([query], 20, **options)[0]["candidates"]]


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_no_term_is_lost(method):
    model = index_of([text for _, *texts in RIVALS for text in texts], method)
    for number, (query, _, _) in enumerate(RIVALS):
        first, *others = model.predict([query])[0]["candidates"]
        assert first["id"] == str(2 * number), query
        assert all(other["score"] < first["score"] for other in others), query


def test_documents_and_queries_are_cut_alike():
    generator = random.Random(0)
    parts = [
        "U.S.",
        "Wi-Fi",
        "C#",
        "1,000.5",
        "학교",
        "ㅋ",
        "北",
        "ｶﾞ",
        "é",
        "e\u0301",
        "WHO",
        "the",
        "AT&T",
        "'",
        "-",
        " ",
        ". ",
        "\n",
        "😀",
    ]
    texts = ["".join(generator.choices(parts, k=generator.randrange(12))) for _ in range(300)]
    cutter = TermCutter(stop_words("long"), ["AT&T", "학교北"])
    tokens, _ = (numbers := TermNumbers(cutter, lambda _: -1, 0))(texts)
    names = list(numbers.new)
    in_arrays = [
        (owner, names[term], start, start + size, extra)
        for owner, term, start, size, _, extra in zip(*tokens, strict=True)
    ]
    assert sorted(in_arrays) == sorted((owner, *term) for owner, terms in enumerate(cutter(texts)) for term in terms)


def test_phrases_are_those_that_a_scan_finds():
    generator, words = random.Random(0), ["cat", "dog", "of", "the", "fox"]
    texts = [" ".join(generator.choices(words, k=generator.randint(1, 9))) for _ in range(80)]
    model = index_of(texts)
    for _ in range(40):
        phrase = " ".join(generator.choices(words, k=generator.randint(1, 3)))
        expected = {str(number) for number, text in enumerate(texts) if f" {phrase} " in f" {text} "}
        assert set(model.retrieve([f'"{phrase}"'], 100)[0].ids) == expected


def test_phrases_in_use():
    documents = [
        ("New York", "pizza"),
        ("", "York has new pizza"),
        ("Brand new", "York pizza"),
        ("", "학교급식은 무료"),
        ("", "급식 학교"),
    ]
    model = fit(
        "search", [{"id": number, "title": title, "text": text} for number, (title, text) in enumerate(documents)]
    )
    assert found(model, "“new york” pizza") == ["0"]
    assert found(model, '"학교 급식"') == ["3"]
    assert len(found(model, 'I would like to know where in the world one can eat what they call "new york" pizza')) == 3
    assert len(found(model, 'a 12" or 14" pizza')) == 3


def test_synonyms_hold_both_ways_and_can_change_later(tmp_path):
    (path := tmp_path / "synonyms.txt").write_text(
        "# shop\nlaptop, notebook computer\n휴대폰\t핸드폰\ntv => television\n", "utf-8"
    )
    texts = ["cheap laptops", "a notebook computer", "핸드폰 케이스", "휴대폰을 샀다", "television", "tv"]
    fit("search/bm25", list(enumerate(texts)), out=tmp_path / "index")
    for model in (index_of(texts, synonyms=str(path)), load(tmp_path / "index", synonyms=path)):
        one, other = (result["candidates"] for result in model.predict(["laptop", "notebook computers"]))
        assert one == other
        assert {(hit["id"], hit["relevance"]) for hit in one} == {("0", 1), ("1", 1)}
        assert set(found(model, "휴대폰이")) == {"2", "3"}
        assert (found(model, "tv"), found(model, "television"), found(model, '"laptop"')) == (["4"], ["4"], ["0"])


def test_the_users_stop_words_and_dictionary(tmp_path):
    (tmp_path / "stop.txt").write_text("please\n그리고\n", "utf-8")
    (tmp_path / "words.txt").write_text("AT&T\nThe Who\n", "utf-8")
    texts = ["please reply", "the reply", "그리고 끝", "AT&T plans", "T at plans", "music by The Who", "music"]
    model = index_of(texts, stop_words=f"long,{tmp_path / 'stop.txt'}", user_dictionary=str(tmp_path / "words.txt"))
    assert found(model, "please the plans 그리고") in (["3", "4"], ["4", "3"])
    assert (found(model, "at&t plans")[0], found(model, "the who music")[0]) == ("3", "5")


@pytest.fixture(scope="module")
def shop():
    return fit("search", SHOP, data={"columns": "id,name,text"})


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ({"tags": "sale"}, "1"),
        ({"price": ["9.0", 90]}, "13"),
        ({"price": {"gte": 10, "lt": 1000}}, "1"),
        ({"on": {"<=": "2024-03"}}, "1"),
        ({"on": {"gt": 2023}, "tags": {"not": "sale"}}, "2"),
        ({"new": True, "maker.land": "KR", "id": 3, "title": "Sock"}, "3"),
        ({"tags": []}, ""),
        (["price=10..1,300"], "12"),
        (["price=9,90", "tags!=run"], "3"),
        (["price=9", "price=1,200.5"], "23"),
        (["on>=2024-04-01"], "2"),
    ],
)
def test_filters(shop, wanted, expected):
    wanted = filter_of(wanted) if isinstance(wanted, list) else wanted
    assert "".join(sorted(found(shop, "shoe", filter=wanted))) == expected
    assert "".join(sorted(found(shop, {"text": "shoe", "filter": wanted}))) == expected


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_a_filter_comes_before_the_cut(method):
    documents = [{"id": number, "text": "tea " + "leaf " * number, "rare": number == 299} for number in range(300)]
    assert fit(f"search/{method}", documents).retrieve(["tea"], 1, {"rare": True})[0].ids.tolist() == ["299"]


def test_a_filter_that_cannot_be_obeyed_is_refused(shop, run):
    for wanted in ({"prize": 9}, {"price": {"near": 9}}, {"price": None}, "price=9"):
        with pytest.raises(HanlexError, match="filter"):
            shop.predict(["shoe"], filter=wanted)
    with pytest.raises(HanlexError, match="filtered"):
        load(run).predict(["anna"], filter={"a": 1})
    with pytest.raises(HanlexError, match="filtered"):
        fit("search/vector-space", SHOP).predict([{"text": "shoe", "filter": {"price": 9}}])


def test_columns_are_stored_and_weighed(tmp_path):
    rows = {"id": ["a", "b"], "title": ["Boots", "Lamp"], "body": ["warm lamp", "bright"], "brand": ["Acme", None]}
    pandas.DataFrame(rows).to_csv(path := tmp_path / "shop.csv", index=False)
    for source in (path, pandas.DataFrame(rows)):
        (hit,) = fit("search/bm25", source).predict(["warm acme"])[0]["candidates"]
        assert (hit["title"], hit["text"], hit["fields"]) == ("Boots", "warm lamp", {"brand": "Acme"})
        assert found(fit("search/bm25", source), "acme") == []
        assert found(fit("search/bm25", source, model={"fields": {"brand": 1}}), "acme") == ["a"]
        assert found(fit("search/bm25", source, model={"fields": {"body": 5}}), "lamp") == ["a", "b"]
        assert found(fit("search/bm25", source, model={"fields": {"title": 5}}), "lamp") == ["b", "a"]
    with pytest.raises(HanlexError, match="brnd"):
        fit("search", path, model={"fields": {"brnd": 2}})


@pytest.mark.parametrize("analyzer", ["plain", "kiwi"])
def test_matches_are_offsets_in_the_snippet(analyzer):
    text = "😀 Nothing here. " * 30 + "Cafés near the 학교에서\nsell ＴＥＡ. " + "More filler words. " * 30
    (hit,) = index_of([text], analyzer=analyzer).predict(["cafe tea 학교"])[0]["candidates"]
    assert [hit["text"][start:end] for start, end in hit["matches"]] == ["Cafés", "학교", "ＴＥＡ"]
    assert re.fullmatch(r"Cafés .* (More|filler|words\.)…", hit["text"])


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_relevance_compares_between_queries_and_cuts_off(method):
    model = index_of(["reset your password", "change your password photo", "shipping times", "your orders"], method)
    good, poor = (
        result["candidates"][0]["relevance"] for result in model.predict(["reset password", "zebra photo safari"])
    )
    assert (good, poor < 0.3) == (1, True)
    assert found(model, {"text": "zebra photo safari", "min_relevance": 0.5}) == []
    assert found(model, {"text": "reset password", "min_relevance": 0.5}) == ["0"]


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_a_long_document_is_found_by_its_best_passage_and_given_once(method):
    filler = "Nothing of note stands in this sentence. "
    scattered, together = f"Solar. {filler * 200}Panels.", f"{filler * 400}Solar panels work. {filler * 400}Solar."
    hits = index_of([scattered, together], method).predict(["solar panels"], 50)[0]["candidates"]
    assert [hit["id"] for hit in hits] == ["1", "0"]
    assert hits[0]["text"].startswith("Solar panels work.")


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_fewer_results_are_the_first_of_more(method):
    generator, words = random.Random(0), [f"w{number}x" for number in range(150)]
    texts = [". ".join(generator.choices(words, k=generator.choice([3, 9, 200]))) for _ in range(300)]
    model, queries = index_of([*texts, "rare w1x"], method, passage_length=500), ["rare", *generator.sample(words, 20)]
    for top_k in (1, 10, 30):
        for few, many in zip(model.retrieve(queries, top_k), model.retrieve(queries, 1000), strict=True):
            assert few.ids.tolist() == many.ids[:top_k].tolist()
            assert (many.scores[:-1] >= many.scores[1:]).all()


@pytest.mark.parametrize("method", ["hybrid", "vector-space"])
def test_a_query_that_is_a_document_is_left_out_of_its_own_ranking(method, tmp_path):
    texts = {"1": "how to boil eggs", "2": "how long to boil fresh eggs", "3": "tax forms due"}
    for name, own in (("corpus", texts), ("queries", {"1": texts["1"], "3": "tax"})):
        lines = (json.dumps({"_id": key, "text": text}) + "\n" for key, text in own.items())
        (tmp_path / f"{name}.jsonl").write_text("".join(lines))
    (tmp_path / "qrels.tsv").write_text("query-id\tcorpus-id\tscore\n1\t2\t1\n3\t3\t1\n")
    fit(f"search/{method}", tmp_path / "corpus.jsonl", out=tmp_path / "index")
    assert hanlex("evaluate", tmp_path / "index", tmp_path / "qrels.tsv", "--json").json()["metrics"]["mrr"] == 1


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_one_long_document_does_not_crowd_out_the_others(method):
    model = index_of(
        ["Tea tea tea. " * 4000, *(f"tea {'leaf ' * size}" for size in range(12))], method, passage_length=500
    )
    assert len(model.retrieve(["tea"], 10)[0].ids) == 10


def test_a_rare_word_brings_no_unrelated_document():
    assert found(index_of(["router setup page", "billing page", "setup fees"], "hybrid"), "router") == ["0"]


def test_the_endings_of_a_korean_question_do_not_decide():
    model = index_of(["이것은 무엇인가요 어떻게 하나요", "환불 규정", "배송 규정"])
    assert found(model, "환불은 어떻게 하나요?")[0] == "1"


def test_re_ranking_by_clusters_keeps_the_documents():
    texts = ["tea leaf green", "tea leaf black", "tea party hat", "coffee bean"]
    plain, clustered = (index_of(texts, "hybrid", cluster_weight=weight).retrieve(["tea leaf"])[0] for weight in (0, 1))
    assert set(clustered.ids[:2]) == set(plain.ids[:2]) == {"0", "1"}
    assert clustered.scores[2] / clustered.scores[0] < plain.scores[2] / plain.scores[0]
