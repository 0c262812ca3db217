import json
import unicodedata

import openpyxl
import pytest
from encoders import tiny_encoder_settings
from helpers import example, hanlex, refusal
from sklearn import metrics

from hanlex import fit, load
from hanlex.core.results import ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.labelled_texts import Labelled, read_labelled
from hanlex.eval.tasks.classify import judge
from hanlex.models.tasks.classify.expansion import summaries, summary_expansion, term_expansion
from hanlex.models.tasks.classify.keywords import keywords

TRAIN, TEST = example("classify", "train"), example("classify", "test")
RECORDS = read_labelled(TRAIN, ReadOptions())
NUMBERS = {"food": "0", "sport": "1", "weather": "2"}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    hanlex("fit", "--config", "classify", "--data.train", TRAIN, "--out", (out := tmp_path_factory.mktemp("classify")))
    return out


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{text}\t{label}"),
        ("", "{label}\t{text}"),
        ("id,document,label", '{number},"{text}",{label}'),
        ("Kind;Headline", "{label};{text}"),
        ("no\t구분\t기사\tsource", "{number}\t{label}\t{text}\twire"),
        ("", '{{"id": {number}, "headline": "{text}", "section": "{label}"}}'),
        ("", "__label__{label} {text}"),
    ],
)
@pytest.mark.parametrize("numbered", [False, True])
def test_columns_are_named_or_guessed(header, row, numbered, tmp_path):
    expected = [Labelled(text, NUMBERS[label] if numbered else label) for text, label in RECORDS]
    lines = [row.format(number=number, **record._asdict()) for number, record in enumerate(expected)]
    (tmp_path / "data").write_text("\n".join([header, *lines]), encoding="utf-8")
    assert read_labelled(tmp_path / "data", ReadOptions()) == expected


def test_a_workbook_and_a_folder_for_each_class(tmp_path, caplog):
    workbook = openpyxl.Workbook()
    for number, (text, label) in enumerate(RECORDS):
        workbook.active.append([int(NUMBERS[label]), text])
        (tmp_path / "classes" / label).mkdir(parents=True, exist_ok=True)
        (tmp_path / "classes" / label / f"{number:02}.txt").write_text(text, encoding=("utf-16", "utf-8")[number % 2])
    workbook.save(tmp_path / "data.xlsx")
    (tmp_path / "classes" / "food" / ".DS_Store").write_bytes(b"\0\0")
    (tmp_path / "classes" / "README").write_text("About these files")
    assert read_labelled(tmp_path / "data.xlsx", ReadOptions()) == [(text, NUMBERS[label]) for text, label in RECORDS]
    assert sorted(read_labelled(tmp_path / "classes", ReadOptions())) == sorted(RECORDS)
    assert "skipped 1 file with no class folder" in caplog.text


def test_data_that_cannot_be_classified_are_refused(tmp_path):
    (tmp_path / "one.tsv").write_text("text\tlabel\ngood film\tyes\nfine film\tyes\n")
    command = "fit", "--config", "classify", "--out", tmp_path / "run", "--data.train"
    assert "Add another class" in refusal(*command, tmp_path / "one.tsv")
    assert "--columns TEXT,LABEL" in refusal(*command, TRAIN, "--columns", "label,text")


def test_predict_reads_the_text_of_tables_json_and_folders(run, tmp_path):
    test = read_labelled(TEST, ReadOptions())
    labels = "".join(f"{label}\n" for _, label in test)
    assert hanlex("predict", run, TEST).out == labels
    assert (
        hanlex("predict", run, stdin="".join(json.dumps({"Text": text}) + "\n" for text, _ in test).encode()).out
        == labels
    )
    for number, (text, _) in enumerate(test):
        (tmp_path / f"{number}.txt").write_text(text, encoding="utf-8")
    assert hanlex("predict", run, tmp_path).out == labels
    assert "item 1" in refusal("predict", run, stdin=b'{"other": 1}\n')


def test_spelling_makes_no_difference_and_the_scores_add_up(run):
    plain = "축구 경기 TV 2"
    results = load(run).predict([plain, unicodedata.normalize("NFD", plain), " 축구\t 경기\0ｔｖ ２ "])
    assert results[0]["candidates"] == results[1]["candidates"] == results[2]["candidates"]
    assert sum(one["score"] for one in results[0]["candidates"]) == pytest.approx(1, abs=1e-4)


def test_metrics_are_scikit_learns():
    gold, found = list("aaaabbbccd"), list("aabebbacaa")
    scores = judge([Labelled("", one) for one in gold], [ranking("", [(one, 0.9)]) for one in found])
    assert scores.metrics == pytest.approx(
        {"accuracy": 0.5, "macro_f1": metrics.f1_score(gold, found, average="macro"), "calibration_error": 0.4}
    )
    report = metrics.classification_report(gold, found, output_dict=True, zero_division=0)
    for label, row in zip("abcde", metrics.confusion_matrix(gold, found), strict=True):
        assert list(scores.details["classes"][label].values()) == pytest.approx(list(report[label].values()))
        assert [scores.details["confusion"][label].get(other, 0) for other in "abcde"] == row.tolist()


