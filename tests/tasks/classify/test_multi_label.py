import json
import logging
from itertools import combinations

import numpy as np
import pytest
from encoders import tiny_encoder_settings
from helpers import approximately, hanlex, refusal
from sklearn.metrics import f1_score, precision_score, recall_score
from sklearn.preprocessing import MultiLabelBinarizer

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.labelled_texts import read_label_sets

CLUES = {"배송": "택배가 늦었고", "가격": "값이 비싸고", "품질/마감": "바느질이 엉망이고", "응대": "직원이 친절하고"}
SETS = [labels for size in (1, 2, 3) for labels in combinations(CLUES, size)]
ROWS = [(f"{' '.join(map(CLUES.get, labels))} 끝 {number}", labels) for number in range(24) for labels in SETS]
TRAIN, DEV = ([{"text": text, "labels": list(labels)} for text, labels in part] for part in (ROWS[:280], ROWS[280:]))
SEVERAL = {"multi_label": True}


def sets_in(tmp_path, content):
    (path := tmp_path / "file").write_text(content, encoding="utf-8")
    return [tuple(record) for record in read_label_sets(path, ReadOptions(multi_label=True))]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    fit("classify", TRAIN, DEV, folder := tmp_path_factory.mktemp("multi") / "run", model=SEVERAL)
    return folder


@pytest.mark.parametrize(
    "content",
    [
        "__label__a __label__b one\n__label__b two\n",
        "__label__a, __label__b one\n__label__b two\n",
        '{"text": "one", "labels": ["a", "b"]}\n{"text": "two", "labels": ["b"]}\n',
        '{"text": "one", "label": "a,b"}\n{"text": "two", "label": "b"}\n',
        '{"text": "one", "cats": {"a": 1, "b": 1}}\n{"text": "two", "cats": {"a": 0, "b": 1}}\n',
        '{"text": "one", "accept": ["a", "b"], "answer": "accept"}\n{"text": "x", "accept": [], "answer": "ignore"}\n'
        '{"text": "two", "accept": ["b"], "answer": "accept"}\n',
        *(f"text\tlabels\none\ta{mark}b\ntwo\tb\n" for mark in (",", ", ", ";", "|", "、", "#")),
        "text,tags\none,\"['a', 'b']\"\ntwo,['b']\n",
        "text,tags\none,['a' 'b']\ntwo,['b']\n",
        "text,label\none,a\ntwo,b\none,b\n",
        "id,comment,a,b\n7,one,1,1\n8,two,0,1\n",
    ],
)
def test_the_ways_to_write_several_labels(tmp_path, content):
    assert sets_in(tmp_path, content) == [("one", ("a", "b")), ("two", ("b",))]


def test_a_name_keeps_its_own_marks(tmp_path):
    assert sets_in(tmp_path, "text\tlabels\none\tArts, Crafts|C#\ntwo\ta/b\n")[0][1] == ("Arts, Crafts", "C#")
    listed = '{"text": "one", "labels": ["a, b", "c"]}\n{"text": "two", "labels": ["a, b"]}\n'
    assert sets_in(tmp_path, listed)[1][1] == ("a, b",)


def test_a_text_without_labels_teaches_that_none_may_apply():
    plain = [{"text": f"그냥 그래요 {number}", "labels": []} for number in range(40)]
    assert fit("classify", TRAIN + plain, model=SEVERAL).predict(["그냥 그래요"])[0]["labels"] == []
    assert len(fit("classify", TRAIN, model=SEVERAL).predict(["그냥 그래요"])[0]["labels"]) >= 1


@pytest.mark.parametrize("method", ["linear", "svm", "neural", "transformer"])
def test_each_label_has_a_probability_of_its_own(method, pretrained, tmp_path):
    settings = SEVERAL | tiny_encoder_settings(f"classify/{method}", pretrained)
    model = fit(f"classify/{method}", TRAIN, DEV, model=settings)
    texts = ["택배가 늦었고 값이 비싸고 끝", "직원이 친절하고 끝", ""]
    both, one, empty = found = model.predict(texts, 2)
    assert (set(both["labels"]), one["labels"], empty["labels"]) == ({"배송", "가격"}, ["응대"], [])
    assert sum(candidate["score"] for candidate in both["candidates"]) > 1.2
    assert model.predict(texts, 1)[0]["labels"] == both["labels"]
    model.export(tmp_path / "bundle")
    assert load(tmp_path / "bundle").runtime == ("torch" if method == "svm" else "onnx")
    assert load(tmp_path / "bundle").predict(texts, 2)[1:] == approximately(found[1:], 2e-3)


