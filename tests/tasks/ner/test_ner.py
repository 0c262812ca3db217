"""The papers' rules and worked examples."""

import csv

import numpy as np
import pytest
from helpers import ROOT, example, hanlex, refusal

from hanlex import HanlexError, fit, load
from hanlex.data.formats.rule_files import read_rule_file
from hanlex.models.tasks.chunk.chunk_rules import ChunkRules
from hanlex.models.tasks.entity_type.name_mentions import Mention, Parser
from hanlex.models.tasks.entity_type.seed_labels import UNLABELLED, SeedLabels
from hanlex.models.tasks.ner.name_templates import Knowledge
from hanlex.models.tasks.new_words.confirmation_checks import confirm
from hanlex.models.tasks.new_words.evidence import Evidence
from hanlex.text.repeats import Clauses, Repeat
from hanlex.text.sentences import sentence_of
from hanlex.text.tokens import character_tokens, word_tokens


def cut(model, text, **settings):
    model.module.adjust(settings)
    return "|".join(span["text"] for span in model.predict([text])[0]["spans"])


def tagged(text):
    return sentence_of(*zip(*(token.rsplit("/", 1) for token in text.split()), strict=True))


def test_longest_match_in_both_directions():
    model = fit("segment/longest-match", [["研究", "研究生", "生命", "起源"]])
    assert cut(model, "研究生命起源3.5GB", direction="forward") == "研究生|命|起源|3.5|GB"
    assert cut(model, "研究生命起源", direction="backward") == "研究|生命|起源"


@pytest.fixture(scope="module")
def chinese():
    words = ["朋友们", "我", "们", "第一", "科学", "金属", "研究研究", "谈一谈", "三个", "各国", "不写", "桌子", "雪白"]
    return fit("segment/word-units", [words, *[["经济", "发展"]] * 5])


@pytest.mark.parametrize(
    "expected",
    [
        *("一亿八千零四万七百二十三", "五分之三", "第|一", "三|个", "5月", "11时|42分|8秒", "雪白|MP3"),
        *("看看", "来来往往", "马马虎虎", "研究|研究", "雪白|雪白", "谈|一|谈", "一心一意"),
        *("科学家", "非金属", "我们", "朋友|们", "桌子|上", "不|写", "各|国"),
    ],
)
def test_chinese_word_units(chinese, expected):
    assert cut(chinese, expected.replace("|", ""), granularity="word") == expected


def test_the_longest_unit_keeps_its_parts(chinese):
    assert cut(chinese, "经济发展", granularity="word") == "经济|发展"
    assert cut(chinese, "经济发展", granularity="compound") == "经济发展"
    assert cut(chinese, "非金属", granularity="basic") == "非|金属"
    model = fit("segment/word-units", [["東京", "大学", "が", "猫", "歩き", "まし", "た", "優しく", "ない"]])
    assert cut(model, "猫が歩きました。優しくない", granularity="longest") == "猫が|歩きました。|優しくない"
    (whole,) = model.predict(["東京大学が"])[0]["spans"]
    assert [part["text"] for part in whole["parts"]] == ["東京大学", "が"]
    assert [(part["start"], part["text"]) for part in whole["parts"][0]["parts"]] == [(0, "東京"), (2, "大学")]


def test_korean_word_units():
    model = fit("segment/word-units", [["사자", "가", "먹고", "싶다", "친절", "하지", "않다", "을", "."]])
    assert cut(model, "사자가 2009년 돈까스을 먹고 싶다.", granularity="word") == "사자|가|2009년|돈까스|을|먹고|싶다|."
    assert cut(model, "사자가 먹고 싶다. 친절하지 않다", granularity="longest") == "사자가|먹고 싶다|.|친절하지 않다"


DICTIONARY = {
    "电脑": "noun",
    "公司": "noun",
    "研究": "noun verb",
    "研究生": "noun",
    "生命": "noun",
    "因为": "function",
    "台": "classifier",
}


@pytest.mark.parametrize(
    ("text", "clause", "times", "code"),
    [
        ("电脑公司", "{}", 3, "K2"),
        ("研究公司", "{}", 3, "K4"),  # a word of two classes fits no pattern
        ("公司电脑", "{}", 3, "K1"),
        ("电脑新公司", "{}", 3, "K3"),
        ("电脑", "{}", 3, "K4"),  # left out of the dictionary
        ("网红", "{}研究生命", 10, "K5"),
        ("网红", "{}研究生命", 9, "D5"),
        ("因为电脑", "{}", 3, "D1"),
        ("电脑的公司", "{}", 3, "D2"),
        ("的电脑", "{}", 3, "D2"),
        ("公司三", "{}", 3, "D6"),
        ("5公司", "{}", 3, "D7"),
        ("台电脑", "{}", 3, "D8"),
        ("电脑☆", "{}", 3, "D9"),
    ],
)
def test_each_confirmation_code(text, clause, times, code):
    clauses = Clauses([clause.format(text)] * times)
    repeat = Repeat(text, clauses.bounds[:-1], times, times)
    assert confirm(repeat, Evidence(DICTIONARY, clauses, 10, 30), {"公司", "电脑"} if code == "K1" else (), 10) == code