def test_evaluate_prints_each_class(run):
    assert hanlex("evaluate", run, TEST).out.splitlines()[-1].split()[:2] == ["weather", "1.0000"]


def test_keywords_are_the_longest_repeated_strings_of_each_text():
    texts = ["最大重複字串很長。重複字串很多，最大重複字串不多。", "重複字串", "The cat saw the other cat scatter."]
    found = keywords(texts)
    assert {word: found[0].get(word) for word in ("最大重复字串", "重复字串", "大重复字")} == {
        "最大重复字串": 2,
        "重复字串": 3,
        "大重复字": None,
    }
    assert found[1:] == [{}, {"cat": 3}]


def test_summary_expansion_fills_the_small_classes_with_their_best_sentences():
    text = "今天天晴。股票上漲，股票市場熱絡。明天休息，市場關閉。"
    assert summaries([text], 2) == ["股票上漲，股票市場熱絡。\n明天休息，市場關閉。"]
    new = summary_expansion([Labelled(text, "small"), *[Labelled("球" * len(text), "large")] * 3], 3, 1)
    assert new == [Labelled("\n".join(["股票上漲，股票市場熱絡。"] * 3), "small")] * 2


def test_term_expansion_takes_only_terms_that_go_with_the_class():
    texts = ["road works notice", "road repair", "buy notice", "buy computer notice", "buy notice", "buy chairs notice"]
    records = [Labelled(text, "building" if "road" in text else "other") for text in texts]
    new = term_expansion(records, [text.split() for text in texts], 4)
    assert [one.label for one in new] == ["building"] * 2
    assert new[0].text == "road"
    assert "notice" not in [
        one.text for one in term_expansion(records, [text.split() for text in texts], 20) if one.label == "building"
    ]


@pytest.mark.parametrize("expansion", ["summary", "terms"])
@pytest.mark.parametrize("method", ["knn", "linear"])
def test_any_classifier_takes_expansion(method, expansion):
    settings = {"analyzer": "plain", "expand_to": 14}
    plain, expanded = (
        fit(f"classify/{method}", TRAIN, model=settings | {"expansion": one}) for one in ("none", expansion)
    )
    assert expanded.evaluate(TEST)["metrics"]["accuracy"] > 0.8
    assert expanded.predict(["경기 날씨"]) != plain.predict(["경기 날씨"])


def test_the_second_step_decides_what_words_alone_cannot():
    easy = [("goal match team", "sport"), ("rain wind cloud", "news")]
    hard = [("dog bites man", "news"), ("man bites dog", "sport")]
    settings = {"analyzer": "plain"}
    one, two = (
        fit(f"classify/{name}", (easy + hard) * 5, easy + hard, model=settings) for name in ("naive-bayes", "two-step")
    )
    assert [model.evaluate(easy + hard)["metrics"]["accuracy"] for model in (one, two)] == [0.75, 1]
    scores = two.module.steps[0](two.module.read([text for text, _ in easy + hard]))
    assert two.module.is_fuzzy(scores).tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    "settings",
    [
        {"dependence": "limited"},
        {"second_step": "causal"},
        {"units": "both", "selector": "unweighted"},
        {"features": 30},
    ],
)
def test_the_other_bayes_models_learn_and_load(settings, tmp_path):
    model = fit("classify/naive-bayes", TRAIN, out=tmp_path, model=settings | {"analyzer": "plain"})
    assert load(tmp_path).evaluate(TEST) == model.evaluate(TEST)
    assert model.evaluate(TEST)["metrics"]["accuracy"] > 0.7


def test_on_real_data_the_recommended_model_is_accurate_and_calibrated(data_sets):
    folder = data_sets("zh-pchome-webdes")
    scores = fit("classify", folder / "train.tsv.gz").evaluate(folder / "test.tsv.gz")["metrics"]
    assert scores["accuracy"] > 0.833
    assert scores["calibration_error"] < 0.08


def test_the_transformer_is_joined_with_the_linear_model(pretrained):
    files = example("classify", "train"), example("classify", "test")
    settings = tiny_encoder_settings("classify/transformer", pretrained) | {"epochs": 1}
    alone, joined = (fit("classify/transformer", *files, model=settings | {"linear_weight": w}) for w in (0, 0.25))
    own, linear, found = (
        {one["text"]: one["score"] for one in model.predict(["축구 경기와 주가"], 10)[0]["candidates"]}
        for model in (alone, fit("classify/linear", *files), joined)
    )
    products = {label: own[label] ** 0.75 * linear[label] ** 0.25 for label in own}
    assert found == pytest.approx({label: one / sum(products.values()) for label, one in products.items()}, abs=1e-3)