def test_the_metrics_are_those_of_scikit_learn(saved):
    model, generator = load(saved), np.random.default_rng(0)
    test = [{"text": row["text"], "labels": list(SETS[generator.integers(len(SETS))])} for row in DEV]
    found = [result["labels"] for result in model.predict([row["text"] for row in test])]
    truth, answers = map(
        MultiLabelBinarizer(classes=list(CLUES)).fit_transform, ([row["labels"] for row in test], found)
    )
    metrics = model.evaluate(test)["metrics"]
    assert list(metrics.values())[:4] == pytest.approx(
        [
            *(f1_score(truth, answers, average=average) for average in ("micro", "macro")),
            *(score(truth, answers, average="micro") for score in (precision_score, recall_score)),
        ]
    )
    assert metrics["exact_match"] == pytest.approx((truth == answers).all(1).mean())


def test_the_commands_show_all_labels(saved, tmp_path):
    text = "택배가 늦었고 값이 비싸고"
    assert set(hanlex("predict", saved, "--text", text).out.split()) == {"배송", "가격"}
    assert set(hanlex("predict", saved, "--text", text, "--format", "tsv").out.split("\t")[1::2]) == {"배송", "가격"}
    assert len(hanlex("predict", saved, "--text", text, "--set", "label_threshold=0").out.split()) == len(CLUES)
    (test := tmp_path / "test.jsonl").write_text("".join(json.dumps(row) + "\n" for row in DEV))
    assert "micro_f1" in hanlex("evaluate", saved, test, "--report", tmp_path / "report.html").out
    assert "품질/마감" in (tmp_path / "report.html").read_text(encoding="utf-8")
    (sheet := tmp_path / "in.csv").write_text(f"text\n{text}\n", encoding="utf-8")
    hanlex("predict", saved, sheet, "--out", tmp_path / "out.csv")
    assert set((tmp_path / "out.csv").read_text(encoding="utf-8").split(",")[-3].split("; ")) == {"배송", "가격"}


def test_a_student_learns_all_of_its_teachers_labels(saved, tmp_path):
    (raw := tmp_path / "raw.txt").write_text("".join(row["text"] + "\n" for row in TRAIN), encoding="utf-8")
    flags = "distill", saved, "--config", "classify", "--data.unlabelled", raw, "--out", tmp_path / "student"
    assert "--model.multi_label true" in refusal(*flags)
    hanlex(*flags, "--model.multi_label", "true")
    assert load(tmp_path / "student").evaluate(DEV)["metrics"]["micro_f1"] > 0.95


def test_with_one_answer_any_of_a_texts_labels_is_right(tmp_path, caplog):
    lines = (
        f"__label__food __label__home bake bread {n}\n__label__bike __label__home fix chain {n}\n" for n in range(10)
    )
    (path := tmp_path / "two.txt").write_text("".join(lines))
    with caplog.at_level(logging.WARNING):
        report = fit("classify", path).evaluate(path)
    assert (report["items"], report["metrics"]["accuracy"]) == (20, 1.0)
    assert "--model.multi_label true" in caplog.text


@pytest.mark.parametrize(
    ("method", "settings", "message"),
    [
        ("naive-bayes", SEVERAL, "gives a text one label"),
        ("linear", {"label_threshold": 0.3}, "multi_label true"),
        ("linear", SEVERAL | {"expansion": "terms"}, "one label each"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(method, settings, message):
    with pytest.raises(HanlexError, match=message):
        fit(f"classify/{method}", TRAIN, model=settings)


def test_real_comments_with_several_emotions(data_sets):
    train, dev, test = (data_sets("ko-kote") / f"{split}.tsv.gz" for split in ("train", "dev", "test"))
    report = fit("classify", train, dev, model=SEVERAL).evaluate(test)
    assert len(report["classes"]) == 42
    assert report["metrics"]["micro_f1"] > 0.52
    assert report["metrics"]["macro_f1"] > 0.42
