"""Name templates, maximum entropy with name lists, and the two-view HMM."""

import csv

import pytest
from span_helpers import cut

from hanlex import HanlexError, fit
from hanlex.models.tasks.ner.name_templates import Knowledge
from hanlex.text.tokens import character_tokens


@pytest.mark.parametrize(
    ("template", "text", "expected"),
    [
        ("A:B", "ABAB", ["AB", "AB"]),
        ("A:$$(1..2):B", "ACB ADDB AB AXXXB A,B", ["ACB", "ADDB"]),
        ("[GeoMap.Taiwan.Counties]", "在桃園縣和台北市", ["桃園縣"]),
        ("[GeoMap.Taiwan]:$$(2..4):局", "台北市卫生局分局", ["台北市卫生局分局"]),
    ],
)
def test_the_template_language(template, text, expected):
    tree = {"GeoMap": {"Taiwan": {"Counties": "台北县 桃园县", "Cities": ["台北市"]}}}
    knowledge = Knowledge({"labels": {}, "tree": tree, "templates": {"x": [template]}}, "mine")
    tokens = character_tokens(text.split())
    firsts, sizes, _ = knowledge.match("x", tokens, {})
    assert ["".join(tokens.forms[first : first + size]) for first, size in zip(firsts, sizes, strict=True)] == expected


@pytest.mark.parametrize(("template", "message"), [("[Map.Mars]", "no node Map.Mars"), ("A:$$(3..1)", "is no string")])
def test_a_bad_template_is_named(template, message):
    with pytest.raises(HanlexError, match=message):
        Knowledge({"labels": {}, "tree": {"Map": {}}, "templates": {"x": [template]}}, "mine")


def test_the_lists_let_maxent_find_what_pure_maxent_cannot():
    def record(name, label):
        return {"text": f"他说{name}很好", "spans": [{"start": 2, "end": 2 + len(name), "label": label}] * bool(label)}

    train = [record(name + "银行", "ORG") for name in ("北京", "上海", "广州", "香港")]
    train += [record(name, "LOC") for name in ("法国", "日本", "巴黎", "四川")] + [
        record(word, "") for word in ("天气", "今晚", "味道")
    ]
    models = {system: fit("ner/maxent", train, model={"system": system}) for system in ("lists", "pure", "hybrid")}
    test = [record("泰国", "LOC"), record("南京医院", "ORG"), record("心情", "")]
    scores = {system: model.evaluate(test)["metrics"]["f1"] for system, model in models.items()}
    assert scores["pure"] < scores["hybrid"] == scores["lists"] == 1
    assert models["hybrid"].module.scheme.states == ["O", "I-LOC", "B-LOC", "I-ORG", "B-ORG"]


def test_each_view_reads_its_own_side_and_teaches_the_other(tmp_path):
    rows = [[("mr", "O"), (name, "B-X"), ("ran", "O")] for name in ("aa", "bb", "cc", "dd")]
    rows += [[(word, "O"), ("it", "O"), ("fell", "O"), (word, "O")] for word in ("ee", "ff", "gg", "hh", "ii", "jj")]
    plain = fit("ner/hmm", rows, model={"feature_weight": 0})
    assert cut(plain, "mr zz fell", view="forward") == "zz"
    assert cut(plain, "it zz ran", view="backward") == "zz"
    assert cut(plain, "it zz sang", view="backward") == ""

    settings = {"feature_weight": 0, "rounds": 2}
    pool = [f"mr {name} sang" for name in ("kk", "ll", "mm", "nn")]
    trained = fit("ner/hmm", rows, rows, tmp_path / "run", unlabelled=pool, model=settings)
    assert cut(trained, "it zz sang", view="backward") == "zz"
    with next((tmp_path / "run").glob("logs/co-training/*/metrics.csv")).open() as log:
        assert [float(row["dev_forward"]) for row in csv.DictReader(log)] == [1, 1]
