import re
from html.parser import HTMLParser

import numpy as np
import pytest
from helpers import example, hanlex, refusal
from sklearn.calibration import calibration_curve
from sklearn.metrics import precision_recall_curve

from hanlex.eval.report import cases
from hanlex.eval.scores import Scores

HOSTILE = '<script>alert(1)</script><img src="x">'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, text):
        self.texts.append(text)


def test_a_comparison_is_one_file_in_which_the_users_text_stays_text(tmp_path):
    for name in ("neural", "linear"):
        hanlex(
            "fit",
            "--config",
            f"classify/{name}",
            "--data.train",
            example("classify", "train"),
            "--out",
            tmp_path / name,
        )
    rows = example("classify", "test").read_text(encoding="utf-8") + f"축구 경기 {HOSTILE}\t<b>odd\n"
    (tmp_path / "test.tsv").write_text(rows, encoding="utf-8")
    compare = "compare", tmp_path / "neural", tmp_path / "linear", "--test", tmp_path / "test.tsv", "--json", "--report"
    second = hanlex(*compare, tmp_path / "report.html").json()["models"][1]
    page = Page(tmp_path / "report.html")
    assert not page.tags & {"script", "img", "b", "link"}
    assert not page.attributes & {"src", "href"}
    assert "{:+.4f} [{:+.4f}, {:+.4f}]".format(second["difference"], *second["difference_interval"]) in page.texts
    assert {"Reliability", "Precision and recall", "Training: network", f"축구 경기 {HOSTILE}", "<b>odd"} <= set(
        page.texts
    )
    assert sum(text.startswith("Confusion matrix") for text in page.texts) == 2

    hanlex(*compare, tmp_path / "report.html")
    assert "--overwrite" in refusal(*compare, tmp_path / "test.tsv")


def test_the_worst_error_comes_first(run, tmp_path):
    (tmp_path / "test.tsv").write_text("source\ttarget\nanna\t안나\nqzxv\t틀림\nmaria\t틀림\n", encoding="utf-8")
    hanlex("evaluate", run, tmp_path / "test.tsv", "--report", tmp_path / "report.html")
    errors = (tmp_path / "report.html").read_text(encoding="utf-8").partition("Worst errors")[2]
    sure = {
        one["input"]: one["candidates"][0]["score"]
        for one in hanlex("predict", run, "--format", "jsonl", stdin=b"qzxv\nmaria").records()
    }
    assert re.findall("<tr><td>(.*?)</td><td>틀림</td>", errors) == sorted(sure, key=sure.get, reverse=True)
    assert "anna" not in errors


def test_the_curves_are_scikit_learns():
    generator = np.random.default_rng(0)
    sure = generator.random(500)
    right = generator.random(500) < sure**2
    decisions = cases.Decisions(sure, right.astype(float), right.sum())
    assert np.array(cases.reliability(decisions)).T[::-1] == pytest.approx(
        np.array(calibration_curve(right, sure, n_bins=10))
    )
    precisions, recalls, _ = precision_recall_curve(right, sure)
    points = cases.precision_recall(Scores(np.empty(0), dict, results=[{}]), decisions)
    assert len(points) == 50
    assert all(np.hypot(recalls - recall, precisions - precision).min() < 1e-9 for recall, precision in points)