def test_run_finds_words_that_then_serve_as_a_user_dictionary(tmp_path):
    corpus = (
        "".join(f"{before}氪金侠{after}。\n" for before, after in zip("我你他她", "来去走跑", strict=True))
        + "的猫\n吃的猫\n的猫叫\n"
    )
    table = hanlex("run", "new-words/confirm", "-", stdin=corpus.encode()).out
    assert [line.split("\t")[:4] for line in table.splitlines()[1:]] == [
        ["氪金侠", "4", "True", "K4"],
        ["的猫", "3", "False", "D2"],
    ]
    (tmp_path / "new.tsv").write_text(table, encoding="utf-8")
    model = fit("segment/longest-match", example("segment", "train"), model={"user_dictionary": tmp_path / "new.tsv"})
    assert cut(model, "氪金侠的猫") == "氪金侠|的|猫"
    assert "learns from labels" in refusal("run", "segment", example("segment", "train"))


def test_a_later_agent_confirms_what_an_earlier_one_did_not():
    model = fit("new-words/confirm", [["电脑", "公司"]], model={"agents": ["confirm", "frequency"], "enough": 4})
    rows = model.predict(["的猫"] * 4 + ["网红", "电脑", "的狗"] * 3)
    assert [(row["word"], row["agent"], row["code"]) for row in rows] == [
        ("的猫", "frequency", "K5"),
        ("网红", "confirm", "K4"),
        ("电脑", "dictionary", "K0"),
        ("的狗", "frequency", "D0"),
    ]


@pytest.mark.parametrize(
    ("tagger", "expected"),
    [
        # w is V twice and N once, all between A and a stop; x is N once. There are four tags, and five neighbours.
        ("bayes", [(2.5 / 4.5) ** 2 * 2.5 / 4, (1.5 / 3.5) ** 2 * 1.5 / 4]),
        ("bigram", [2.5 / 4 * 2.5 / 4.5 * 2.5 / 4, 1.5 / 4 * 1.5 / 3.5 * 1.5 / 4]),
        ("context-rules", [2.5, 1.5]),
    ],
)
def test_the_confidence_of_each_tagger_by_hand(tagger, expected):
    rows = [[("aa", "A"), ("ww", tag), (".", "P")] for tag in "VVN"] + [[("xx", "N")]]
    first, middle, _ = fit(f"tag/{tagger}", rows).predict([["aa", "ww", "."]])[0]["spans"]
    assert (middle["label"], first["score"]) == ("V", 1.0)
    assert middle["score"] == pytest.approx(expected[0] / sum(expected), abs=1e-5)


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
        record(one, "") for one in ("天气", "今晚", "味道")
    ]
    models = {system: fit("ner/maxent", train, model={"system": system}) for system in ("lists", "pure", "hybrid")}
    test = [record("泰国", "LOC"), record("南京医院", "ORG"), record("心情", "")]
    scores = {system: model.evaluate(test)["metrics"]["f1"] for system, model in models.items()}
    assert scores["pure"] < scores["hybrid"] == scores["lists"] == 1
    assert models["hybrid"].module.scheme.states == ["O", "I-LOC", "B-LOC", "I-ORG", "B-ORG"]


def test_each_view_reads_its_own_side_and_teaches_the_other(tmp_path):
    rows = [[("mr", "O"), (name, "B-X"), ("ran", "O")] for name in ("aa", "bb", "cc", "dd")]
    rows += [[(one, "O"), ("it", "O"), ("fell", "O"), (one, "O")] for one in ("ee", "ff", "gg", "hh", "ii", "jj")]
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


def test_the_five_slots_of_kim_kang_and_chois_example():
    text = "정부/NNG 는/JX 김/NNP 회장/NNG 이/JKS 사표/NNG 를/JKO 제출/NNG 하/XSV "
    text += "ㄴ다는/ETM 전제/NNG 로/JKB KIA/SL 를/JKO 지원/NNG 하/XSV"
    parser = Parser(word_tokens([tagged(text)]), "syntactic")
    assert [parser.mention(*run).case for run in parser.proper_nouns()] == [
        ("김", "NNP", "", "", "회장", "NNG", "이", "제출"),
        ("kia", "SL", "", "", "", "", "를", "지원"),
    ]


def test_co_occurrence_removes_doubtful_labels_and_adds_new_ones():
    def mention(name, head):
        return Mention(0, 1, name, (head,), ())

    seeds = SeedLabels(["PS", "OG"], {"kim": 0, "kia": 1})
    seeds.refine(
        [mention("kim", ">said")] * 3
        + [mention("kia", ">plant")] * 2
        + [mention(one, ">side") for one in ("kim", "kia")],
        2,
    )
    asked = [("kim", ">side"), ("kim", ">plant"), ("lee", ">said"), ("lee", ">plant")]
    assert [seeds.label(mention(*pair)) for pair in asked] == [UNLABELLED, 0, 0, UNLABELLED]


@pytest.mark.parametrize("voting", ["majority", "probability", "mixed"])
def test_types_are_learnt_from_a_list_of_names_and_plain_text(voting, tmp_path):
    """Probability voting accepts only the surest three quarters, so it may leave a name unlabelled."""
    (tmp_path / "names.tsv").write_text("김민수\tPS\n이지은\tPS\n서울\tLC\n부산\tLC\n", encoding="utf-8")
    text = [f"{name} 교수가 말했다." for name in ("김민수", "이지은", "박서준", "최유진")]
    text += [f"{name}에서 살았다." for name in ("서울", "부산", "대전", "광주")]
    settings = {"voting": voting, "step": 1}
    model = fit("entity-type/ensemble", tmp_path / "names.tsv", unlabelled=text, model=settings)
    given = {"text": "대구에서 살았다.", "spans": [{"start": 0, "end": 2}]}
    found = {
        (span["text"], span["label"])
        for one in model.predict(["정하늘 교수가 말했다.", given])
        for span in one["spans"]
    }
    assert found <= {("정하늘", "PS"), ("대구", "LC")}
    assert len(found) == 2 or (found and voting == "probability")


def test_one_sense_for_each_discourse():
    text = [f"{name} 교수가 말했다." for name in ("김민수", "이지은")]
    model = fit(
        "entity-type",
        [("김민수", "PS"), ("이지은", "PS")],
        unlabelled=text,
        model={"voting": "refined", "rule_count": 1},
    )
    document = "이순신 교수가 왔다. 이순신은 웃었다."
    assert (cut(model, document, one_sense=False), cut(model, document, one_sense=True)) == ("이순신", "이순신|이순신")


def test_the_chunk_rules_on_park_and_zhangs_kinds_of_phrase():
    text = "한국/nq 의/jcm 세종/nq 기지/ncn 는/jxt 그/mmd 섬/ncn 에/jca "
    text += "아주/mag 잘/mag 있/paa 다/ef ./sf 작/paa 은/etm 배/ncn"
    tags = ChunkRules(read_rule_file(ROOT / "models/tasks/chunk/rule_files", "korean"), "korean").apply(
        word_tokens([tagged(text)])
    )
    assert " ".join(tags) == "B-NP I-NP I-NP I-NP I-NP B-NP I-NP I-NP B-ADVP I-ADVP B-VP I-VP O B-NP I-NP I-NP"


def test_a_rule_file_needs_no_suffix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(HanlexError, match="no such rule file"):
        read_rule_file(tmp_path / "packaged", "mine")
    (tmp_path / "mine").write_text("rules: []\n", encoding="utf-8")
    assert read_rule_file(tmp_path / "packaged", "mine") == {"rules": []}


def test_the_memory_mends_the_errors_of_swapped_rules(tmp_path):
    (tmp_path / "rules.yaml").write_text(
        "rules:\n  - {0: DT PRP, then: B-NP}\n  - {0: NN* JJ, then: I-NP}\n", encoding="utf-8"
    )
    train, scores = example("chunk", "train"), {}
    for system in ("rules", "hybrid"):
        fit(
            "chunk/rules-memory",
            train,
            train,
            tmp_path / system,
            model={"system": system, "rules": tmp_path / "rules.yaml"},
        )
    (tmp_path / "rules.yaml").write_text("rules:\n  - {near: DT, then: B-NP}\n", encoding="utf-8")
    scores = {system: load(tmp_path / system).evaluate(train)["metrics"]["f1"] for system in ("rules", "hybrid")}
    assert scores["rules"] < 0.7 < 0.95 < scores["hybrid"]
    assert load(tmp_path / "hybrid").module.errors.cases.shape[1] == 17
    with pytest.raises(HanlexError, match="needs `rules`"):
        fit("chunk/rules-memory", train, model={"rules": tmp_path / "rules.yaml"})


@pytest.mark.parametrize("learner", ["memory", "tree", "svm"])
def test_the_learners_that_the_chunker_was_compared_with(learner):
    model = fit("chunk/rules-memory", example("chunk", "train"), model={"system": "learner", "learner": learner})
    assert np.mean(list(model.evaluate(example("chunk", "test"))["metrics"].values())) > 0.6
